package pde

import (
	"errors"
	"fmt"
	"math"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// A Profile is what a state implies at the nodes of the grid.
type Profile struct {
	LevelSet        []float64 // g
	LogPermeability []float64 // u
	Pressure        []float64 // p
}

// Profile solves the forward problem for the coefficients x, as in [Basis.Expand].
//
// If the target has parameters, x must be Dim coefficients followed by their
// values, as an observable receives it. A kept state lacks the values, which are
// among the run's quantities; Profile panics if it needs them.
func (m *Model) Profile(x []float64) Profile {
	p, n := m.problem, len(m.target.Parameters)
	switch {
	case n > 0 && len(x) == p.Dim+n:
		x, p.Levels = x[:p.Dim], p.media().levels(x[p.Dim:])
	case n > 0 && (len(x) != p.Dim || isSet(p.Contrast)):
		panic(fmt.Sprintf("pde: Profile got %d values, but needs %d coefficients and then %d parameters", len(x), p.Dim, n))
	}
	return p.profile(x)
}

func (p Problem) profile(x []float64) Profile {
	g := p.Basis.Expand(x)
	u, resistance := make([]float64, len(g)), make([]float64, len(g))
	for i, v := range g {
		u[i] = p.Levels[material(v)]
		resistance[i] = math.Exp(-u[i])
	}
	return Profile{g, u, pressure(resistance, make([]float64, len(g)), p.Boundary, p.Basis.grid.spacing())}
}

// Materials is the posterior probability of the second material, Levels[1],
// along the domain. That of the first is its complement.
type Materials struct {
	Grid        []float64
	Probability []float64
	MCSE        []float64 // NaN where all kept states agree
}

// Materials estimates where each material lies from the kept states of a run
// on m's target. The run's verdict applies to it.
func (m *Model) Materials(res *sphmc.Result) (Materials, error) {
	if res == nil || len(res.States()) == 0 {
		return Materials{}, errors.New("pde: the run kept no states; set KeepEvery")
	}
	grid := m.problem.Basis.grid
	upper := make([][][]bool, len(res.Chains)) // by chain, state and node
	series := make([][]float64, len(res.Chains))
	for c, chain := range res.Chains {
		for _, x := range chain.States {
			if len(x) != m.problem.Dim {
				return Materials{}, fmt.Errorf("pde: the run has dimension %d, but the model has %d", len(x), m.problem.Dim)
			}
			signs := make([]bool, grid.Points)
			for i, g := range m.problem.Basis.Expand(x) {
				signs[i] = material(g) == 1
			}
			upper[c] = append(upper[c], signs)
		}
		series[c] = make([]float64, len(chain.States))
	}
	out := Materials{Grid: grid.Nodes()}
	for i := range grid.Points {
		for c, states := range upper {
			for k, signs := range states {
				if series[c][k] = 0; signs[i] {
					series[c][k] = 1
				}
			}
		}
		s := diag.Summarize(series)
		out.Probability, out.MCSE = append(out.Probability, s.Mean), append(out.MCSE, s.MCSE)
	}
	return out, nil
}
