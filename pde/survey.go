package pde

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// A survey is the observations, with what the flow says of them whatever the materials are.
type survey struct {
	at            [][]float64 // by axis
	values, noise []float64
	sides         [2][2][]float64 // the fixed pressures, by axis and end
	sources       bool
}

func (p *Problem) survey() survey {
	s := survey{at: make([][]float64, 1), sides: [2][2][]float64{{{p.Boundary[0]}, {p.Boundary[1]}}}}
	for _, o := range p.Observations {
		s.at[0], s.values, s.noise = append(s.at[0], o.Position), append(s.values, o.Value), append(s.noise, o.Noise)
	}
	return s
}

func (p *Problem2D) survey(flow *scheme) survey {
	s := survey{at: make([][]float64, 2), sides: flow.sides, sources: p.Flow.Source != nil || len(p.Flow.Wells) > 0}
	for _, o := range p.Observations {
		s.at[0], s.at[1], s.values, s.noise = append(s.at[0], o.X), append(s.at[1], o.Y), append(s.values, o.Value), append(s.noise, o.Noise)
	}
	return s
}

// digest ignores the order of the observations, and their noise, which is part of the model.
func (s survey) digest() string {
	rows := make([][]float64, len(s.values))
	for i, v := range s.values {
		rows[i] = append(s.position(i), v)
	}
	slices.SortFunc(rows, slices.Compare)
	return fitted.Digest(rows...)
}

func (s survey) position(i int) (at []float64) {
	for _, axis := range s.at {
		at = append(at, axis[i])
	}
	return at
}

// logConstant is −Σ log(σᵢ√(2π)), which the potential leaves out of the log-likelihood.
func (s survey) logConstant() (sum float64) {
	for _, sd := range s.noise {
		sum -= math.Log(sd * math.Sqrt(2*math.Pi))
	}
	return sum
}

// span returns the range of the sides' pressures, which only sources let the flow
// leave. With those it takes in the observations.
func (s survey) span() (lo, hi float64) {
	all := slices.Concat(s.sides[0][0], s.sides[0][1], s.sides[1][0], s.sides[1][1])
	if s.sources {
		all = append(all, s.values...)
	}
	if len(all) == 0 {
		return 0, 0
	}
	return slices.Min(all), slices.Max(all)
}

func (s survey) drop() float64 {
	lo, hi := s.span()
	return hi - lo
}

// doubts checks the range and the slope, given the factor on the noise and whether that is inferred.
func (s survey) doubts(factor float64, inferred bool) (doubts []diag.Doubt) {
	if _, d, _ := s.outside(factor); d.Value > d.Limit {
		doubts = append(doubts, d)
	}
	for axis := range s.at {
		if d := s.against(axis, inferred); d.Value > d.Limit {
			doubts = append(doubts, d)
		}
	}
	return doubts
}

// outside returns the observation that lies farthest beyond the span, and the sum of
// squares of all such distances, in units of the noise.
func (s survey) outside(factor float64) (worst int, d diag.Doubt, squares float64) {
	lo, hi := s.span()
	for i, v := range s.values {
		beyond := max(0, lo-v, v-hi) / (factor * s.noise[i])
		if squares += beyond * beyond; beyond > d.Value {
			worst, d.Value = i, beyond
		}
	}
	if d.Value > 0 {
		d.Kind, d.Limit = diag.BadData, -distuv.UnitNormal.Quantile(significance/float64(len(s.values)))
		d.Finding = fmt.Sprintf("the pressure %v lies far outside the boundary's range, from %v to %v, which flow without sources cannot leave", s.values[worst], lo, hi)
		d.Finding += fmt.Sprintf(" (it was read at %s)", point(s.position(worst)))
		d.Advice = advice.To(advice.CheckReading)
	}
	return worst, d, squares
}

func point(at []float64) string {
	if len(at) == 1 {
		return fmt.Sprint(at[0])
	}
	return fmt.Sprintf("(%v, %v)", at[0], at[1])
}

// An ObservationError is a doubt about one observation that is grave enough to refuse the data.
type ObservationError struct {
	Index int
	Doubt diag.Doubt
}

func (e *ObservationError) Error() string {
	return fmt.Sprintf("pde: in the observation at index %d, %v", e.Index, e.Doubt)
}

// checkHopeless refuses data that fail the check of misfit by what lies beyond the span alone.
func (s survey) checkHopeless() error {
	worst, d, squares := s.outside(1)
	if squares > 0 && (distuv.ChiSquared{K: float64(len(s.values))}).Survival(min(squares, 1e300)) < significance {
		return &ObservationError{worst, d}
	}
	return nil
}

// against tests whether the pressures slope the wrong way, where all the flow is driven along one
// axis. The statistic is that of weighted least squares, and Student's if the noise is inferred.
func (s survey) against(axis int, inferred bool) (d diag.Doubt) {
	ends, others, n := s.sides[axis], s.sides[1-axis], float64(len(s.values))
	if s.sources || ends[0] == nil || ends[1] == nil || others[0] != nil || others[1] != nil || n < 3 {
		return d
	}
	// The rise is 0 if the sides' pressures overlap.
	rise := cmp.Compare(slices.Min(ends[1]), slices.Max(ends[0])) + cmp.Compare(slices.Max(ends[1]), slices.Min(ends[0]))
	weights := make([]float64, len(s.noise))
	for i, sd := range s.noise {
		weights[i] = 1 / (sd * sd)
	}
	var xx, xy, yy float64
	meanX, meanY := stat.Mean(s.at[axis], weights), stat.Mean(s.values, weights)
	for i, w := range weights {
		x, y := s.at[axis][i]-meanX, s.values[i]-meanY
		xx, xy, yy = xx+w*x*x, xy+w*x*y, yy+w*y*y
	}
	variance := 1.0
	if d.Limit = -distuv.UnitNormal.Quantile(significance); inferred {
		variance, d.Limit = max(0, yy-xy*xy/xx)/(n-2), -distuv.StudentsT{Sigma: 1, Nu: n - 2}.Quantile(significance)
	}
	names := [2][2]string{{"left", "right"}, {"bottom", "top"}}[axis]
	d.Kind, d.Value = diag.BadData, -float64(rise/2)*xy/math.Sqrt(xx*variance)
	d.Finding = fmt.Sprintf("the pressures slope against the boundary, which has %.6g at the %s and %.6g at the %s", stat.Mean(ends[0], nil), names[0], stat.Mean(ends[1], nil), names[1])
	d.Advice = advice.To(advice.SwapSides)
	return d
}
