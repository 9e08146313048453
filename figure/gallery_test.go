package figure_test

import (
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/figure"
)

// picture is a block of this package.
type picture interface {
	figure.Block
	Save(path string) error
}

type exhibit struct {
	name string
	picture
}

// hostile is text that HTML, go-echarts, ECharts or MathJax would interpret.
const hostile = `</script>'"__f__{a|b}{c}<img src=x onerror=window.broken=1>$x$`

func ar1(chains, draws int, rho float64) [][]float64 {
	rng := rand.New(rand.NewPCG(1, 2))
	out := make([][]float64, chains)
	for c := range out {
		x := 0.0
		for range draws {
			x = rho*x + math.Sqrt(1-rho*rho)*rng.NormFloat64()
			out[c] = append(out[c], x)
		}
	}
	return out
}

func tabulate(lo, hi float64, n int, f func(float64) float64) (x, y []float64) {
	for i := range n {
		x = append(x, lo+(hi-lo)*float64(i)/float64(n-1))
		y = append(y, f(x[i]))
	}
	return x, y
}

func sweep() figure.Plot {
	d := []float64{10, 20, 40, 80, 160, 320, 640}
	p := figure.Plot{
		Title: "Cost of Φ against dimension on 𝕊ᵈ⁻¹",
		X:     figure.Axis{Label: "dimension d", Log: true, Ticks: d},
		Y:     figure.Axis{Label: "IACT of λ x₁ on S² †", Log: true},
	}
	for k, name := range []string{"pCN", "slice", "geodesic walk", "tangent walk"} {
		s := figure.Series{Name: name, Style: figure.LinePoints, X: d}
		for _, x := range d {
			y := float64(30-6*k) * math.Pow(x/10, float64(k/2*k)*0.7)
			s.Y, s.Lower, s.Upper = append(s.Y, y), append(s.Lower, 0.7*y), append(s.Upper, 1.3*y)
			s.Unreliable = append(s.Unreliable, y > 2000)
		}
		p.Series = append(p.Series, s)
	}
	return p
}

func bandAndRug() figure.Plot {
	bump := func(scale float64) func(float64) float64 {
		return func(t float64) float64 { return scale * (0.003 + 0.015*math.Exp(-(t-1875)*(t-1875)/400)) }
	}
	x, y := tabulate(1850, 1965, 200, bump(1))
	_, lower := tabulate(1850, 1965, 200, bump(0.75))
	_, upper := tabulate(1850, 1965, 200, bump(1.3))
	rug := ar1(1, 120, 0)[0]
	for i := range rug {
		rug[i] = 1850 + 35*math.Abs(rug[i])
	}
	return figure.Plot{
		Title: "A density with its band", X: figure.Axis{Label: "year"}, Y: figure.Axis{Label: "density", Max: math.Inf(1)},
		Series: []figure.Series{
			{Name: "mean", X: x, Y: y},
			{Name: "95% band", Colour: figure.Blue, X: x, Lower: lower, Upper: upper},
			{Name: "data", Style: figure.Rug, Colour: figure.Black, X: rug},
			{Name: "1900–1916", Style: figure.Vertical, Dashed: true, X: []float64{1900, 1916}},
		},
	}
}

func diagram() figure.Plot {
	_, x := tabulate(0, 2*math.Pi, 121, math.Cos)
	_, y := tabulate(0, 2*math.Pi, 121, math.Sin)
	arrow := func(name string, x0, y0, x1, y1 float64) figure.Series {
		return figure.Series{Name: name, Style: figure.Arrows, Dashed: name == "step", X: []float64{x0, x1}, Y: []float64{y0, y1}}
	}
	return figure.Plot{
		Title: "Lift, step and project", EqualAspect: true, X: figure.Axis{Hidden: true}, Y: figure.Axis{Hidden: true},
		Series: []figure.Series{
			{Colour: figure.Grey, X: x, Y: y},
			arrow("lift", 0.8, 0.6, 1.6, 1.2), arrow("step", 1.6, 1.2, -0.9, 1.2), arrow("project", -0.9, 1.2, -0.6, 0.8),
			{Style: figure.Points, Colour: figure.Black, X: []float64{0.8, -0.6}, Y: []float64{0.6, 0.8}, Text: []string{"x̄", "ȳ"}},
			{Style: figure.Labels, X: []float64{0}, Y: []float64{0}, Text: []string{"S¹"}},
		},
	}
}

func groupedBars() figure.Plot {
	return figure.Plot{
		Title: "Second moments", X: figure.Axis{Ticks: []float64{1, 2, 3}, TickLabels: []string{"x₁²", "x₂²", "x₃²"}},
		Series: []figure.Series{
			{Name: "target", Style: figure.Bars, Y: []float64{0.28, 0.19, 0.53}},
			{Name: "naive", Style: figure.Bars, Y: []float64{0.28, 0.21, 0.51}, Unreliable: []bool{false, true, false},
				Lower: []float64{0.26, 0.17, 0.49}, Upper: []float64{0.3, 0.25, 0.53}},
		},
	}
}

func gaps() figure.Plot {
	return figure.Plot{
		Title: hostile, X: figure.Axis{Label: hostile}, Y: figure.Axis{Label: "{a|b}", Log: true},
		Series: []figure.Series{{Name: hostile, Y: []float64{1e-6, 2e-6, math.NaN(), 4e-5, 5e-5, math.Inf(1), 7e-4, 0, 9e-3, 1e-2}}},
	}
}

func scatter() figure.Plot {
	draws := ar1(2, 500, 0)
	return figure.Plot{Title: "Scatter", EqualAspect: true, Series: []figure.Series{{Style: figure.Points, X: draws[0], Y: draws[1]}}}
}

func globe() figure.Globe {
	z := ar1(3, 1500, 0)
	var points [][]float64
	for i := range z[0] {
		points = append(points, []float64{2 * z[0][i], 0.5 * z[1][i], z[2][i]})
	}
	return figure.Globe{
		Title: "An angular central Gaussian on S²",
		Density: func(x []float64) float64 {
			return math.Pow(x[0]*x[0]/4+4*x[1]*x[1]+x[2]*x[2], -1.5) / (4 * math.Pi)
		},
		Samples: []figure.Sample{{Name: "draws", Points: points}, {Name: "start", Points: [][]float64{{1, 1, 1}}}},
	}
}

// gallery has every kind of figure and every style.
func gallery() []exhibit {
	chains := ar1(4, 20_000, 0.98)
	bare := globe()
	bare.Title, bare.Density, bare.View = "Samples alone", nil, [3]float64{-1, 1, -0.4}
	return []exhibit{
		{"sweep", sweep()}, {"band", bandAndRug()}, {"bars", groupedBars()}, {"gaps", gaps()},
		{"trace", figure.Trace("x₁", chains)}, {"autocorrelation", figure.Autocorrelation("x₁", chains)},
		{"histogram", figure.Histogram("x₁", chains)}, {"rank", figure.Rank("x₁", chains)},
		{"diagram", diagram()}, {"scatter", scatter()}, {"globe", globe()}, {"samples", bare},
		{"dates", dated(2024.1, 90000)}, {"forest", forest(8)}, {"narrow", narrow(0.05)}, {"earth", earth()}, {"map", aquifer(256, 0)}, {"geyser", geyser()},
	}
}
