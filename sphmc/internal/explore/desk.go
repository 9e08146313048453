package explore

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// A desk has the scratch space to examine single points of the posterior.
type desk struct {
	*space.Space
	e          *Explorer
	phi        *space.Potential
	rng        *rand.Rand
	evals      int     // that quenches have taken
	steepening float64 // of the squared slope, over the last descent
	secants    []secant
	pull       float64 // ν of the height
	prior      space.Reference
	a, b, y    space.Point
}

func (e *Explorer) newDesk(phi *space.Potential) *desk {
	d := &desk{Space: e.Space, e: e, phi: phi, a: e.NewPoint(0), b: e.NewPoint(0), y: e.NewPoint(0)}
	d.pull = d.fullPull()
	return d
}

func (d *desk) reseed(stream int) {
	source := space.Generator(d.e.Seed, space.DeskStream, stream, 0)
	d.rng = rand.New(&source)
}

// place sets p to z, and returns its height.
func (d *desk) place(p *space.Point, z []float64) float64 {
	copy(d.Z(p), z)
	d.Refresh(p, &d.prior)
	return d.height(p)
}

// drawFinite sets p to a draw from the prior at which the potential is finite,
// and reports whether a few tries found one.
func (d *desk) drawFinite(p *space.Point) bool {
	const tries = 8
	for range tries {
		if d.Load(p, d.e.Draw(d.rng), &d.prior); numeric.Finite(d.height(p)) {
			return true
		}
	}
	return false
}

// lift gives p the typical radius.
func (d *desk) lift(p *space.Point) {
	if !d.Ambient {
		d.Rescale(p, math.Sqrt(float64(d.Cov.Dim())/d.RR(p)), &d.prior, nil)
	}
}

// keep returns a copy of p's z, scaled on the sphere so that ‖x‖ = 1.
func (d *desk) keep(p *space.Point) []float64 {
	z := slices.Clone(d.Z(p))
	if !d.Ambient {
		x := z[len(d.Scalars):]
		simd.Scale(x, d.Unit(p), x)
	}
	return z
}

// ridge is how far a path must rise above both its ends to part them.
const ridge = 1

// parted reports whether a ridge crosses the straight path between two peaks.
func (d *desk) parted(p, q *peak) bool {
	if p.height > q.height {
		p, q = q, p
	}
	copy(d.Z(&d.a), p.z)
	copy(d.Z(&d.b), q.z)
	d.e.symmetry.Align(d.Z(&d.b), p.z, d.Lambda)
	if inner, _ := d.e.symmetry.Inner(q.z, p.z, d.Lambda); !d.Ambient && len(d.Scalars) == 0 && inner > 1-1e-8 {
		return false
	}
	d.Refresh(&d.a, &d.prior)
	d.Refresh(&d.b, &d.prior)
	// The ridge about a shallow peak on the flank of a deeper one is close to the former.
	for _, t := range []float64{0.5, 0.75, 0.25, 0.9} {
		if d.Combine(&d.y, 1-t, &d.a, t, &d.b); d.height(&d.y) > q.height+ridge {
			return true
		}
	}
	return false
}

func (d *desk) potentialAt(z []float64) float64 {
	d.place(&d.a, z)
	return d.a.Phi
}
