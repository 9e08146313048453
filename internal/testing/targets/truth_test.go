package targets

import (
	"flag"
	"math"
	"strings"
	"testing"
)

var effort = flag.Int("effort", 1, "multiply the draws of importance sampling by this, and use it as their seed")

// agree fails unless two estimates are within 4 standard errors, or rounding.
func agree(t *testing.T, what string, got, want estimate) {
	t.Helper()
	if !(math.Abs(got.value-want.value) <= 4*math.Hypot(got.se, want.se)+1e-9*(1+math.Abs(want.value))) {
		t.Errorf("%s is %.9g ± %.2g, against %.9g ± %.2g", what, got.value, got.se, want.value, want.se)
	}
}

func compare(t *testing.T, c Case, got *tally, draws int) {
	t.Helper()
	logZ := got.logZ(draws)
	t.Logf("{%.9g, %.2g} log Z, from an ESS of %.0f", logZ.value, logZ.se, got.ess())
	agree(t, "log Z", logZ, estimate{c.LogZ, c.LogZSE})
	for i, o := range c.Observe {
		if math.IsInf(c.Truth[i], 1) {
			continue
		}
		mean := got.mean(i)
		t.Logf("{%.9g, %.2g} %s, whose sd is %.3g", mean.value, mean.se, o.Name, got.sd(i))
		agree(t, o.Name, mean, estimate{c.Truth[i], c.TruthSE[i]})
	}
}

func TestTruths(t *testing.T) {
	for _, name := range Names() {
		if strings.HasPrefix(name, "levelset") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			c, rng, draws := Get(name), seeded(uint64(*effort)), 20_000**effort
			got := importance(c, proposal(c, rng), draws, rng)
			compare(t, c, got, draws)
			if got.ess() < 500 {
				t.Errorf("an ESS of %.0f is too small to check anything", got.ess())
			}
			for i, se := range c.TruthSE {
				if se > 0.0015*got.sd(i) {
					t.Errorf("%s has a TruthSE of %.2g, which is not negligible beside its sd of %.2g", c.Observe[i].Name, se, got.sd(i))
				}
			}
		})
	}
}

// These figures were computed outside this package.
func TestReferenceFigures(t *testing.T) {
	for name, want := range map[string]float64{
		"two-peaks-10": 0.669057, "two-peaks-30": 0.675054, "quartic-200": 0.806337, "vmf-100": 0.782215,
		"heavy-tail-a10": 20, "needle-10": 0.684388, "needle-50": 0.666507,
	} {
		if got := Get(name).Truth[0]; !(math.Abs(got-want) <= 5e-7) {
			t.Errorf("%s has the mean %.9g, want %v", name, got, want)
		}
	}
	for name, want := range map[string]float64{"quartic-200": 45.307, "vmf-100": 109.357} {
		if got := Get(name).LogZ; !(math.Abs(got-want) <= 5e-4) {
			t.Errorf("%s has log Z = %.9g, want %v", name, got, want)
		}
	}
}

// A series, a quadrature and a contour integral must agree where they overlap.
func TestExactMethodsAgree(t *testing.T) {
	exact := func(what string, got, want float64) { agree(t, what, estimate{got, 0}, estimate{want, 0}) }
	for _, d := range []int{2, 3, 12, 50} {
		for _, kappa := range []float64{0, 0.1, 10, 800} {
			m := zonal(d, linear(kappa).value)
			exact("the series' log Z", logVMF(d, kappa), m.logZ)
			exact("the series' mean", meanVMF(d, kappa), m.moment(1))
			for _, a := range []float64{-300, 0, 60} { // exp(κx₁ + ax₁²)
				m := zonal(d, func(t float64) float64 { return -kappa*t - a*t*t })
				got := fisherBingham(scaled(-a, axis(d, 0)), scaled(kappa, axis(d, 0)))
				exact("the contour's log Z", got.logZ, m.logZ)
				exact("the contour's mean", got.mean[0], m.moment(1))
				exact("the contour's mean square", got.square[0], m.moment(2))
			}
		}
	}
}
