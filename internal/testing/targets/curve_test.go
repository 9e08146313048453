package targets

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/internal/quadrature"
	"github.com/spheremc/spheremc/sphmc"
)

// tubes has a density proportional to Σⱼ exp(κ·cos of the distance to arc j), of
// which the target is the largest term. Each term is a tube along the arc and
// half a von Mises–Fisher law beyond each end.
type tubes struct {
	curve
	ends       []*sphmc.FisherBingham
	cumulative []float64 // the mass of each arc, in units of one whole vMF law
	logNorm    float64
}

func newTubes(c curve) tubes {
	d, t := len(c.knots[0]), tubes{curve: c}
	for _, knot := range c.knots {
		t.ends = append(t.ends, must(sphmc.NewVonMisesFisher(knot, curveKappa)))
	}
	// At distance θ from a great circle, the area per unit length is cos θ·sinᵈ⁻³θ·area(d−2).
	section := zonal(d-1, func(cos float64) float64 { return -curveKappa*cos - math.Log(max(cos, 0)) })
	logEnd := logVMF(d, curveKappa) + logArea(d)
	perLength, total := math.Exp(section.logZ+logArea(d-1)-logEnd), 0.0
	for _, cos := range c.cos {
		total += 1 + perLength*math.Acos(cos)
		t.cumulative = append(t.cumulative, total)
	}
	t.logNorm = logEnd + math.Log(total)
	return t
}

func (t tubes) Rand(rng *rand.Rand) []float64 {
	pick := rng.Float64() * t.cumulative[len(t.cos)-1]
	j, _ := slices.BinarySearch(t.cumulative, pick)
	from, to, end := t.knots[j], t.knots[j+1], t.ends[j]
	part, d := t.cumulative[j]-pick, len(from)
	if part < 0.5 {
		from, to, end = to, from, t.ends[j+1]
	}
	forward := normalise(floats.AddScaledTo(make([]float64, d), to, -t.cos[j], from))
	if part < 1 {
		x := end.Rand(rng)
		floats.AddScaled(x, -2*max(0, floats.Dot(x, forward)), forward)
		return x
	}
	// s = sin²θ has density ∝ s^(d/2−2)·exp(κ√(1−s)), and √(1−s) ≤ 1 − s/2.
	for {
		s := distuv.Gamma{Alpha: float64(d-2) / 2, Beta: curveKappa / 2, Src: rng}.Rand()
		if r := math.Sqrt(1 - s); rng.ExpFloat64() > curveKappa*(1-s/2-r) {
			sin, cos := math.Sincos(rng.Float64() * math.Acos(t.cos[j]))
			x := scaled(math.Sqrt(s), perpendicular(d, rng, from, forward))
			floats.AddScaled(x, r*cos, from)
			floats.AddScaled(x, r*sin, forward)
			return x
		}
	}
}

func (t tubes) LogDensity(x []float64) float64 {
	u, logs := make([]float64, len(t.knots)), make([]float64, len(t.cos))
	for j, knot := range t.knots {
		u[j] = floats.Dot(knot, x)
	}
	for j := range logs {
		cos, _, _ := t.toArc(j, u)
		logs[j] = curveKappa * cos
	}
	return floats.LogSumExp(logs) - t.logNorm
}

// On S², a lattice can check the method behind the curves' stored answers.
func TestTubesMatchQuadrature(t *testing.T) {
	const draws = 50_000
	c := nearCurve(3, make([]estimate, 4))
	got, e := importance(c, newTubes(newCurve(3)), draws, seeded(1)), newEvaluator(c.Target)
	mean, _ := quadrature.Moments(100_000, func(x []float64) (float64, float64) { return -e.phi(x) - curveKappa, x[0] })
	agree(t, "x[1]", got.mean(0), estimate{mean, 1e-4})
	z, _ := quadrature.Moments(100_000, func(x []float64) (float64, float64) { return 0, math.Exp(-e.phi(x) - curveKappa) })
	agree(t, "log Z", got.logZ(draws), estimate{math.Log(z) + curveKappa, 1e-4})
}

func TestCurvePotentialMatchesSearch(t *testing.T) {
	c, rng := newCurve(12), seeded(1)
	e := newEvaluator(c.target())
	for range 20 {
		x, best := normalise(normals(12, rng)), -1.0
		for j := range c.cos {
			for s := 0.0; s <= 1; s += 1.0 / 512 {
				y := scaled(1-s, c.knots[j])
				floats.AddScaled(y, s, c.knots[j+1])
				best = max(best, floats.Dot(x, normalise(y)))
			}
		}
		agree(t, "the cosine", estimate{-e.phi(x) / curveKappa, 0}, estimate{best, 1e-6})
	}
}
