package line

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
)

// Above this dimension the prior drops its correlations, whose cost is cubic.
const maxDenseDim = 512

// A prior is ACG(ccᵀ + κD/(4n)), where c is the pilot's direction and D the
// covariance of the departures. It also knows where chains should start.
type prior struct {
	// The covariance is kept as its spectrum, since chains are saved in coordinates
	// along the axes, to which another build may give other signs.
	variances []float64
	axes      []float64 // by rows, with one in each column; empty if they are the coordinates

	centre, doubts []float64   // c, and the variance about it in units of the noise
	fitted         [][]float64 // as in a design
	noise          float64     // 1/√n
}

func (d *design) prior(b Basis) (prior, error) {
	centre := floats.ScaleTo(make([]float64, b.Dim), 1/floats.Norm(d.centre[:b.Dim], 2), d.centre[:b.Dim])
	p := prior{centre: centre, doubts: d.variance[:b.Dim], noise: 1 / math.Sqrt(d.n)}
	for _, v := range d.fitted {
		p.fitted = append(p.fitted, v[:b.Dim])
	}
	spread := d.scale(b.Dim) / (4 * d.n)
	variances := make([]float64, b.Dim)
	for k := range variances { // a little in every direction keeps the matrix definite
		variances[k] = max(1e-12, spread*(0.0002+0.002*min(1, d.variance[k]))*(2-float64(k)/float64(b.Dim)))
	}
	if b.Dim > maxDenseDim {
		for k, c := range centre {
			variances[k] += c*c + spread*d.variance[k]
			for _, v := range d.fitted {
				variances[k] += 30 * spread * v[k] * v[k]
			}
		}
		p.variances = variances
		return p, nil
	}
	t := b.Transform(len(d.root))
	columns := slices.Concat(d.refits(b.Dim), d.waves(t), d.tails(t))
	factor := mat.NewDense(b.Dim, 1+len(columns), nil)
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
	variances, axes, err := fitted.Spectrum(&c)
	if p.variances = variances; axes != nil {
		p.axes = axes.RawMatrix().Data
	}
	return p, err
}

func (p *prior) law() (*sphmc.ACG, error) {
	if len(p.axes) == 0 {
		return sphmc.NewDiagonalACG(p.variances)
	}
	law := new(sphmc.ACG)
	return law, fitted.Rotate(law, p.variances, mat.NewDense(len(p.centre), len(p.centre), p.axes))
}

func (p *prior) transfer(c *binfile.Codec) {
	c.Floats(&p.variances, &p.axes, &p.centre, &p.doubts)
	c.Vectors(&p.fitted)
	c.Float(&p.noise)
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

// settle rounds v to 24 bits of its largest entry. A checkpoint that holds no
// model was begun under a prior that was rounded so.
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
func (p *prior) starts(b Basis, l *likelihood) func(*rand.Rand) []float64 {
	return func(rng *rand.Rand) []float64 {
		x := make([]float64, b.Dim)
		for k, c := range p.centre {
			x[k] = c + p.noise*math.Sqrt(p.doubts[k]/(1+p.doubts[k]))*rng.NormFloat64()
		}
		for _, v := range p.fitted {
			floats.AddScaled(x, p.noise*rng.NormFloat64(), v)
		}
		x[0] += max(0, p.noise/2-l.lowest(b.Transform(l.nodes).Values(x)))
		return x
	}
}
