package densityest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
)

func briefly(t *testing.T, m *Model) *Estimate {
	t.Helper()
	e, err := m.Estimate(t.Context(), sphmc.Auto{}, sphmc.Settings{Chains: 2, Warmup: 1000, Draws: 2000})
	if err != nil {
		t.Fatal(err)
	}
	if !e.Reliable {
		t.Errorf("unreliable: %q", e.Warnings)
	}
	if mass := integrate.Trapezoidal(e.Grid, e.Density); !(math.Abs(mass-1) < 0.002) {
		t.Errorf("the density integrates to %v", mass)
	}
	return e
}

// checkCurve fails if the truth lies more than 4 posterior standard deviations
// from the estimate anywhere from lo to hi.
func checkCurve(t *testing.T, e *Estimate, lo, hi float64, truth func(float64) float64) {
	t.Helper()
	for i, y := range e.Grid {
		if sd := (e.Upper[i] - e.Lower[i]) / (2 * 1.96); y >= lo && y <= hi && !(math.Abs(e.Density[i]-truth(y)) < 4*sd) {
			t.Fatalf("at %v the estimate is %v ± %v, and the truth %v", y, e.Density[i], sd, truth(y))
		}
	}
}

func TestUniformDataDoNotSag(t *testing.T) {
	for _, c := range []struct {
		shift  float64
		domain [2]float64
	}{{0, [2]float64{0, 1}}, {0, [2]float64{}}, {1e9, [2]float64{}}} {
		data := simulate(3000, 1, func(r *rand.Rand) float64 { return c.shift + r.Float64() })
		e := briefly(t, mustNew(t, data, Options{Domain: c.domain}))
		checkCurve(t, e, math.Inf(-1), math.Inf(1), func(float64) float64 { return 1 })
	}
}

func TestKnownDensities(t *testing.T) {
	for name, c := range map[string]struct {
		data   []float64
		truth  func(float64) float64
		lo, hi float64
	}{
		"exponential": {simulate(1000, 1, exponential), distuv.Exponential{Rate: 1}.Prob, 0, 4},
		"log-normal": {
			simulate(2000, 1, func(r *rand.Rand) float64 { return math.Exp(1.5 * r.NormFloat64()) }),
			distuv.LogNormal{Sigma: 1.5}.Prob, 0.05, 20,
		},
		"outlier": {append(simulate(500, 1, normal), 1e6), distuv.UnitNormal.Prob, -2, 2},
		"rounded": {
			simulate(2000, 1, func(r *rand.Rand) float64 { return math.Round(2 * r.NormFloat64()) }),
			distuv.Normal{Sigma: 2}.Prob, -5, 5,
		},
	} {
		t.Run(name, func(t *testing.T) {
			e := briefly(t, mustNew(t, c.data, Options{}))
			checkCurve(t, e, c.lo, c.hi, c.truth)
			if slices.Min(c.data) > 0 && e.Grid[0] < 0 {
				t.Errorf("positive data have the domain %v", e.Model.Domain())
			}
		})
	}
}

func TestTiesMakeNoCombEvenInHighDimension(t *testing.T) {
	data := simulate(1000, 1, func(r *rand.Rand) float64 { return float64(r.IntN(10)) + 0.5 })
	checkCurve(t, briefly(t, mustNew(t, data, Options{Domain: [2]float64{0, 10}, Dim: 48})), 0, 10, func(float64) float64 { return 0.1 })
}

// With two cosines the posterior is on a circle, and quadrature gives its mean.
func TestFivePointsAgainstQuadrature(t *testing.T) {
	data := []float64{0.05, 0.1, 0.3, 0.35, 0.8}
	mean := func(oneSign bool) float64 {
		var mass, sum float64
		for angle := 0.0005; angle < math.Pi; angle += 0.001 {
			s, c := math.Sincos(angle)
			w := 1 / (0.1*c*c + (0.1+math.Pi*math.Pi)*s*s) // the ACG density, for g = c + s·φ₂
			g := func(y float64) float64 { return c + s*math.Sqrt2*math.Cos(math.Pi*y) }
			if oneSign && g(data[0])*g(data[4]) < 0 {
				continue
			}
			for _, y := range data {
				w *= g(y) * g(y)
			}
			mass, sum = mass+w, sum+w*(0.5+2*math.Sqrt2*c*s/math.Pi)
		}
		return sum / mass
	}
	e, err := mustNew(t, data, Options{Domain: [2]float64{0, 1}, Dim: 2}).Estimate(t.Context(), nil, sphmc.Settings{Warmup: 2000, Draws: 10_000})
	if err != nil {
		t.Fatal(err)
	}
	p, err := e.Probability(0, 0.5)
	if want := mean(true); err != nil || !p.Reliable || !(math.Abs(p.Mean-want) < 4*p.MCSE) {
		t.Errorf("got %+v, %v; want %v", p, err, want)
	}
	if wrong := mean(false); math.Abs(p.Mean-wrong) < 4*p.MCSE {
		t.Errorf("%v ± %v cannot be told from %v, the mean without the condition on the sign", p.Mean, p.MCSE, wrong)
	}
	briefly(t, mustNew(t, data, Options{}))
}

func TestBinnedAgreesWithExact(t *testing.T) {
	data := simulate(1500, 3, normal)
	exact, binned := mustNew(t, data, Options{}), mustNew(t, data, Options{})
	binned.target = sphmc.Target{Prior: exact.target.Prior, Symmetric: true}
	binned.useBins()
	if exact.bins != nil {
		t.Fatal("the exact model is binned")
	}
	a, b := briefly(t, exact), briefly(t, binned)
	for i, p := range a.Run.Quantities {
		if q := b.Run.Quantities[i]; !(math.Abs(p.Mean-q.Mean) < 4*math.Hypot(p.MCSE, q.MCSE)) {
			t.Errorf("%s is %v ± %v, but %v ± %v when binned", p.Name, p.Mean, p.MCSE, q.Mean, q.MCSE)
		}
	}
	binned.bins = newBins(binned.points, 32)
	if report, ok := binned.checkBinning(b.Run.States()); ok {
		t.Errorf("32 bins pass the check: %s", report)
	}
}

func TestVerdict(t *testing.T) {
	data := simulate(1000, 1, func(r *rand.Rand) float64 { return r.NormFloat64() + 10*float64(r.IntN(3)) })
	for phrase, c := range map[string]struct{ dim, draws int }{"too small": {4, 5000}, "density at": {0, 20}} {
		e, err := mustNew(t, data, Options{Dim: c.dim}).Estimate(t.Context(), nil, sphmc.Settings{Chains: 2, Warmup: 500, Draws: c.draws})
		if err != nil {
			t.Fatal(err)
		}
		p, err := e.Probability(0, 10)
		if err != nil || e.Reliable || p.Reliable || !strings.Contains(strings.Join(e.Warnings, "\n"), phrase) {
			t.Errorf("reliable %v and %v, error %v, warnings %q; want %q", e.Reliable, p.Reliable, err, e.Warnings, phrase)
		}
	}
}
