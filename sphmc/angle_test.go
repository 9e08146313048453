package sphmc_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/sphmc"
)

func onCircle(t *testing.T, target sphmc.Target, s sphmc.Settings) *sphmc.Result {
	t.Helper()
	target.Prior, _ = sphmc.NewDiagonalACG([]float64{1, 1})
	res, err := sphmc.Sample(t.Context(), target, nil, s)
	if err != nil || !res.Reliable {
		t.Fatal(err, res)
	}
	return res
}

func TestAnAngleTakesAPeriod(t *testing.T) {
	degrees := []sphmc.Observable{{Name: "angle", Period: 360, Func: func(x []float64) float64 { return math.Atan2(x[1], x[0]) * 180 / math.Pi }}}
	res := onCircle(t, sphmc.Target{
		Potential:  func(x []float64) float64 { return 20*x[0] - 30*math.Cos(x[2]*math.Pi/12) },
		Parameters: []sphmc.Parameter{{Name: "hour", Prior: sphmc.Uniform(0, 24), Period: 24}},
	}, sphmc.Settings{Observe: degrees, ESS: 4000})
	// A von Mises law has about the variance 1/(κ − ½).
	for i, want := range [][2]float64{{180, 180 / math.Pi / math.Sqrt(19.5)}, {0, 12 / math.Pi / math.Sqrt(29.5)}} {
		q := res.Quantities[i]
		if math.Abs(q.Mean-want[0]) > 4*q.MCSE || math.Abs(q.SD/want[1]-1) > 4/math.Sqrt(q.TailESS) || q.Upper-q.Lower > 4.4*want[1] || q.MCSE > want[1]/50 {
			t.Errorf("%s is %+v, want %v", q.Name, q.Summary, want)
		}
	}
	if q := onCircle(t, sphmc.Target{}, sphmc.Settings{Observe: degrees}).Quantities[0]; !math.IsNaN(q.Mean) || !strings.Contains(q.Warnings[0], "no mean direction") {
		t.Errorf("a uniform angle is %+v", q.Summary)
	}
	degrees[0].Period = -1
	if prior, _ := sphmc.NewDiagonalACG([]float64{1, 1}); sphmc.Check(sphmc.Target{Prior: prior}, nil, sphmc.Settings{Observe: degrees}) == nil {
		t.Error("a negative period passes")
	}
}

func TestPointwiseMustBeThePotentialsTerms(t *testing.T) {
	for want, pointwise := range map[string]func(x []float64) []float64{
		"":                   func(x []float64) []float64 { return []float64{x[0] - 7, 2 * x[1]} },
		"one term":           func(x []float64) []float64 { return []float64{x[0] + 2*x[1]} },
		"does not move with": func(x []float64) []float64 { return []float64{-x[0], -2 * x[1]} },
	} {
		res := onCircle(t, sphmc.Target{Potential: func(x []float64) float64 { return -x[0] - 2*x[1] }, Pointwise: pointwise}, sphmc.Settings{LogLikelihood: true, Draws: 2000})
		if warned := slices.ContainsFunc(res.Warnings, func(w string) bool { return strings.Contains(w, want) }); warned != (want != "") {
			t.Errorf("want %q, got %q", want, res.Warnings)
		}
	}
}

func TestASummarySaysWhatItLeavesOut(t *testing.T) {
	for d, want := range map[int]bool{8: false, 20: true} {
		prior, _ := sphmc.NewDiagonalACG(slices.Repeat([]float64{1}, d))
		res, err := sphmc.Sample(t.Context(), sphmc.Target{Prior: prior}, sphmc.Slice{}, sphmc.Settings{Warmup: 10, Draws: 100})
		if err != nil || strings.Contains(res.String(), "coordinates are shown") != want || want && !strings.Contains(res.String(), "8 of its 20") {
			t.Error(err, res)
		}
	}
}
