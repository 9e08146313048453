package family

import (
	"math"
	"sync"

	g "github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/special"
)

// A table covers |z| < reach, with so many knots to a unit. Cubics between them are good to about 1e-11.
const reach, knots = 6, 128

// tabulated returns the quantile at Φ(z) for fixed shapes, by Hermite interpolation. Solving for it would take a hundred times as long.
func (l *law) tabulated(a, b float64) g.Scalar {
	exact := func(z float64) (t, slope float64) {
		x, slopes := [...]float64{atLo: -inf, atHi: inf, atScale: 1, atA: a, atB: b, atZ: z}, [atZ + 1]float64{}
		t = l.transport(x[:], slopes[:])
		return t, slopes[atZ]
	}
	table := sync.OnceValue(func() (table [][2]float64) {
		for i := -reach * knots; i <= reach*knots+1; i++ {
			t, slope := exact(float64(i) / knots)
			table = append(table, [2]float64{t, slope / knots})
		}
		return table
	})
	return func(x, slope []float64) float64 {
		var t, dt float64
		if z := x[0]; math.Abs(z) < reach {
			i := int((z + reach) * knots)
			u, p, q := (z+reach)*knots-float64(i), table()[i], table()[i+1]
			square, cube := 3*(q[0]-p[0])-2*p[1]-q[1], 2*(p[0]-q[0])+p[1]+q[1]
			t, dt = p[0]+u*(p[1]+u*(square+u*cube)), knots*(p[1]+u*(2*square+3*u*cube))
		} else {
			t, dt = exact(z)
		}
		if len(slope) > 0 {
			slope[0] = dt
		}
		return t
	}
}

// logMoments returns about the mean and the variance of the logarithm of a Gamma(a, 1) variate.
func logMoments(a *node) (mean, variance *node) {
	inverse, shifted := g.Div(num(1), a), g.Affine(a, 1, 0.5)
	return g.Sub(g.Log(shifted), inverse), g.Add(g.Div(num(1), shifted), g.Square(inverse))
}

// spread returns mean + √variance·z, and the logarithm of its slope.
func spread(z, mean, variance *node) (t, logSlope *node) {
	return g.Add(g.Mul(z, g.Pow(variance, 0.5)), mean), g.Affine(g.Log(variance), 0.5, 0)
}

// correction returns the term that gives z this log-density. At a vast shape the law is normal
// to within 1e-4, and the term would be rounding error, which a search takes for a peak.
func correction(z, logDensity, shape *node) *node {
	const vast = 1e7
	return g.Mul(g.Add(logDensity, g.Affine(g.Square(z), 0.5, special.LogSqrt2Pi)), g.Where(g.Affine(shape, -1, vast), num(1), num(0)))
}

func nearLogGamma(z, a, _ *node) (t, term *node) {
	mean, variance := logMoments(a)
	t, logSlope := spread(z, mean, variance)
	return t, correction(z, g.Add(g.Sub(g.Mul(t, a), g.Exp(t)), g.Sub(logSlope, g.LogGamma(a))), a)
}

func nearLogitBeta(z, a, b *node) (t, term *node) {
	meanA, varianceA := logMoments(a)
	meanB, varianceB := logMoments(b)
	t, logSlope := spread(z, g.Sub(meanA, meanB), g.Add(varianceA, varianceB))
	kernel := g.Add(g.Mul(g.LogLogistic(t), a), g.Mul(g.LogLogistic(g.Neg(t)), b))
	return t, correction(z, g.Add(kernel, g.Sub(logSlope, logBeta(a, b))), g.Min(a, b))
}

// nearStudent uses T = √ν·sinh(w/2), where w is the logit of a Beta(ν/2, ν/2) variate.
func nearStudent(z, nu, _ *node) (t, term *node) {
	half := g.Affine(nu, 0.5, 0)
	w, term := nearLogitBeta(z, half, half)
	return g.Mul(g.Sub(g.Exp(g.Affine(w, 0.5, 0)), g.Exp(g.Affine(w, -0.5, 0))), g.Affine(g.Pow(nu, 0.5), 0.5, 0)), term
}
