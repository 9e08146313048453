package targets

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// A law can be drawn from, and has a normalised density with respect to surface
// measure, or to Lebesgue measure under a Gaussian prior.
type law interface {
	Rand(rng *rand.Rand) []float64
	LogDensity(x []float64) float64
}

func priorOf(c Case) law {
	if prior, ok := c.Target.Prior.(law); ok {
		return prior
	}
	if c.Name == "label-switching-3" {
		return normal{labelVariance, labelVariance, labelVariance}
	}
	return normal(decaying(c.Target.Prior.Dim()))
}

// normal is N(0, diag(variances)).
type normal []float64

func (variances normal) Rand(rng *rand.Rand) []float64 {
	x := make([]float64, len(variances))
	for i, v := range variances {
		x[i] = math.Sqrt(v) * rng.NormFloat64()
	}
	return x
}

func (variances normal) LogDensity(x []float64) (sum float64) {
	for i, v := range variances {
		sum -= (x[i]*x[i]/v + math.Log(2*math.Pi*v)) / 2
	}
	return sum
}

// An evaluator computes a target's functions of x. It holds scratch space.
type evaluator struct {
	sphmc.Target
	matrix  *simd.Matrix
	u, grad []float64
}

func newEvaluator(t sphmc.Target) *evaluator {
	e := &evaluator{Target: t}
	if t.Map != nil {
		rows, cols := t.Map.Dims()
		e.matrix = simd.NewMatrix(rows, cols, mat.DenseCopyOf(t.Map).RawMatrix().Data)
		e.u, e.grad = make([]float64, rows), make([]float64, rows)
	}
	return e
}

// image returns Map·x, which is valid until the next call.
func (e *evaluator) image(x []float64) []float64 {
	if e.matrix == nil {
		return x
	}
	e.matrix.MulVec(e.u, x)
	return e.u
}

func (e *evaluator) phi(x []float64) float64 { return e.Potential(e.image(x)) }

// descend follows the gradient of Φ from x in steps of at most 0.05, short
// enough to stay in one basin.
func (e *evaluator) descend(x []float64) []float64 {
	_, ambient := e.Prior.(*sphmc.Gaussian)
	x, y, g := scaled(1, x), make([]float64, len(x)), make([]float64, len(x))
	phi := e.phi(x)
	for step, n := 0.05, 0; step > 1e-4 && n < 2000; n++ {
		if e.matrix == nil {
			e.Gradient(g, x)
		} else {
			e.Gradient(e.grad, e.image(x))
			e.matrix.MulTransVec(g, e.grad)
		}
		if !ambient {
			floats.AddScaled(g, -floats.Dot(g, x), x)
		}
		floats.AddScaledTo(y, x, -step, normalise(g))
		if !ambient {
			normalise(y)
		}
		if next := e.phi(y); next < phi {
			x, y, phi = y, x, next
		} else {
			step /= 2
		}
	}
	return x
}

// A tally holds the sums of self-normalised importance sampling, with the
// weights divided by exp(shift).
type tally struct {
	shift, w, ww       float64
	wf, wff, wwf, wwff [5]float64
}

func newTally() *tally { return &tally{shift: -math.MaxFloat64} }

func (t *tally) add(c *Case, logWeight float64, x, u []float64) {
	if logWeight < t.shift-40 {
		return
	}
	if logWeight > t.shift {
		s := math.Exp(t.shift - logWeight)
		t.shift, t.w, t.ww = logWeight, t.w*s, t.ww*s*s
		floats.Scale(s, t.wf[:])
		floats.Scale(s, t.wff[:])
		floats.Scale(s*s, t.wwf[:])
		floats.Scale(s*s, t.wwff[:])
	}
	w := math.Exp(logWeight - t.shift)
	t.w, t.ww = t.w+w, t.ww+w*w
	for i, o := range c.Observe {
		at := x
		if o.Mapped {
			at = u
		}
		f := o.Func(at)
		t.wf[i] += w * f
		t.wff[i] += w * f * f
		t.wwf[i] += w * w * f
		t.wwff[i] += w * w * f * f
	}
}

func (t *tally) ess() float64 { return t.w * t.w / t.ww }

func (t *tally) logZ(draws int) estimate {
	n := float64(draws)
	return estimate{t.shift + math.Log(t.w/n), math.Sqrt(max(0, 1/t.ess()-1/n))}
}

// mean has the delta-method standard error √Σw²(f − mean)²/Σw.
func (t *tally) mean(i int) estimate {
	m := t.wf[i] / t.w
	return estimate{m, math.Sqrt(max(0, t.wwff[i]-2*m*t.wwf[i]+m*m*t.ww)) / t.w}
}

func (t *tally) sd(i int) float64 {
	m := t.wf[i] / t.w
	return math.Sqrt(t.wff[i]/t.w - m*m)
}

// importance weighs draws from q. Of the case it uses only Target and Observe.
func importance(c Case, q law, draws int, rng *rand.Rand) *tally {
	e, prior, t := newEvaluator(c.Target), priorOf(c), newTally()
	for range draws {
		x := q.Rand(rng)
		u := e.image(x)
		t.add(&c, prior.LogDensity(x)-e.Potential(u)-q.LogDensity(x), x, u)
	}
	return t
}
