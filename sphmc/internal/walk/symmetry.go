package walk

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
)

// A Symmetry is a group of changes of sign in z, all of which keep the prior.
type Symmetry struct {
	Whole bool  // x → −x
	Axes  []int // each of these coordinates on its own, in increasing order
	From  int   // the first coordinate of x, after the parameters
}

// Trivial reports whether the group changes nothing.
func (g Symmetry) Trivial() bool { return !g.Whole && len(g.Axes) == 0 }

// LogOrder returns the logarithm of the number of images of a point.
func (g Symmetry) LogOrder() float64 {
	n := len(g.Axes)
	if g.Whole {
		n++
	}
	return float64(n) * math.Ln2
}

// Union returns the group that g and h generate.
func (g Symmetry) Union(h Symmetry) Symmetry {
	axes := slices.Concat(g.Axes, h.Axes)
	slices.Sort(axes)
	return Symmetry{g.Whole || h.Whole, slices.Compact(axes), max(g.From, h.From)}
}

// Transfer saves or loads the group.
func (g *Symmetry) Transfer(f *binfile.Codec) {
	f.Bool(&g.Whole)
	f.Ints(&g.Axes)
	f.Int(&g.From)
}

func (g Symmetry) turn(z []float64, sign float64) { simd.Scale(z[g.From:], sign, z[g.From:]) }

// Scramble replaces z with a random one of its images.
func (g Symmetry) Scramble(z []float64, rng *rand.Rand) {
	if g.Whole && rng.Uint64()&1 == 1 {
		g.turn(z, -1)
	}
	for _, i := range g.Axes {
		if rng.Uint64()&1 == 1 {
			z[i] = -z[i]
		}
	}
}

// Inner returns the largest weighted inner product of y with an image of z, and
// the sign that this image gives to the coordinates that are not among the axes.
func (g Symmetry) Inner(z, y, weights []float64) (inner, sign float64) {
	_, rest := simd.Dots(z, y, weights)
	for _, i := range g.Axes {
		term := weights[i] * z[i] * y[i]
		rest, inner = rest-term, inner+math.Abs(term)
	}
	if g.Whole && rest < 0 {
		return inner - rest, -1
	}
	return inner + rest, 1
}

// Align replaces z with its image nearest to y.
func (g Symmetry) Align(z, y, weights []float64) {
	_, sign := g.Inner(z, y, weights)
	g.turn(z, sign)
	for _, i := range g.Axes {
		z[i] = math.Copysign(z[i], y[i])
	}
}

// flipToPositive reports whether any of the axes was negative.
func flipToPositive(z []float64, axes []int) (flipped bool) {
	for _, i := range axes {
		if z[i] < 0 {
			z[i], flipped = -z[i], true
		}
	}
	return flipped
}
