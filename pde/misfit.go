package pde

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// A Misfit is a posterior predictive check of a run against the observations.
// Chains mix just as well on a model that is wrong, so only an [Estimate] has it in its verdict.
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
	f, err := m.fit(res)
	return f.misfit(), err
}

// Misfit checks a run on m's target, which must have kept states.
func (m *Model2D) Misfit(res *sphmc.Result) (Misfit, error) {
	f, _, err := m.fit(res)
	return f.misfit(), err
}

func (m *Model) fit(res *sphmc.Result) (fit, error) {
	draws, err := m.Draws(res, misfitDraws)
	if err != nil || len(m.gauges) == 0 {
		return fit{}, err
	}
	f := fit{n: float64(len(m.gauges))}
	if len(m.target.Parameters) == 0 {
		f.squares = twicePotential(res)
		return f, nil
	}
	ordered := slices.SortedStableFunc(slices.Values(m.gauges), func(a, b gauge) int { return cmp.Compare(a.Position, b.Position) })
	r := make([]float64, len(ordered))
	for _, x := range draws {
		p := m.Profile(x).Pressure
		for i, o := range ordered {
			r[i] = (o.Value - p[o.node] - o.offset*(p[o.node+1]-p[o.node])) / o.Noise
		}
		f.add(r, m.media, x[m.problem.Dim:])
	}
	return f, nil
}

// fit also returns the mean of each residual, in the unit of its value.
func (m *Model2D) fit(res *sphmc.Result) (f fit, means []float64, err error) {
	draws, err := m.Draws(res, misfitDraws)
	wells := m.problem.Observations
	if err != nil || len(wells) == 0 {
		return f, nil, err
	}
	f.n, means = float64(len(wells)), make([]float64, len(wells))
	order, r := tour(wells), make([]float64, len(wells))
	for _, x := range draws {
		predicted := m.Predict(x)
		for k, i := range order {
			r[k] = (wells[i].Value - predicted[i]) / wells[i].Noise
			means[i] += (wells[i].Value - predicted[i]) / float64(len(draws))
		}
		f.add(r, m.media, x[len(m.problem.Basis.waves):])
	}
	return f, means, nil
}

// A fit holds statistics of the residuals, by draw. For data from the model, their
// sum of squares is χ² with n degrees of freedom.
//
// An inferred noise grows to cover any misfit, but leaves neighbouring residuals
// alike. So their correlation is tested too, which is about N(0, 1/n).
type fit struct {
	n                     float64
	squares, correlations []float64
}

// add takes residuals in units of their given noise, in an order that keeps neighbours together.
func (f *fit) add(r []float64, m media, parameters []float64) {
	if isSet(m.noise) {
		floats.Scale(1/m.noiseFactor(parameters), r)
		f.correlations = append(f.correlations, floats.Dot(r[1:], r[:len(r)-1])/floats.Dot(r, r))
	}
	f.squares = append(f.squares, floats.Dot(r, r))
}

func (f *fit) rms() float64 {
	if f.n == 0 {
		return 0
	}
	return math.Sqrt(stat.Mean(f.squares, nil) / f.n)
}

// doubts returns one at most, whose value is a posterior predictive p-value.
func (f *fit) doubts() []diag.Doubt {
	if f.n == 0 {
		return nil
	}
	d := diag.Doubt{Kind: diag.Misfit, Limit: significance, Value: meanOf(distuv.ChiSquared{K: f.n}.Survival, f.squares)}
	d.Finding, d.Advice = fmt.Sprintf("the model does not fit the data: the residuals are %.3g times the noise", f.rms()), advice.To(advice.CheckNoise)
	if d.Value >= significance && f.correlations != nil {
		d.Value, d.Advice = meanOf(distuv.Normal{Sigma: 1 / math.Sqrt(f.n)}.Survival, f.correlations), advice.To(advice.CheckSides)
		d.Finding = fmt.Sprintf("the model does not fit the data: neighbouring residuals have correlation %.2f, so the inferred noise covers a systematic error", stat.Mean(f.correlations, nil))
	}
	if d.Value >= significance {
		return nil
	}
	return []diag.Doubt{d}
}

func (f *fit) misfit() Misfit { return Misfit{f.rms(), strings.Join(diag.Warnings(f.doubts()), "")} }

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
