package family

import (
	"math"
	"math/rand/v2"

	g "github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/internal/special"
)

// ofConcentration applies a function that returns its slope too.
func ofConcentration(kappa *node, f func(kappa float64) (value, slope float64)) *node {
	return g.Map("the normalising constant", func(x, slope []float64) float64 {
		value, derivative := f(x[0])
		if len(slope) > 0 {
			slope[0] = derivative
		}
		return value
	}, kappa)
}

// fisher returns κ·(cos − 1) less the logarithm of its integral over the sphere in d
// dimensions, as a function of the cosines, and the mean cosine.
func fisher(d int, kappa *node) (logDensity func(cos *node) *node, resultant *node) {
	mass := special.NewSphereMass(d)
	logMass := func(kappa float64) (_, _ float64) { return mass.Log(math.Abs(kappa)) } // a check refuses the negative
	return func(cos *node) *node {
			return g.Sub(g.Mul(g.Affine(cos, 1, -1), kappa), ofConcentration(kappa, logMass))
		},
		ofConcentration(kappa, func(kappa float64) (_, _ float64) {
			_, slope := logMass(kappa)
			return 1 + slope, math.NaN()
		})
}

// drawFisherGap returns 1 − cos of the angle from the mean (Wood 1994).
func drawFisherGap(d, kappa float64, rng *rand.Rand) float64 {
	half := (d - 1) / 2
	b := half / (kappa + math.Hypot(kappa, half))
	for b > 0 {
		z := 1 / (1 + math.Exp(logitBeta.draw(half, half, rng)))
		gap, best := 2*b*z/(1-(1-b)*z), 2*b/(1+b)
		if kappa*(best-gap)+2*half*math.Log((best+gap-best*gap)/(best*(2-best))) >= -rng.ExpFloat64() {
			return gap
		}
	}
	return 0
}

// drawWatsonGap does so by rejection from an angular central Gaussian (Kent, Ganeiber and Mardia 2018).
func drawWatsonGap(d, kappa float64, rng *rand.Rand) float64 {
	along, across := max(0, -kappa), max(0, kappa) // the eigenvalues of the Bingham matrix
	lo, hi := 1.0, d
	for range 30 {
		if b := (lo + hi) / 2; 1/(b+2*along)+(d-1)/(b+2*across) > 1 {
			lo = b
		} else {
			hi = b
		}
	}
	for b := hi; math.Abs(kappa) < inf; {
		u, rest := rng.NormFloat64()/math.Sqrt(b+2*along), 2*math.Exp(drawLogGamma((d-1)/2, rng))/(b+2*across)
		sine := rest / (u*u + rest) // squared
		if q := along*(1-sine) + across*sine; -q+(d-b)/2+d/2*math.Log((b+2*q)/d) >= -rng.ExpFloat64() {
			return 1 - math.Copysign(math.Sqrt(1-sine), u)
		}
	}
	return math.NaN()
}

// about returns a family of directions that is symmetric about the axis: a vector, or
// a matrix with one in each row. Its length does not matter.
func about(name string, axis *node, kappa parameter, drawGap func(d, kappa float64, rng *rand.Rand) float64) (d *Distribution, unit *node, cosines func(y *node) *node) {
	d = begin(name, finite)
	if d.check = finite.check(name+"'s direction", axis); axis.Cols == 1 {
		axis = g.Transpose(axis)
	}
	if d.Directions, d.Rows, d.Cols = true, axis.Rows, axis.Cols; d.Cols < 2 {
		g.Fail("%s's direction needs at least 2 coordinates", name)
	}
	if axis.Value != nil {
		positive.check("the length of "+name+"'s direction", g.RowSums(g.Square(axis)))
	}
	d.include(kappa)
	unit = g.Unit(axis)
	d.draw = func(rows, cols int) *node {
		return g.Random(rows, cols, func(row, x []float64, rng *rand.Rand) {
			mean, gap := x[:cols], drawGap(float64(cols), x[cols], rng)
			for i := range row {
				row[i] = rng.NormFloat64()
			}
			simd.Combine(row, 1, row, -simd.Dot(row, mean), mean)
			simd.Combine(row, math.Sqrt(gap*(2-gap)/simd.Dot(row, row)), row, 1-gap, mean)
		}, unit, kappa.value)
	}
	return d, unit, func(y *node) *node {
		if y = unitRows(y); unit.Rows == 1 {
			return g.Times(y, g.Transpose(unit))
		}
		return g.RowSums(g.Mul(y, unit))
	}
}

