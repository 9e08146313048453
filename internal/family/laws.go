package family

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/internal/special"
)

type tails = special.Tails

// A law is a distribution without location or scale. It has up to two shapes, which
// are positive. Those of positive numbers and proportions are laws of the logarithm
// or the logit, which neither underflow nor round to 1.
type law struct {
	logDensity func(t, a, b float64) float64 // nil for a law of counts
	tails      func(t, a, b float64) tails   // at a finite t
	quantile   func(p tails, a, b float64) float64
	draw       func(a, b float64, rng *rand.Rand) float64 // nil if the quantile is as quick

	// near stands in for a quantile that is dear at unknown shapes. It returns a t that has about
	// the law if z is standard normal, and the term of the log-density that makes that exact.
	near func(z, a, b *node) (t, term *node)
}

func (l *law) tailsAt(t, a, b float64) tails {
	switch t {
	case inf:
		return tails{Above: -inf}
	case -inf:
		return tails{Below: -inf}
	}
	return l.tails(t, a, b)
}

// solve finds the quantile of a law whose density is log-concave, by Newton's
// method on the logarithm of the smaller tail. It starts a few widths from the mode.
func solve(at func(t float64) (_ tails, logDensity float64), p tails, mode, width float64) float64 {
	sign, goal := 1.0, p.Below
	if p.Above < p.Below {
		sign, goal = -1, p.Above
	}
	if goal == -inf {
		return -sign * inf
	}
	t, lo, hi := mode-sign*min(width, 1)*math.Sqrt(min(9, -2*goal-1.3)), -inf, inf
	for range 400 {
		q, logDensity := at(t)
		if sign < 0 {
			q = q.Mirror()
		}
		excess := sign * (q.Below - goal)
		if excess > 0 {
			hi = t
		} else {
			lo = t
		}
		step := -excess * math.Exp(q.Below-logDensity)
		switch {
		case math.Abs(excess) < 1e-8: // so the step's own error is about 1e-16
			return t + step
		case math.IsNaN(excess) || hi-lo < 1e-15*math.Abs(t):
			return t + 0*excess
		case math.Abs(step) < width && t+step > lo && t+step < hi && math.Abs(q.Below) < 4*math.Abs(goal):
			t += step
		case hi-lo < inf:
			t = (lo + hi) / 2
		default:
			t, width = t-math.Copysign(width, excess), 2*width
		}
	}
	return t
}

var normal = law{
	logDensity: func(t, _, _ float64) float64 { return -t*t/2 - special.LogSqrt2Pi },
	tails:      func(t, _, _ float64) tails { return special.NormalTails(t) },
	quantile:   func(p tails, _, _ float64) float64 { return normalQuantile(p) },
	draw:       func(_, _ float64, rng *rand.Rand) float64 { return rng.NormFloat64() },
}

// underflows is a log-probability beyond which the probability itself cannot be used.
const underflows = -700

func normalQuantile(p tails) float64 {
	switch {
	case p.Above < p.Below:
		return -normalQuantile(p.Mirror())
	case p.Below > underflows:
		return mathext.NormalQuantile(min(1, math.Exp(p.Below)))
	}
	return solve(func(t float64) (tails, float64) { return special.NormalTails(t), -t*t/2 - special.LogSqrt2Pi }, p, -math.Sqrt(-2*p.Below), 1)
}

// student is by way of ν/(ν + T²) ~ Beta(ν/2, ½).
var student = law{
	near: nearStudent,
	logDensity: func(t, nu, _ float64) float64 {
		return (nu+1)/2*special.LogLogistic(math.Log(nu)-2*math.Log(math.Abs(t))) - math.Log(nu)/2 - special.LogBeta(nu/2, 0.5)
	},
	tails: func(t, nu, _ float64) tails {
		p := special.Under(special.BetaTails(nu/2, 0.5, math.Log(nu)-2*math.Log(math.Abs(t))).Below - math.Ln2)
		if t > 0 {
			return p.Mirror()
		}
		return p
	},
	quantile: func(p tails, nu, _ float64) float64 {
		logit := logitBeta.quantile(special.Under(min(0, min(p.Below, p.Above)+math.Ln2)), nu/2, 0.5)
		return math.Copysign(math.Sqrt(nu)*math.Exp(-logit/2), p.Below-p.Above)
	},
	draw: func(nu, _ float64, rng *rand.Rand) float64 {
		return rng.NormFloat64() * math.Exp((math.Log(nu/2)-drawLogGamma(nu/2, rng))/2)
	},
}

var logitBeta = law{
	near:       nearLogitBeta,
	logDensity: func(t, a, b float64) float64 { return special.LogitBetaDensity(a, b, t) },
	tails:      func(t, a, b float64) tails { return special.BetaTails(a, b, t) },
	quantile: func(p tails, a, b float64) float64 {
		at := func(t float64) (tails, float64) { return special.BetaTails(a, b, t), special.LogitBetaDensity(a, b, t) }
		return solve(at, p, math.Log(a/b), math.Sqrt(1/a+1/b))
	},
	draw: func(a, b float64, rng *rand.Rand) float64 { return drawLogGamma(a, rng) - drawLogGamma(b, rng) },
}

var logGamma = law{
	near:       nearLogGamma,
	logDensity: func(t, a, _ float64) float64 { return special.LogGammaDensity(a, t) },
	tails: func(t, a, _ float64) tails {
		if a == 1 && t > -30 {
			return special.Under(-math.Exp(t)).Mirror()
		}
		return special.GammaTails(a, t)
	},
	quantile: func(p tails, a, _ float64) float64 {
		if a == 1 && p.Below > -30 {
			return math.Log(-p.Above)
		}
		return solve(func(t float64) (tails, float64) { return special.GammaTails(a, t), special.LogGammaDensity(a, t) }, p, math.Log(a), 1/math.Sqrt(a))
	},
	draw: func(a, _ float64, rng *rand.Rand) float64 { return drawLogGamma(a, rng) },
}

