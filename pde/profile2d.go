package pde

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// direction returns a user's x as the potential takes it.
func (m *Model2D) direction(x []float64) []float64 {
	d, n := len(m.problem.Basis.waves), len(m.target.Parameters)
	if len(x) != d+n && (len(x) != d || isSet(m.problem.Contrast)) {
		panic(fmt.Sprintf("pde: %d values were given for a model of %d coefficients and then %d parameters", len(x), d, n))
	}
	x = slices.Clone(x)
	floats.Scale(1/floats.Norm(x[:d], 2), x[:d])
	return x
}

// Profile solves the forward problem for the direction of x, and returns values
// by cell. It takes the target's parameters as [Model.Profile] does.
func (m *Model2D) Profile(x []float64) Profile {
	f := m.borrow()
	defer m.spare.Put(f)
	x = m.direction(x)
	levels, u := f.solve(m.flow, x), make([]float64, len(f.side))
	simd.Affine(u, (levels[1]-levels[0])/2, f.side, (levels[0]+levels[1])/2)
	g := make([]float64, len(u))
	f.synthesis.expand(g, x[:len(f.synthesis.waves)])
	return Profile{g, u, slices.Clone(f.pressure)}
}

// Predict returns the pressure at each observation, for an x as Profile takes it.
func (m *Model2D) Predict(x []float64) []float64 {
	f := m.borrow()
	defer m.spare.Put(f)
	f.solve(m.flow, m.direction(x))
	values := make([]float64, len(m.gauges))
	for i := range values {
		values[i] = m.gauges[i].of(f.pressure)
	}
	return values
}

// Materials2D is the posterior probability of the second material, Levels[1], at
// the centre of each cell. That of the first is its complement.
type Materials2D struct {
	X, Y        []float64 // of the columns and of the rows
	Probability []float64 // by rows
	MCSE        []float64 // NaN where all kept states agree
}

// Materials estimates where each material lies from the kept states of a run
// on m's target. The run's verdict applies to it.
func (m *Model2D) Materials(res *sphmc.Result) (Materials2D, error) {
	if res == nil || len(res.States()) == 0 {
		return Materials2D{}, errors.New("pde: the run kept no states; set KeepEvery")
	}
	// The means of short batches have the error of the states, at less cost.
	const most = 64
	b, kept := m.problem.Basis, len(res.Chains[0].States)
	cells, batches := b.mesh.size(), min(most, kept)
	means := make([]float32, cells*len(res.Chains)*batches) // by cell, chain and batch
	out := Materials2D{Probability: make([]float64, cells), MCSE: make([]float64, cells)}
	out.X, out.Y = b.mesh.Centres()
	synthesis, g, counts := b.newSynthesis(), make([]float64, cells), make([]int, cells)
	for c, chain := range res.Chains {
		if len(chain.States) != kept {
			return Materials2D{}, errors.New("pde: the run's chains kept different numbers of states")
		}
		for k := range batches {
			batch := chain.States[k*kept/batches : (k+1)*kept/batches]
			clear(counts)
			for _, x := range batch {
				if len(x) != len(b.waves) {
					return Materials2D{}, fmt.Errorf("pde: the run has dimension %d, but the model has %d", len(x), len(b.waves))
				}
				synthesis.expand(g, x)
				for i, v := range g {
					counts[i] += material(v)
				}
			}
			for i, n := range counts {
				means[(i*len(res.Chains)+c)*batches+k] = float32(n) / float32(len(batch))
				out.Probability[i] += float64(n)
			}
		}
	}
	series := make([]float64, len(res.Chains)*batches)
	byChain := slices.Collect(slices.Chunk(series, batches))
	for i := range cells {
		for k := range series {
			series[k] = float64(means[i*len(series)+k])
		}
		out.Probability[i] /= float64(kept * len(res.Chains))
		out.MCSE[i] = diag.Summarize(byChain).MCSE
	}
	return out, nil
}

// MeshError returns how far the predictions for the draws move if every cell is
// cut in four: the root mean square, in units of the noise. The error that the
// mesh leaves in them is about twice that. It is NaN if the finer mesh is too large.
func (m *Model2D) MeshError(draws [][]float64) float64 {
	p, b := m.problem, *m.problem.Basis
	b.mesh.Cells = [2]int{2 * b.mesh.Cells[0], 2 * b.mesh.Cells[1]}
	if _, err := b.mesh.resolve(); err != nil {
		return math.NaN()
	}
	b.tabulate()
	p.Basis = &b
	fine, err := New2D(p)
	if err != nil {
		return math.NaN()
	}
	sum := 0.0
	for _, x := range draws {
		factor, moved := 1.0, fine.Predict(x)
		if len(x) > len(b.waves) {
			factor = p.media().noiseFactor(x[len(b.waves):])
		}
		for i, v := range m.Predict(x) {
			r := (moved[i] - v) / (factor * p.Observations[i].Noise)
			sum += r * r
		}
	}
	return math.Sqrt(sum / float64(len(draws)*len(m.gauges)))
}
