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
	"github.com/spheremc/spheremc/sphmc/diag"
)

func briefly(t *testing.T, m *Model) *Estimate {
	t.Helper()
	e, err := m.Estimate(t.Context(), sphmc.HMC{Informed: true}, sphmc.Settings{Chains: 2, Warmup: 400, Draws: 2000})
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

// misfitsOf returns the words of those doubts that are of the fit.
func misfitsOf(doubts []diag.Doubt) string {
	return strings.Join(diag.Warnings(slices.DeleteFunc(slices.Clone(doubts), func(d diag.Doubt) bool { return d.Kind != diag.Misfit })), "\n")
}

// checkCurve fails if the truth lies more than 4 posterior standard deviations
// from the estimate anywhere from lo to hi, on the scale of g.
func checkCurve(t *testing.T, e *Estimate, lo, hi float64, truth func(float64) float64) {
	t.Helper()
	for i, y := range e.Grid {
		if sd := (math.Sqrt(e.Upper[i]) - math.Sqrt(e.Lower[i])) / (2 * 1.96); y >= lo && y <= hi && !(math.Abs(math.Sqrt(e.Density[i])-math.Sqrt(truth(y))) < 4*sd) {
			t.Fatalf("at %v the band is from %v to %v, and the truth %v", y, e.Lower[i], e.Upper[i], truth(y))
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
		checkCurve(t, e, c.shift+0.003, c.shift+0.997, func(float64) float64 { return 1 })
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
		"far cluster": {
			simulate(600, 1, func(r *rand.Rand) float64 { return r.NormFloat64() + 900*float64(r.IntN(8)/7) }),
			func(y float64) float64 { return distuv.UnitNormal.Prob(y-900) / 8 }, 898, 902,
		},
		"rounded peaks": {
			rounded(simulate(4000, 1, func(r *rand.Rand) float64 { return 1.5*r.NormFloat64() + 70*float64(r.IntN(2)) }), 1),
			func(y float64) float64 { return distuv.Normal{Sigma: 1.5}.Prob(y) / 2 }, -4, 4,
		},
		"heaped":  {simulate(3000, 1, heaped), distuv.Normal{Mu: 70, Sigma: 12}.Prob, 40, 100},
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

func TestSpikeOnAPlain(t *testing.T) {
	data := simulate(1000, 1, func(r *rand.Rand) float64 {
		return []float64{30 + r.NormFloat64()/20, 100 * r.Float64()}[min(1, r.IntN(5))]
	})
	e := briefly(t, mustNew(t, data, Options{}))
	checkCurve(t, e, 31, 98, func(float64) float64 { return 0.008 })
	for _, reach := range []float64{0.05, 0.2, 5} {
		want := 0.016*reach + math.Erf(reach/0.05/math.Sqrt2)/5
		if p, err := e.Probability(30-reach, 30+reach); err != nil || !(math.Abs(p.Mean-want) < 4*p.SD) {
			t.Errorf("within %v of the spike: %+v, %v; want %v", reach, p, err, want)
		}
	}
}

func TestTiesMakeNoCombEvenInHighDimension(t *testing.T) {
	data := simulate(1000, 1, func(r *rand.Rand) float64 { return float64(r.IntN(10)) + 0.5 })
	checkCurve(t, briefly(t, mustNew(t, data, Options{Domain: [2]float64{0, 10}, Dim: 48})), 0, 10, func(float64) float64 { return 0.1 })
}

// With two cosines the posterior is on a circle, and quadrature gives its means.
func TestFivePointsAgainstQuadrature(t *testing.T) {
	data := []float64{0.05, 0.1, 0.3, 0.35, 0.8}
	m := mustNew(t, data, Options{Domain: [2]float64{0, 1}, Dim: 2})
	half := own(m).Axis.Unit(0.5)
	mean := func(power float64) float64 {
		var mass, sum float64
		for angle := 0.0005; angle < 2*math.Pi; angle += 0.001 {
			s, c := math.Sincos(angle)
			w := math.Exp(m.Target().Prior.(*sphmc.ACG).LogDensity([]float64{c, s}))
			for _, y := range onAxis(m, data) {
				w *= math.Pow(max(0, c+s*math.Sqrt2*math.Cos(math.Pi*y)), power)
			}
			below := half + 2*math.Sqrt2*c*s*math.Sin(math.Pi*half)/math.Pi + s*s*math.Sin(2*math.Pi*half)/(2*math.Pi)
			mass, sum = mass+w, sum+w*below
		}
		return sum / mass
	}
	e, err := m.Estimate(t.Context(), nil, sphmc.Settings{Chains: 2, Warmup: 1000, Draws: 10_000})
	if err != nil {
		t.Fatal(err)
	}
	p, err := e.Probability(math.Inf(-1), 0.5)
	if want := mean(2); err != nil || !p.Reliable || !(math.Abs(p.Mean-want) < 4*p.MCSE) {
		t.Errorf("got %+v, %v; want %v", p, err, want)
	}
	if wrong := mean(1); math.Abs(p.Mean-wrong) < 4*p.MCSE {
		t.Errorf("%v ± %v cannot be told from %v, the mean with g for the density", p.Mean, p.MCSE, wrong)
	}
	briefly(t, mustNew(t, data, Options{}))
}

func TestQuantiles(t *testing.T) {
	const n = 1000
	e := briefly(t, mustNew(t, simulate(n, 3, normal), Options{}))
	for _, p := range []float64{0.05, 0.5} {
		// The standard errors are those of the normal fit's quantile, and of the sample's.
		z := distuv.UnitNormal.Quantile(p)
		least, most := math.Sqrt((1+z*z/2)/n), math.Sqrt(p*(1-p)/n)/distuv.UnitNormal.Prob(z)
		q, err := e.Quantile(p)
		if err != nil || !q.Reliable || !(math.Abs(q.Mean-z) < 4*q.SD) || q.SD < 0.85*least || q.SD > 1.15*most {
			t.Errorf("quantile %v is %+v, %v; want %v, with an SD from %v to %v", p, q, err, z, least, most)
		}
		// P(quantile ≤ y) = P(F(y) ≥ p), so the two credible intervals must meet.
		if below, _ := e.Probability(math.Inf(-1), q.Upper); !(math.Abs(below.Lower-p) < below.SD/20) {
			t.Errorf("up to %v the probability is at least %v, want %v", q.Upper, below.Lower, p)
		}
	}
	if q, err := e.Quantile(0.9999); err != nil || q.Reliable {
		t.Errorf("a quantile beyond the data is %+v, %v", q, err)
	}
	if _, err := e.Quantile(1); err == nil {
		t.Error("the quantile at 1 is accepted")
	}
}

func TestPeriodic(t *testing.T) {
	truth := distuv.Normal{Mu: 5, Sigma: 20}
	data := rounded(simulate(2000, 1, func(r *rand.Rand) float64 { return truth.Quantile(r.Float64()) }), 10)
	e := briefly(t, mustNew(t, data, Options{Domain: [2]float64{0, 360}, Periodic: true}))
	checkCurve(t, e, 0, 360, func(y float64) float64 { return truth.Prob(y) + truth.Prob(y-360) })
	if first, last := e.Density[0], e.Density[len(e.Density)-1]; math.Abs(first/last-1) > 1e-9 {
		t.Errorf("the density is %v at 0 and %v at 360", first, last)
	}
	for _, arc := range [][2]float64{{345, 15}, {-15, 15}, {345, 375}} {
		if p, err := e.Probability(arc[0], arc[1]); err != nil || !(math.Abs(p.Mean-truth.CDF(15)+truth.CDF(-15)) < 4*p.SD) {
			t.Errorf("%v: %+v, %v", arc, p, err)
		}
	}
}

func TestWeights(t *testing.T) {
	// These importance weights move a normal density by 0.5.
	data := simulate(4000, 1, normal)
	var weights []float64
	for _, y := range data {
		weights = append(weights, 1e6*math.Exp(y/2))
	}
	m, err := NewWeighted(data, weights, Options{})
	if err != nil {
		t.Fatal(err)
	}
	e := briefly(t, m)
	checkCurve(t, e, -2, 3, distuv.Normal{Mu: 0.5, Sigma: 1}.Prob)
	// The weighted share of a half has a standard error of √(e^¼/4n).
	if p, _ := e.Probability(0.5, math.Inf(1)); p.SD < 0.8*math.Sqrt(math.Exp(0.25)/16_000) || !(math.Abs(p.Mean-0.5) < 4*p.SD) {
		t.Errorf("the upper half has %+v", p)
	}
}

func TestCutCellsAreNoted(t *testing.T) {
	e := briefly(t, mustNew(t, rounded(simulate(1000, 1, func(r *rand.Rand) float64 { return 9 + 2*r.NormFloat64() }), 1), Options{}))
	cut, _ := e.Probability(8, 10)
	whole, _ := e.Probability(7.5, 10.5)
	if len(cut.Notes) != 1 || !strings.HasSuffix(cut.Notes[0], "7.5,10.5") || whole.Notes != nil {
		t.Errorf("the notes are %q and %q", cut.Notes, whole.Notes)
	}
}

func TestVerdict(t *testing.T) {
	data := simulate(1000, 1, func(r *rand.Rand) float64 { return r.NormFloat64() + 10*float64(r.IntN(3)) })
	for phrase, c := range map[string]struct{ dim, draws int }{"does not fit": {4, 2000}, "density at": {0, 20}} {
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
