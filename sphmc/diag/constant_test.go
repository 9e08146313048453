package diag

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestRoundingIsConstant(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	x := make([]float64, 1000)
	norms := mapped(ar1(1, 2, 100, 0), func(int, int, float64) (sum float64) {
		for i := range x {
			x[i] = rng.NormFloat64()
		}
		length := math.Sqrt(sumSquares(x))
		for _, v := range x {
			sum += (v / length) * (v / length)
		}
		return sum
	})
	if lo, hi := extremes(norms...); lo == hi {
		t.Fatal("the squared norms show no rounding")
	}
	for _, scale := range []float64{0, 1, -3, 1e-300, 1e-309, 1e308} {
		s := Summarize(mapped(norms, func(_, _ int, x float64) float64 { return scale * x }))
		if !s.Constant || s.Reliable || !near(s.Mean, scale, 1e-14) || s.SD != 0 || !math.IsNaN(s.MCSE) || len(s.Warnings) != 1 {
			t.Errorf("scale %g: got %+v", scale, s)
		}
	}
}

func TestSmallVariationIsNotConstant(t *testing.T) {
	for _, tc := range []struct{ centre, sd float64 }{{0, 1e-12}, {0, 1e-300}, {1, 1e-9}, {-1, 1e-12}, {0, 4e307}} {
		s := Summarize(mapped(ar1(1, 2, 1000, 0), func(_, _ int, x float64) float64 { return tc.centre + tc.sd*x }))
		if s.Constant || !s.Reliable || !near(s.SD, tc.sd, 0.1) {
			t.Errorf("%+v: got %+v", tc, s)
		}
	}
	for _, chains := range [][][]float64{nil, {{1}}, {{math.Inf(1), math.Inf(1)}}, {{1, 1}, {2, 2}}} {
		if Summarize(chains).Constant {
			t.Errorf("%v is called constant", chains)
		}
	}
}
