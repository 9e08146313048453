package likelihood_test

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

// sharpnessIACT fits the leading d of 1,000 features under a summable prior, so
// that the posterior of β converges as d grows.
func sharpnessIACT(tb testing.TB, d int, k sphmc.Kernel, s sphmc.Settings) float64 {
	const n = 100
	a, y := logistic.simulate(n, powerLaw(1000, 1.5), 3, 0.3)
	target := must(likelihood.Logistic(must(sphmc.NewDiagonalACG(powerLaw(d, 3))), mat.DenseCopyOf(a.Slice(0, n, 0, d)), y, bothUnknown))
	s.Seed, s.Observe = 1, []sphmc.Observable{{Name: "x[1]", Func: func(x []float64) float64 { return x[0] }}}
	res := must(sphmc.Sample(tb.Context(), target, k, s))
	return float64(res.Draws*len(res.Chains)) / res.Quantities[1].ESS
}

func TestIACTOfAParameterIsFlatInDimension(t *testing.T) {
	for k, s := range map[sphmc.Kernel]sphmc.Settings{
		sphmc.Auto{}: {Chains: 2, Draws: 2000, Search: 20},
		sphmc.PCN{}:  {Chains: 2, Warmup: 2000, Draws: 25_000},
	} {
		low, middle, high := sharpnessIACT(t, 10, k, s), sharpnessIACT(t, 100, k, s), sharpnessIACT(t, 1000, k, s)
		if !(high < 2*middle && high < 4*low) { // a random walk's would grow 10 and 100 times
			t.Errorf("%v: the IACT of β is %.2f, %.2f and %.2f at d = 10, 100 and 1000", k, low, middle, high)
		}
	}
}

func BenchmarkIACTOfAParameter(b *testing.B) {
	for _, k := range []sphmc.Kernel{sphmc.Auto{}, sphmc.PCN{}} {
		for _, d := range []int{10, 100, 1000} {
			b.Run(fmt.Sprint(k, "/d=", d), func(b *testing.B) {
				for b.Loop() {
					b.ReportMetric(sharpnessIACT(b, d, k, sphmc.Settings{}), "IACT")
				}
			})
		}
	}
}
