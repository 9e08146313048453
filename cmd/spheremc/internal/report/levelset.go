package report

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/quadrature"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/study"
	"github.com/spheremc/spheremc/study/plots"
)

// printedAtD3 holds what the paper prints for d = 3: the mean, and the RMSJD.
var printedAtD3 = map[string][2]string{
	"pcn":      {"0.420 ± 0.0013", "0.202"},
	"geodesic": {"0.419 ± 0.0013", "0.234"},
	"tangent":  {"0.420 ± 0.0015", "0.185"},
}

const lost = "the paper’s value cannot be recovered"

// sphere is the level-set problem at d = 3, which is evaluated at millions of
// points, one at a time.
type sphere struct {
	pde.Problem
	model *pde.Model
	basis *simd.Matrix
	g     []float64 // at the latest point
}

func newSphere() (s sphere, err error) {
	if s.Problem, err = (pde.Paper{Dim: 3}).Problem(); err != nil {
		return s, err
	}
	if s.model, err = pde.New(s.Problem); err != nil {
		return s, err
	}
	basis := mat.DenseCopyOf(s.model.Target().Map).RawMatrix()
	s.basis, s.g = simd.NewMatrix(basis.Rows, basis.Cols, basis.Data), make([]float64, basis.Rows)
	return s, nil
}

func (s sphere) logPrior(x []float64) float64 {
	return s.model.Target().Prior.(*sphmc.ACG).LogDensity(x)
}

func (s sphere) logLikelihood(x []float64) float64 {
	s.basis.MulVec(s.g, x)
	return -s.model.Target().Potential(s.g)
}

// mean returns the posterior mean of the permeability, and the evidence.
func (s sphere) mean(points int) (mean, evidence float64) {
	permeability := s.model.Permeability().Func
	mean, _ = quadrature.Moments(points, func(x []float64) (float64, float64) {
		logDensity := s.logPrior(x) + s.logLikelihood(x)
		evidence += math.Exp(logDensity) * 4 * math.Pi / float64(points)
		return logDensity, permeability(s.g)
	})
	return mean, evidence
}

func (b *builder) levelSetSection() error {
	s, err := newSphere()
	if err != nil {
		return err
	}
	mean, evidence := s.mean(b.samples(1_000_000))
	b.truthFigure(s)
	b.globeFigures(s, evidence)
	b.tableAtD3(mean)

	results := b.where(study.LevelSet, 10, 640)
	b.add(figure.Heading("Figure 4.4: level-set inversion as the dimension grows"))
	b.sweeps("fig4.4", results, plots.Mean, plots.IACT, plots.RMSJD)
	b.dimensionClaims("level set", results)
	if slice := bySampler(results, "slice"); len(slice) > 0 {
		tries := 0.0
		for _, r := range slice {
			tries += r.EvalsPerStep / float64(len(slice))
		}
		b.claim("level set, tries of the slice sampler", "about 3.8", fmt.Sprintf("%.2f", tries), "", reproduced(math.Abs(tries/3.8-1) < 0.1)+" to within a tenth")
	}
	return nil
}

func (b *builder) truthFigure(s sphere) {
	truth, nodes := s.model.Profile(pde.PaperTruth()), s.Basis.Grid().Nodes()
	data := figure.Series{Name: "observations o†", Style: figure.Points, Colour: figure.Purple}
	for _, o := range s.Observations {
		data.X, data.Y = append(data.X, o.Position), append(data.Y, o.Value)
	}
	panel := func(name, label string, y []float64, more ...figure.Series) figure.Block {
		return b.plot("fig4.1-"+name, 3, figure.Plot{
			X: figure.Axis{Label: "position t"}, Y: figure.Axis{Label: label},
			Series: append([]figure.Series{{Name: label, X: nodes, Y: y, Colour: figure.Black}}, more...),
		})
	}
	b.add(figure.Heading("Figure 4.1: the true level set, permeability and pressure"), figure.Row{
		panel("level-set", "level-set function g†", truth.LevelSet),
		panel("permeability", "log-permeability u†", truth.LogPermeability),
		panel("pressure", "pressure p†", truth.Pressure, data),
	})
}

func (b *builder) globeFigures(s sphere, evidence float64) {
	x := pde.PaperTruth()[:3]
	truth := []figure.Sample{{Name: "projected truth", Colour: figure.Purple, Points: [][]float64{x}}}
	posterior := func(x []float64) float64 { return math.Exp(s.logPrior(x)+s.logLikelihood(x)) / evidence }
	globe := func(name, label string, density func([]float64) float64) figure.Block {
		return b.globe("fig4.2-"+name, figure.Globe{Title: name, Density: density, DensityLabel: label, Samples: truth, View: globeView})
	}
	b.add(figure.Heading("Figure 4.2: prior, likelihood and posterior at d = 3"), figure.Paragraph("Drag a globe to turn it."), figure.Row{
		globe("prior", "density", func(x []float64) float64 { return math.Exp(s.logPrior(x)) }),
		globe("likelihood", "exp(−Φ)", func(x []float64) float64 { return math.Exp(s.logLikelihood(x)) }),
		globe("posterior", "density", posterior),
	})

	var row figure.Row
	for _, r := range b.where(study.LevelSet, 3, 3) {
		name := r.Job.Sampler
		if _, inPaper := printedAtD3[name]; inPaper {
			states := figure.Sample{Name: name, Colour: plots.Colour(name), Points: r.States[:min(100, len(r.States))]}
			row = append(row, b.globe("fig4.3-"+name, figure.Globe{Title: b.label(name), Samples: []figure.Sample{states}, View: globeView}))
		}
	}
	if len(row) > 0 {
		b.add(figure.Heading("Figure 4.3: every hundredth of the first 10,000 states at d = 3"), row)
	}
}

// globeView faces both the truth and the bulk of the posterior.
var globeView = [3]float64{-1, 2, 3.5}

func (b *builder) tableAtD3(exact float64) {
	results := b.where(study.LevelSet, 3, 3)
	if len(results) == 0 {
		return
	}
	for _, r := range results {
		ours := estimate{r.Mean, r.MCSE}
		verdict := ours.against(exact, "quadrature")
		if r.Constant {
			verdict = "constant"
		} else if !r.Reliable {
			verdict = "✘ UNRELIABLE"
		}
		quantity := "level set, " + r.Job.Sampler + ", d = 3, "
		printed, inPaper := printedAtD3[r.Job.Sampler]
		if !inPaper {
			b.claim(quantity+"mean", "not given", ours.String(), fmt.Sprintf("%.5f", exact), verdict)
			continue
		}
		b.claim(quantity+"mean", printed[0], ours.String(), fmt.Sprintf("%.5f", exact), verdict+"; "+lost)
		b.claim(quantity+"RMSJD", printed[1], fmt.Sprintf("%.3f", r.RMSJD), "", lost)
	}
	table := plots.Table(results)
	table.Caption = fmt.Sprintf("The posterior mean of the effective permeability. Quadrature on the sphere gives %.5f.", exact)
	b.add(figure.Heading("The table at d = 3"), table)
}