// scaleRows multiplies each row of x by an entry of a. Either may have a single row.
func scaleRows(x, a *node) *node {
	if a.Len() == 1 {
		return g.Mul(x, a)
	}
	return g.Mul(tile(x, a.Rows), g.Repeat(a, x.Cols))
}

// VonMisesFisher has a density proportional to exp(κ·μᵀy) with respect to surface measure.
func VonMisesFisher(mean, kappa *node) *Distribution {
	d, unit, cosines := about("VonMisesFisher", mean, parameter{"concentration", kappa, nonNegative}, drawFisherGap)
	logDensity, resultant := fisher(d.Cols, kappa)
	d.logDensity = func(y *node) *node { return logDensity(cosines(y)) }
	d.mean = func() *node { return scaleRows(unit, resultant) }
	return d
}

// Watson has a density proportional to exp(κ·(μᵀy)²). Its mean is zero, so the axis stands in for that.
func Watson(axis, kappa *node) *Distribution {
	d, unit, cosines := about("Watson", axis, parameter{"concentration", kappa, finite}, drawWatsonGap)
	half := float64(d.Cols) / 2
	logMass := ofConcentration(kappa, func(kappa float64) (_, _ float64) {
		value, slope := special.LogKummer(0.5, half, kappa)
		if kappa >= 0 {
			value, slope = value+kappa, slope+1
		}
		return value + LogArea(2*half), slope
	})
	d.logDensity = func(y *node) *node { return g.Sub(g.Mul(g.Square(cosines(y)), kappa), logMass) }
	d.mean = func() *node { return unit }
	return d
}

// LogArea returns that of the unit sphere in d dimensions.
func LogArea(d float64) float64 { return math.Ln2 + d/2*math.Log(math.Pi) - special.LogGamma(d/2) }

// VonMises has a density proportional to exp(κ·cos(y − mean)), in radians.
func VonMises(mean, kappa *node) *Distribution {
	const reach = 2*math.Pi + 0.01 // as printed with two decimals
	radians := Domain{Lo: -reach, Hi: reach, must: "be in radians, from −2π to 2π"}
	d := begin("VonMises", radians, parameter{"mean", mean, finite}, parameter{"concentration", kappa, nonNegative})
	logDensity, resultant := fisher(2, kappa)
	d.Period = 2 * math.Pi
	d.logDensity = func(y *node) *node {
		if mean.Len() > 1 {
			return logDensity(g.Cos(g.Sub(y, mean)))
		}
		return logDensity(g.Add(g.Mul(g.Cos(y), g.Cos(mean)), g.Mul(g.Sin(y), g.Sin(mean)))) // in which the data's part is known
	}
	d.mean = func() *node {
		return g.Columns(g.Concat(g.Mul(g.Cos(mean), resultant)), g.Concat(g.Mul(g.Sin(mean), resultant)))
	}
	d.draw = func(rows, cols int) *node {
		return random(rows, cols, func(x []float64, rng *rand.Rand) float64 {
			turn := 2 * math.Asin(math.Sqrt(drawFisherGap(2, x[1], rng)/2))
			return math.Remainder(x[0]+math.Copysign(turn, rng.Float64()-0.5), 2*math.Pi)
		}, mean, kappa)
	}
	return d
}

// ACG is the law of X/‖X‖ for X ~ N(0, diag(variances)). Its mean is zero.
func ACG(variances *node) *Distribution {
	d, dim := begin("ACG", finite), variances.Rows
	if variances.Cols > 1 || dim < 2 {
		g.Fail("ACG needs a vector of at least 2 variances, and has %s", variances.Shape())
	}
	d.Directions, d.Cols, d.check, d.SD = true, dim, positive.check("ACG's variance", variances), g.Pow(variances, 0.5)
	d.logDensity = func(y *node) *node {
		form := g.Times(g.Square(unitRows(y)), g.Div(num(1), variances))
		return g.Sub(g.Affine(g.Log(form), -float64(dim)/2, -LogArea(float64(dim))), g.Sum(g.Log(d.SD)))
	}
	d.mean = func() *node { return g.Fill(num(0), 1, dim) }
	d.draw = func(rows, cols int) *node { return g.Unit(g.Mul(normals(rows, cols), tile(g.Transpose(d.SD), rows))) }
	return d
}

// unitRows normalises directions. Known ones must have length 1 already, as if printed with two decimals.
func unitRows(y *node) *node {
	const tolerance = 0.01
	if y.Value != nil {
		g.Check(g.Pow(g.RowSums(g.Square(y)), 0.5), 1-tolerance, 1+tolerance, "the length of a direction", "be 1")
	}
	return g.Unit(y)
}
