package bench

import (
	"fmt"
	"slices"
	"testing"

	"github.com/spheremc/spheremc/study"
)

// seeds is the number of single chains over which an efficiency is summarised.
// One alone would be at the mercy of a rare visit to a minor mode.
const seeds = 9

// efficiency holds sorted effective samples per second and autocorrelation times.
type efficiency struct{ perSecond, iact []float64 }

func measure(b *testing.B, j study.Job) (e efficiency) {
	j.Chains = 1
	for j.Seed = 1; j.Seed <= seeds; j.Seed++ {
		res := sample(b, j)
		e.perSecond = append(e.perSecond, res.Quantities[0].ESS/res.SamplingTime.Seconds())
		e.iact = append(e.iact, res.Quantities[0].IACT)
	}
	slices.Sort(e.perSecond)
	slices.Sort(e.iact)
	return e
}

func median(sorted []float64) float64 { return sorted[len(sorted)/2] }

// BenchmarkAutoOnLevelSet compares auto with plain pCN where there is no gradient.
func BenchmarkAutoOnLevelSet(b *testing.B) {
	for _, d := range []int{3, 10, 40, 160, 640} {
		b.Run(fmt.Sprint("d=", d), func(b *testing.B) {
			var auto, pcn efficiency
			for b.Loop() {
				auto = measure(b, study.Job{Problem: study.LevelSet, Dim: d, Sampler: "auto", Draws: 20_000})
				pcn = measure(b, study.Job{Problem: study.LevelSet, Dim: d, Sampler: "pcn", Draws: 20_000})
			}
			report(b, map[string]float64{"×pCN": median(auto.perSecond) / median(pcn.perSecond), "worst-×pCN": auto.perSecond[0] / median(pcn.perSecond)})
		})
	}
}

// BenchmarkSamplers gives the efficiency of the dimension-independent samplers on the coal-mine data.
func BenchmarkSamplers(b *testing.B) {
	for _, j := range []study.Job{
		{Sampler: "pcn", Draws: 100_000}, {Sampler: "slice", Draws: 50_000}, {Sampler: "hmc", Warmup: 400, Draws: 1000},
		{Sampler: "informed-pcn", Draws: 30_000}, {Sampler: "informed-slice", Draws: 20_000}, {Sampler: "informed-hmc", Draws: 10_000},
	} {
		j.Problem = study.Coal
		for _, j.Dim = range []int{30, 100, 800} {
			b.Run(fmt.Sprintf("%s/d=%d", j.Sampler, j.Dim), func(b *testing.B) {
				var e efficiency
				for b.Loop() {
					e = measure(b, j)
				}
				report(b, map[string]float64{"ESS/s": median(e.perSecond), "IACT": median(e.iact)})
			})
		}
	}
}
