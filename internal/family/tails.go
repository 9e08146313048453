package family

import (
	"math"
	"math/rand/v2"

	g "github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/special"
)

// A link takes a family's values to the scale of its law, and back.
type link struct{ to, from func(*node) *node }

var (
	identity = link{func(y *node) *node { return y }, func(t *node) *node { return t }}
	logLink  = link{func(y *node) *node { return g.Log(g.Max(y, num(0))) }, g.Exp}
	logit    = link{func(y *node) *node { return g.Sub(logLink.to(y), logLink.to(complement(y))) }, g.Logistic}
)

func complement(p *node) *node { return g.Affine(p, -1, 1) }

// The arguments of the entrywise functions below.
const (
	atLo = iota
	atHi
	atLocation
	atScale
	atA
	atB
	atZ
)

// derive gives d its tails and draws, as those of link.from(location + scale·T) for T of a law.
func (d *Distribution) derive(l *law, f link, location, scale *node, shapes ...*node) *Distribution {
	shapes = append(shapes, num(1), num(1))[:2]
	place := func(t *node) *node { return f.from(g.Add(g.Mul(t, scale), location)) }
	fixed := shapes[0].Value != nil && shapes[1].Value != nil
	if !fixed && l.near != nil {
		d.near = func(z *node) (values, term *node) {
			t, term := l.near(z, shapes[0], shapes[1])
			return place(t), term
		}
	}
	d.logProbability = func(lo, hi *node) *node {
		return g.Map("the probability of an interval", l.logProbability, f.to(lo), f.to(hi), location, scale, shapes[0], shapes[1])
	}
	d.quantile = func(z, lo, hi *node) *node {
		switch {
		case lo.Hi > -inf || hi.Lo < inf:
			return f.from(g.Map("the quantile", l.transport, f.to(lo), f.to(hi), location, scale, shapes[0], shapes[1], z))
		case l == &normal: // which is what leaves a hierarchy non-centred, and linear
			return place(z)
		case shapes[0].Len()*shapes[1].Len() == 1 && fixed && z.Value == nil:
			return place(g.Map("the quantile", l.tabulated(shapes[0].Value[0], shapes[1].Value[0]), z))
		}
		return place(g.Map("the quantile", l.transport, lo, hi, num(0), num(1), shapes[0], shapes[1], z))
	}
	d.draw = func(rows, cols int) *node {
		if l.draw == nil {
			return d.quantile(normals(rows, cols), num(-inf), num(inf))
		}
		return place(random(rows, cols, func(x []float64, rng *rand.Rand) float64 { return l.draw(x[0], x[1], rng) }, shapes[0], shapes[1]))
	}
	return d
}

// An interval is one on the scale of a law.
type interval struct {
	lo, hi       float64
	below, above float64 // the log-probabilities on either side
	logP         float64
}

func (l *law) interval(x []float64) interval {
	v := interval{lo: (x[atLo] - x[atLocation]) / x[atScale], hi: (x[atHi] - x[atLocation]) / x[atScale]}
	if l.logDensity == nil {
		v.lo = math.Ceil(v.lo) - 1
	}
	lo, hi := l.tailsAt(v.lo, x[atA], x[atB]), l.tailsAt(v.hi, x[atA], x[atB])
	if v.below, v.above = lo.Below, hi.Above; lo.Above < lo.Below {
		lo, hi = hi.Mirror(), lo.Mirror()
	}
	switch v.logP = hi.Below; {
	case lo.Below >= hi.Below:
		v.logP = -inf
	case lo.Below != -inf:
		v.logP += special.Log1mExp(lo.Below - hi.Below)
	}
	return v
}

// ratio returns the density at t over exp(logUnit).
func (l *law) ratio(t float64, x []float64, logUnit float64) float64 {
	if math.IsInf(t, 0) || l.logDensity == nil {
		return 0
	}
	return math.Exp(l.logDensity(t, x[atA], x[atB]) - logUnit)
}

func times(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a * b
}

// shapeSlopes differentiates f in the unknown shapes by central differences, which
// are good to about 1e-9. The derivatives of the incomplete functions have no closed form.
func shapeSlopes(f g.Scalar, x, slope []float64) {
	for _, i := range [...]int{atA, atB} {
		if shape := x[i]; math.IsNaN(slope[i]) {
			h := 1e-5 * min(shape, math.Sqrt(shape))
			x[i] = shape + h
			ahead := f(x, nil)
			x[i] = shape - h
			slope[i], x[i] = (ahead-f(x, nil))/(2*h), shape
		}
	}
}

func (l *law) logProbability(x, slope []float64) float64 {
	v := l.interval(x)
	if len(slope) > 0 {
		lo, hi := -l.ratio(v.lo, x, v.logP)/x[atScale], l.ratio(v.hi, x, v.logP)/x[atScale]
		slope[atLo], slope[atHi], slope[atLocation], slope[atScale] = lo, hi, -lo-hi, -times(lo, v.lo)-times(hi, v.hi)
		shapeSlopes(l.logProbability, x, slope)
	}
	return v.logP
}

// transport solves F(t) = Φ(−z)·F(lo) + Φ(z)·F(hi), and differentiates that
// implicitly (Figurnov, Mohamed and Mnih 2018).
func (l *law) transport(x, slope []float64) float64 {
	z := x[atZ]
	v, u := l.interval(x), special.NormalTails(z)
	if v.logP == -inf {
		return math.NaN()
	}
	t := l.quantile(tails{Below: special.LogAddExp(v.below, v.logP+u.Below), Above: special.LogAddExp(v.above, v.logP+u.Above)}, x[atA], x[atB])
	if len(slope) > 0 {
		height := l.logDensity(t, x[atA], x[atB])
		lo, hi := l.ratio(v.lo, x, height-u.Above), l.ratio(v.hi, x, height-u.Below)
		slope[atLo], slope[atHi], slope[atLocation], slope[atScale] = lo, hi, 1-lo-hi, t-times(lo, v.lo)-times(hi, v.hi)
		slope[atZ] = x[atScale] * math.Exp(v.logP-z*z/2-special.LogSqrt2Pi-height)
		shapeSlopes(l.transport, x, slope)
	}
	return max(x[atLo], min(x[atHi], x[atLocation]+x[atScale]*t))
}
