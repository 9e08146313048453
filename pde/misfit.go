package pde

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
)

// A Misfit is a posterior predictive check of a run against the observations.
// Chains mix just as well on a model that is wrong, so their verdict lacks it.
type Misfit struct {
	RMS     float64 // the root mean square residual, in units of the noise
	Warning string  // empty unless the noise cannot account for the residuals
}

const (
	significance = 0.001 // a model does not fit if a p-value is under this
	misfitDraws  = 1000
)

// Misfit checks a run on m's target, which must have kept states.
func (m *Model) Misfit(res *sphmc.Result) (Misfit, error) {
	draws, err := m.Draws(res, misfitDraws)
	if err != nil {
		return Misfit{}, err
	}
	var f fit
	if len(m.target.Parameters) == 0 {
		f.squares = twicePotential(res)
		return f.judge(len(m.gauges)), nil
	}
	ordered := slices.SortedStableFunc(slices.Values(m.gauges), func(a, b gauge) int { return cmp.Compare(a.Position, b.Position) })
	r := make([]float64, len(ordered))
	for _, x := range draws {
		p := m.Profile(x).Pressure
		for i, o := range ordered {
			r[i] = (o.Value - p[o.node] - o.offset*(p[o.node+1]-p[o.node])) / o.Noise
		}
		f.add(r, m.problem.media(), x[m.problem.Dim:])
	}
	return f.judge(len(r)), nil
}

// Misfit checks a run on m's target, which must have kept states.
func (m *Model2D) Misfit(res *sphmc.Result) (Misfit, error) {
	draws, err := m.Draws(res, misfitDraws)
	wells := m.problem.Observations
	if err != nil || len(wells) == 0 {
		return Misfit{}, err
	}
	var f fit
	order, r := tour(wells), make([]float64, len(wells))
	for _, x := range draws {
		predicted := m.Predict(x)
		for k, i := range order {
			r[k] = (wells[i].Value - predicted[i]) / wells[i].Noise
		}
		f.add(r, m.problem.media(), x[len(m.problem.Basis.waves):])
	}
	return f.judge(len(r)), nil
}

// A fit holds statistics of the residuals, by draw. For data from the model, their
// sum of squares is χ² with n degrees of freedom.
//
// An inferred noise grows to cover any misfit, but leaves neighbouring residuals
// alike. So their correlation is tested too, which is about N(0, 1/n).
type fit struct{ squares, correlations []float64 }

// add takes residuals in units of their given noise, in an order that keeps neighbours together.
func (f *fit) add(r []float64, m media, parameters []float64) {
	if isSet(m.noise) && len(r) > 0 {
		floats.Scale(1/m.noiseFactor(parameters), r)
		f.correlations = append(f.correlations, floats.Dot(r[1:], r[:len(r)-1])/floats.Dot(r, r))
	}
	f.squares = append(f.squares, floats.Dot(r, r))
}

func (f *fit) judge(observations int) (m Misfit) {
	if observations == 0 {
		return m
	}
	n, squares, correlations := float64(observations), f.squares, f.correlations
	m.RMS = math.Sqrt(stat.Mean(squares, nil) / n)
	switch {
	case !(meanOf(distuv.ChiSquared{K: n}.Survival, squares) >= significance):
		m.Warning = fmt.Sprintf("the model does not fit the data: the residuals are %.3g times the noise; "+
			"check the noise, the boundary pressures and the levels, or try a shorter correlation length", m.RMS)
	case correlations != nil && meanOf(distuv.Normal{Sigma: 1 / math.Sqrt(n)}.Survival, correlations) < significance:
		m.Warning = fmt.Sprintf("the model does not fit the data: neighbouring residuals have correlation %.2f, so the inferred noise covers a systematic error; "+
			"check the boundary pressures and the levels, or try a shorter correlation length", stat.Mean(correlations, nil))
	}
	return m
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

// tour orders the wells so that neighbours follow each other: up and down strips
// that hold equally many.
func tour(wells []Observation2D) []int {
	order, xs, ys := make([]int, len(wells)), make([]float64, len(wells)), make([]float64, len(wells))
	for i, o := range wells {
		order[i], xs[i], ys[i] = i, o.X, o.Y
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(xs[a], xs[b]) })
	n, perStrip := float64(len(wells)), len(wells)
	if width, height := slices.Max(xs)-slices.Min(xs), slices.Max(ys)-slices.Min(ys); width > 0 {
		perStrip = int(max(1, min(n, math.Round(math.Sqrt(n*height/width)))))
	}
	direction := 1
	for strip := range slices.Chunk(order, perStrip) {
		slices.SortStableFunc(strip, func(a, b int) int { return direction * cmp.Compare(ys[a], ys[b]) })
		direction = -direction
	}
	return order
}
