package pde

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/spheremc/spheremc/internal/earlier"
	"github.com/spheremc/spheremc/internal/lattice"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// A Model2D is the posterior of a [Problem2D]. It is safe for concurrent use.
type Model2D struct {
	posterior
	problem      Problem2D
	flow, across *scheme   // the problem's, and a unit drop from left to right
	gauges       []stencil // by observation
	blend        float64   // cells where |g| is less than this are mixed
	spare        sync.Pool // of *forward
}

// New2D checks the problem and returns its posterior, with the prior ACG(diag(λ)).
func New2D(p Problem2D) (*Model2D, error) { return newModel2D(p, choices{}) }

func newModel2D(p Problem2D, c choices) (*Model2D, error) {
	c.apply(&p.Levels, &p.NoiseFactor, &p.Contrast)
	if err := p.check(); err != nil {
		return nil, err
	}
	p.Observations, p.Flow.Wells = slices.Clone(p.Observations), slices.Clone(p.Flow.Wells)
	m, mesh := &Model2D{problem: p, blend: p.Basis.blend()}, p.Basis.mesh
	var err error
	plan := lattice.NewPlan(mesh.Cells[0], mesh.Cells[1])
	if m.flow, err = newScheme(mesh, plan, p.Flow); err != nil {
		return nil, err
	}
	if err := m.flow.checkDriven(); err != nil {
		return nil, err
	}
	if m.across, err = newScheme(mesh, plan, Flow{Left: Fixed(1), Right: Fixed(0)}); err != nil {
		return nil, err
	}
	if m.posterior, err = newPosterior(p.Basis.save(), p.media(), p.survey(m.flow), c); err != nil {
		return nil, err
	}
	if size := max(mesh.spacing()); size > p.Basis.length/2 {
		m.notes = append(m.notes, fmt.Sprintf("a cell is %.3g across, over half the correlation length, so many hold both materials; more cells would part them", size))
	}
	if !m.survey.sources {
		m.notes = append(m.notes, "with no source, pressures show only where the ground is tighter than elsewhere, "+
			"so the effective permeability rests on the prior, which expects about half of each material")
	}
	for _, o := range p.Observations {
		m.gauges = append(m.gauges, m.flow.stencil(o.X, o.Y))
	}
	m.spare.New = func() any { return m.newForward() }
	m.target.Potential = func(x []float64) float64 {
		f := m.borrow()
		defer m.spare.Put(f)
		return f.potential(x)
	}
	m.target.Gradient = func(grad, x []float64) {
		f := m.borrow()
		defer m.spare.Put(f)
		f.gradient(grad, x)
	}
	m.target.Pointwise, m.target.Rugged = m.pointwise, true
	return m, nil
}

func (m *Model2D) borrow() *forward { return m.spare.Get().(*forward) }

// Problem returns the problem that m was made from.
func (m *Model2D) Problem() Problem2D { return m.problem }

// Target returns the posterior for [sphmc.Sample]. It has a gradient and no
// Map, and is Rugged. Its log Z is normalised as that of [Model.Target] is.
func (m *Model2D) Target() sphmc.Target {
	t := m.target
	earlier.Attach(&t, m.sampleSaved)
	return t
}

func (m *Model2D) pointwise(x []float64) []float64 {
	values, factor := m.Predict(x), m.media.noiseFactor(x[len(m.problem.Basis.waves):])
	for i, o := range m.problem.Observations {
		sd := factor * o.Noise
		r := (values[i] - o.Value) / sd
		values[i] = -r*r/2 - math.Log(sd*math.Sqrt(2*math.Pi))
	}
	return values
}

// Permeability returns the effective permeability from left to right, as an
// observable named "permeability". It is that of the uniform medium which lets as
// much through if those sides have fixed pressures and the others no flow,
// whatever the problem's own Flow is.
func (m *Model2D) Permeability() sphmc.Observable {
	mesh := m.across.mesh
	return sphmc.Observable{Name: "permeability", Func: func(x []float64) (out float64) {
		f := m.borrow()
		defer m.spare.Put(f)
		f.solve(m.across, m.direction(x))
		// On the right the pressure is 0, so the drop to it suffers no cancellation.
		for _, side := range m.across.faces[mesh.Cells[1]:] {
			out += side.shape / f.resistance[side.cell] * f.pressure[side.cell]
		}
		return out * (mesh.X[1] - mesh.X[0]) / (mesh.Y[1] - mesh.Y[0])
	}}
}

// Observables returns [Model2D.Permeability] and, so that a run's verdict covers
// the map too, the level-set function at 3 × 3 points spread over it.
func (m *Model2D) Observables() []sphmc.Observable {
	b, observe := m.problem.Basis, []sphmc.Observable{m.Permeability()}
	shares := centres([2]float64{0, 1}, 3)
	for j, y := range centres(b.mesh.Y, 3) {
		for i, x := range centres(b.mesh.X, 3) {
			row := make([]float64, len(b.waves))
			for k, w := range b.waves {
				row[k] = b.cosine(0, w.i, shares[i]) * b.cosine(1, w.j, shares[j])
			}
			name := fmt.Sprintf("level-set function at (%s, %s)", brief(x, b.mesh.X), brief(y, b.mesh.Y))
			observe = append(observe, sphmc.Observable{Name: name, Func: func(x []float64) float64 { return simd.Dot(row, x[:len(row)]) }})
		}
	}
	return observe
}

// brief writes a position to about a hundredth of its axis.
func brief(t float64, ends [2]float64) string {
	return fmt.Sprintf("%.*f", max(0, 2-int(math.Floor(math.Log10(ends[1]-ends[0])))), t)
}