// drawLogGamma uses Gamma(a) = Gamma(a + 1)·U^(1/a), whose logarithm no small shape underflows.
func drawLogGamma(a float64, rng *rand.Rand) float64 {
	if !(a > 0 && a < inf) {
		return math.Log(a)
	}
	return math.Log(distuv.Gamma{Alpha: a + 1, Beta: 1, Src: rng}.Rand()) - rng.ExpFloat64()/a
}

// flat is so far below zero that, as a logarithm, it leaves a density at the origin unchanged.
const flat = -20

var logHalfNormal = law{
	logDensity: func(t, _, _ float64) float64 { return t - math.Exp(2*t)/2 + math.Ln2 - special.LogSqrt2Pi },
	tails: func(t, _, _ float64) tails {
		switch {
		case t < flat:
			return special.Under(t + math.Ln2 - special.LogSqrt2Pi)
		case t < 0:
			return special.Under(math.Log(math.Erf(math.Exp(t) / math.Sqrt2)))
		}
		return special.Under(math.Ln2 + special.LogNormalCDF(-math.Exp(t))).Mirror()
	},
	quantile: func(p tails, _, _ float64) float64 {
		switch {
		case p.Below < flat:
			return p.Below - math.Ln2 + special.LogSqrt2Pi
		case p.Below < p.Above:
			return math.Log(math.Sqrt2 * math.Erfinv(math.Exp(p.Below)))
		}
		return math.Log(-normalQuantile(tails{Below: p.Above - math.Ln2}))
	},
}

// logHalfCauchy is the hyperbolic secant law, which is symmetric.
var logHalfCauchy = law{
	logDensity: func(t, _, _ float64) float64 {
		return math.Log(2/math.Pi) - math.Abs(t) - math.Log1p(math.Exp(-2*math.Abs(t)))
	},
	tails: func(t, _, _ float64) tails {
		small := -math.Abs(t)
		if small > flat {
			small = math.Log(math.Atan(math.Exp(small)))
		}
		p := special.Under(small + math.Log(2/math.Pi))
		if t > 0 {
			return p.Mirror()
		}
		return p
	},
	quantile: func(p tails, _, _ float64) float64 {
		t := min(p.Below, p.Above) + math.Log(math.Pi/2)
		if t > flat {
			t = math.Log(math.Tan(math.Exp(t)))
		}
		return math.Copysign(t, p.Below-p.Above)
	},
}

var uniform = law{
	logDensity: func(t, _, _ float64) float64 {
		if t < 0 || t > 1 {
			return -inf
		}
		return 0
	},
	tails:    func(t, _, _ float64) tails { return special.Under(math.Log(max(0, min(1, t)))) },
	quantile: func(p tails, _, _ float64) float64 { return math.Exp(p.Below) },
}

// ofCounts takes the tails at a count, which itself lies below.
func ofCounts(at func(k, a, b float64) tails, draw func(a, b float64, rng *rand.Rand) float64) law {
	return law{
		draw: draw,
		tails: func(t, a, b float64) tails {
			if t < 0 {
				return tails{Below: -inf}
			}
			return at(math.Floor(t), a, b)
		},
		quantile: func(p tails, a, b float64) float64 {
			short := func(k float64) bool {
				if p.Above < p.Below {
					return at(k, a, b).Above > p.Above
				}
				return at(k, a, b).Below < p.Below
			}
			lo, hi := -1.0, 0.0
			for hi < 0x1p52 && short(hi) {
				lo, hi = hi, 2*hi+1
			}
			for hi-lo > 1 {
				if mid := math.Floor((lo + hi) / 2); short(mid) {
					lo = mid
				} else {
					hi = mid
				}
			}
			return hi
		},
	}
}

func drawPoisson(mean float64, rng *rand.Rand) float64 {
	if !(mean > 0 && mean < 0x1p40) { // beyond which a count is as good as normal
		return math.Round(mean * (1 + rng.NormFloat64()/math.Sqrt(max(1, mean))))
	}
	return distuv.Poisson{Lambda: mean, Src: rng}.Rand()
}

var (
	poisson = ofCounts(
		func(k, mean, _ float64) tails { return special.GammaTails(k+1, math.Log(mean)).Mirror() },
		func(mean, _ float64, rng *rand.Rand) float64 { return drawPoisson(mean, rng) })

	// The shapes are the number of trials, and the odds.
	binomial = ofCounts(
		func(k, n, odds float64) tails {
			if k >= n {
				return tails{Above: -inf}
			}
			return special.BetaTails(n-k, k+1, -math.Log(odds))
		},
		func(n, odds float64, rng *rand.Rand) float64 {
			if p := 1 / (1 + 1/odds); n > 0 && p > 0 && p < 1 {
				return distuv.Binomial{N: n, P: p, Src: rng}.Rand()
			}
			return n * math.Round(1/(1+1/odds))
		})

	negativeBinomial = ofCounts(
		func(k, mean, shape float64) tails { return special.BetaTails(shape, k+1, math.Log(shape/mean)) },
		func(mean, shape float64, rng *rand.Rand) float64 {
			return drawPoisson(mean/shape*math.Exp(drawLogGamma(shape, rng)), rng)
		})
)
