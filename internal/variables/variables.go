// Package variables summarises draws that are more than numbers on a line: the
// entries of a model's variables, angles, and directions.
package variables

import (
	"math"
	"slices"
	"strings"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// A Variable is as [sphmc.Variable], which cannot be named here.
type Variable struct {
	Name      string
	Labels    [][]string
	Direction bool
}

// Len returns the number of entries.
func (v Variable) Len() int {
	n := 1
	for _, axis := range v.Labels {
		n *= len(axis)
	}
	return n
}

// Entry returns the name of the i-th, such as b[age] or U[2,1].
func (v Variable) Entry(i int) string {
	var labels []string
	for _, axis := range v.Labels {
		labels, i = append(labels, axis[i%len(axis)]), i/len(axis)
	}
	if labels == nil {
		return v.Name
	}
	return v.Name + "[" + strings.Join(labels, ",") + "]"
}

// Series are the draws of one number, by chain.
type Series = [][]float64

func transform(draws Series, f func(float64) float64) Series {
	out := make(Series, len(draws))
	for c, chain := range draws {
		out[c] = make([]float64, len(chain))
		for i, v := range chain {
			out[c][i] = f(v)
		}
	}
	return out
}

// Summarize is [diag.Summarize], but on the circle if there is a period. The entry of
// a variable may lack a mean, as under a half-Cauchy prior, and no user asked for
// one. So a heavy tail costs it only the error of its mean, if its ranks have mixed.
func Summarize(draws Series, period float64, entry bool) diag.Summary {
	if period > 0 {
		return ofAngle(draws, period)
	}
	s := diag.Summarize(draws)
	heavy := slices.IndexFunc(s.Doubts, func(d diag.Doubt) bool { return d.Kind == diag.HeavyTail })
	if !entry || heavy < 0 || !(s.Upper > s.Lower) {
		return s
	}
	tamed := diag.Summarize(transform(draws, func(v float64) float64 { return math.Asinh(math.Asinh(4 * (v - s.Median) / (s.Upper - s.Lower))) }))
	s.Doubts[heavy].Advice = advice.To("go by its quantiles")
	s.Reliable, s.ESS, s.IACT, s.Doubts = tamed.Reliable, tamed.ESS, tamed.IACT, append(tamed.Doubts, s.Doubts[heavy])
	s.MCSE, s.MeanLower, s.MeanUpper, s.Warnings = math.NaN(), math.NaN(), math.NaN(), diag.Warnings(s.Doubts)
	return s
}

// Centre returns angles within half a period of their mean direction, that
// direction, and the mean resultant length.
func Centre(draws Series, period float64) (centred Series, mean, resultant float64) {
	var sines, cosines, n float64
	start := 0.0 // of the turn that the mean is given in
	for _, chain := range draws {
		for _, v := range chain {
			sin, cos := math.Sincos(2 * math.Pi * v / period)
			if sines, cosines, n = sines+sin, cosines+cos, n+1; v < 0 {
				start = -period / 2
			}
		}
	}
	const slack = 1.0 / 72 // of a turn, by which a mean near the seam keeps to one side of it
	mean = math.Atan2(sines, cosines) * period / (2 * math.Pi)
	if mean < start+math.Copysign(slack*period, -start-slack*period) {
		mean += period
	}
	return transform(draws, func(v float64) float64 { return v - period*math.Round((v-mean)/period) }), mean, math.Hypot(sines, cosines) / n
}

// ofAngle takes the error of the mean direction by the delta method.
func ofAngle(draws Series, period float64) diag.Summary {
	centred, mean, resultant := Centre(draws, period)
	s, radian := diag.Summarize(centred), period/(2*math.Pi)
	if s.Constant || math.IsNaN(s.MCSE) {
		return s
	}
	across := diag.Summarize(transform(centred, func(v float64) float64 { return radian * math.Sin((v-mean)/radian) / resultant }))
	s.Mean, s.MCSE, s.MeanLower, s.MeanUpper = mean, across.MCSE, mean+across.MeanLower, mean+across.MeanUpper
	if !(across.MCSE < radian/4) {
		s.Mean, s.MCSE, s.MeanLower, s.MeanUpper = math.NaN(), math.NaN(), math.NaN(), math.NaN()
		s.Doubts = append(s.Doubts, diag.Doubt{Kind: diag.Undefined, Finding: "the angles are spread so evenly round the circle that they have no mean direction"})
		s.Warnings = diag.Warnings(s.Doubts)
	}
	return s
}
