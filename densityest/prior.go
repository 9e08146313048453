package densityest

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

// Above this dimension the prior drops its correlations, whose cost is cubic.
const maxDenseDim = 512

// prior returns ACG(ccᵀ + κD/(4n)), where c is the pilot's direction and D the
// covariance of the departures, and a Start that suits it.
func (d *design) prior(b basis, l *likelihood) (*sphmc.ACG, func(*rand.Rand) []float64, error) {
	centre := floats.ScaleTo(make([]float64, b.dim), 1/floats.Norm(d.centre[:b.dim], 2), d.centre[:b.dim])
	spread := d.scale(b.dim) / (4 * d.n)
	variances := make([]float64, b.dim)
	for k := range variances { // a little in every direction keeps the matrix definite
		variances[k] = max(1e-12, spread*(0.0002+0.002*min(1, d.variance[k]))*(2-float64(k)/float64(b.dim)))
	}
	start := d.starts(b, l, centre)
	if b.dim > maxDenseDim {
		for k, c := range centre {
			variances[k] += c*c + spread*d.variance[k]
			for _, v := range d.fitted {
				variances[k] += 30 * spread * v[k] * v[k]
			}
		}
		prior, err := sphmc.NewDiagonalACG(variances)
		return prior, start, err
	}
	t := b.transform(len(d.root))
	columns := slices.Concat(d.refits(b.dim), d.waves(t), d.tails(t))
	factor := mat.NewDense(b.dim, 1+len(columns), nil)
	factor.SetCol(0, settle(centre))
	for i, v := range columns {
		floats.Scale(math.Sqrt(spread), v)
		factor.SetCol(1+i, settle(v))
	}
	var c mat.SymDense
	c.SymOuterK(1, factor)
	for k, v := range variances {
		c.SetSym(k, k, c.At(k, k)+float64(float32(v)))
	}
	prior, err := sphmc.NewACG(&c)
	return prior, start, err
}

// scale returns κ. Under an ACG prior the departures share an unknown scale,
// 1/χ₁, which the data then inform. Its posterior settles near 1 for the D that is
// wanted if κ is 1 + dim − E[δᵀD⁻¹δ], where δ is the departure.
func (d *design) scale(dim int) float64 {
	kappa := 1.0
	for _, v := range d.fitted {
		kappa += floats.Dot(v, v)
	}
	r := d.residual
	for k := 1; k < dim; k++ {
		v := d.variance[k] * r.visible[k]
		kappa += r.free[k] * v / (1 + v) * (1 - r.z[k]*r.z[k]/(1+v))
	}
	return max(1, kappa)
}

// settle rounds v to 24 bits of its largest entry. The prior's eigenvectors
// magnify the last bits, which differ between processors, and a checkpoint
// would then not move from one to another.
func settle(v []float64) []float64 {
	_, exponent := math.Frexp(floats.Norm(v, math.Inf(1)))
	rounded := make([]float64, len(v))
	for k := range v {
		rounded[k] = math.Ldexp(math.Round(math.Ldexp(v[k], 24-exponent)), exponent-24)
	}
	return rounded
}

// starts scatters chains about the pilot, twice as widely as the posterior. The
// constant term is raised to make g positive at the data.
func (d *design) starts(b basis, l *likelihood, centre []float64) func(*rand.Rand) []float64 {
	return func(rng *rand.Rand) []float64 {
		x, noise := make([]float64, b.dim), 1/math.Sqrt(d.n)
		for k, c := range centre {
			x[k] = c + noise*math.Sqrt(d.variance[k]/(1+d.variance[k]))*rng.NormFloat64()
		}
		for _, v := range d.fitted {
			floats.AddScaled(x, noise*rng.NormFloat64(), v[:b.dim])
		}
		x[0] += max(0, noise/2-l.lowest(b.transform(l.nodes).values(x)))
		return x
	}
}
