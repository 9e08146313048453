package findings

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

// A model does not fit if a posterior predictive p-value is under significance.
const significance = 0.001

// A solution is the pressure at the nodes for one kept state, with the parameters of its draw.
type solution struct{ pressure, parameters []float64 }

func solve(m *pde.Model, run *sphmc.Result) (solutions []solution) {
	const maxSolutions = 1000
	states, perChain := run.States(), len(run.Chains[0].States)
	for k := 0; k < len(states); k += 1 + len(states)/maxSolutions {
		var parameters []float64
		for _, q := range parametersOf(m.Target(), run) {
			parameters = append(parameters, q.Draws[k/perChain][(k%perChain+1)*run.KeepEvery-1])
		}
		solutions = append(solutions, solution{m.Profile(slices.Concat(states[k], parameters)).Pressure, parameters})
	}
	return solutions
}

// residuals returns the observations' in units of their given noise.
func (s solution) residuals(observations []pde.Observation, domain [2]float64) []float64 {
	cells, r := len(s.pressure)-1, make([]float64, len(observations))
	for i, o := range observations {
		at := float64(cells) * (o.Position - domain[0]) / (domain[1] - domain[0])
		node := min(int(at), cells-1)
		r[i] = (o.Value - s.pressure[node] - (at-float64(node))*(s.pressure[node+1]-s.pressure[node])) / o.Noise
	}
	return r
}

func judgeFit(p pde.Problem, u unknowns, run *sphmc.Result, solutions []solution) (misfit float64, warning string) {
	var f fit
	if len(solutions[0].parameters) == 0 {
		f.squares = twicePotential(run)
		return f.judge(len(p.Observations))
	}
	ordered := slices.SortedStableFunc(slices.Values(p.Observations), func(a, b pde.Observation) int { return cmp.Compare(a.Position, b.Position) })
	for _, s := range solutions {
		f.add(s.residuals(ordered, p.Basis.Grid().Domain), u, s.parameters)
	}
	return f.judge(len(p.Observations))
}

// A fit holds statistics of the residuals, by draw. For data from the model, their
// sum of squares is χ² with n degrees of freedom.
//
// An inferred noise grows to cover any misfit, but leaves neighbouring residuals
// alike. So their correlation is tested too, which is about N(0, 1/n).
type fit struct{ squares, correlations []float64 }

// add takes residuals in units of their given noise, in an order that keeps neighbours together.
func (f *fit) add(r []float64, u unknowns, parameters []float64) {
	if u.NoiseFactor != nil {
		floats.Scale(1/parameters[0], r)
		f.correlations = append(f.correlations, floats.Dot(r[1:], r[:len(r)-1])/floats.Dot(r, r))
	}
	f.squares = append(f.squares, floats.Dot(r, r))
}

// judge returns the root mean square residual in units of the noise, and a
// warning if the noise cannot account for it.
func (f *fit) judge(observations int) (misfit float64, warning string) {
	n, squares, correlations := float64(observations), f.squares, f.correlations
	misfit = math.Sqrt(stat.Mean(squares, nil) / n)
	switch {
	case !(meanOf(distuv.ChiSquared{K: n}.Survival, squares) >= significance):
		warning = fmt.Sprintf("the model does not fit the data: the residuals are %.3g times the noise; "+
			"check the noise, the boundary pressures and the levels, or try a shorter correlation length", misfit)
	case correlations != nil && meanOf(distuv.Normal{Sigma: 1 / math.Sqrt(n)}.Survival, correlations) < significance:
		warning = fmt.Sprintf("the model does not fit the data: neighbouring residuals have correlation %.2f, so the inferred noise covers a systematic error; "+
			"check the boundary pressures and the levels, or try a shorter correlation length", stat.Mean(correlations, nil))
	}
	return misfit, warning
}

// twicePotential returns some draws of 2Φ, which without parameters is the residual sum of squares.
func twicePotential(run *sphmc.Result) (squares []float64) {
	const probes = 1000
	for _, c := range run.Chains {
		for i := 0; i < len(c.Potential); i += 1 + len(c.Potential)/probes {
			squares = append(squares, 2*c.Potential[i])
		}
	}
	return squares
}

func meanOf(f func(float64) float64, values []float64) (mean float64) {
	for _, v := range values {
		mean += f(v)
	}
	return mean / float64(len(values))
}
