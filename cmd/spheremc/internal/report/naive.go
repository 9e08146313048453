package report

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/quadrature"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/study/plots"
)

const marginalBins = 50

// marginals gathers the three coordinates of independent points on S².
type marginals struct {
	n                int
	counts           [3][marginalBins]float64
	squares, fourths [3]float64
}

// add takes in the direction of y.
func (m *marginals) add(y []float64) {
	m.n++
	norm := math.Sqrt(floats.Dot(y, y))
	for i, v := range y {
		v /= norm
		m.counts[i][min(marginalBins-1, int((v+1)/2*marginalBins))]++
		m.squares[i] += v * v
		m.fourths[i] += v * v * v * v
	}
}

func (m *marginals) meanSquare(i int) estimate {
	n := float64(m.n)
	mean := m.squares[i] / n
	return estimate{mean, math.Sqrt((m.fourths[i]/n - mean*mean) / n)}
}

func (m *marginals) series(i int, name string, colour figure.Colour, dashed bool) figure.Series {
	const width = 2.0 / marginalBins
	s := figure.Series{Name: name, Colour: colour, Dashed: dashed}
	for bin, count := range m.counts[i] {
		s.X, s.Y = append(s.X, -1+(float64(bin)+0.5)*width), append(s.Y, count/float64(m.n)/width)
	}
	return s
}

// oneStep is the experiment of Figure 3.2: draws from an ACG, and the same
// draws after one pCN step without and with the lift.
type oneStep struct {
	prior                      *sphmc.ACG
	target, naive, reprojected marginals
}

func runOneStep(n int) (*oneStep, error) {
	prior, err := sphmc.NewACG(mat.NewSymDense(3, []float64{1.25, 0.33, -1.62, 0.33, 0.42, -0.09, -1.62, -0.09, 2.85}))
	if err != nil {
		return nil, err
	}
	const s = 0.7
	e, rng, y := &oneStep{prior: prior}, rand.New(rand.NewPCG(3, 2)), make([]float64, 3)
	for range n {
		x, w := prior.Rand(rng), prior.Lift(prior.Rand(rng), rng) // w ~ N(0, C)
		floats.Scale(s, w)
		e.target.add(x)
		e.naive.add(floats.AddScaledTo(y, w, math.Sqrt(1-s*s), x))
		e.reprojected.add(floats.AddScaledTo(y, w, math.Sqrt(1-s*s), prior.Lift(x, rng)))
	}
	return e, nil
}

func (e *oneStep) exactMeanSquare(i int) float64 {
	mean, _ := quadrature.Moments(100_000, func(x []float64) (float64, float64) { return e.prior.LogDensity(x), x[i] * x[i] })
	return mean
}

func (b *builder) naiveSection() error {
	e, err := runOneStep(b.samples(1_000_000))
	if err != nil {
		return err
	}
	var row figure.Row
	table := figure.Table{Header: []string{"moment", "target, by quadrature", "after a reprojected step", "after a naive step"}}
	for i, x := range []string{"x₁", "x₂", "x₃"} {
		row = append(row, b.plot(fmt.Sprintf("fig3.2-x%d", i+1), 3, figure.Plot{
			X: figure.Axis{Label: x, Min: -1, Max: 1}, Y: figure.Axis{Label: "marginal density", Max: math.Inf(1)},
			Series: []figure.Series{
				e.reprojected.series(i, "reprojected pCN", plots.Colour("pcn"), false),
				e.naive.series(i, "naive", figure.Purple, false),
				e.target.series(i, "target", figure.Black, true),
			},
		}))
		exact, right, wrong := e.exactMeanSquare(i), e.reprojected.meanSquare(i), e.naive.meanSquare(i)
		table.Rows = append(table.Rows, []string{"E[" + x + "²]", fmt.Sprintf("%.5f", exact), right.String(), wrong.String()})
		if i == 1 {
			quantity, value := "Figure 3.2, E["+x+"²] after a ", fmt.Sprintf("%.5f", exact)
			b.claim(quantity+"reprojected step", "unchanged", right.String(), value, right.against(exact, "quadrature"))
			b.claim(quantity+"naive step", "biased", wrong.String(), value, reproduced(!wrong.agrees(exact)))
		}
	}
	b.add(figure.Heading("Figure 3.2: the naive reprojection is biased"),
		figure.Paragraph(fmt.Sprintf("Histograms of %d draws from an ACG, and of the same draws after one pCN step with s = 0.7. "+
			"Stepping from the sphere itself changes the distribution; lifting to a random radius first does not.", e.target.n)),
		row, table)
	return nil
}
