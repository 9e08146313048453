package walk

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
)

// A Symmetry is a group of changes of sign and of order in z, all of which keep the prior.
type Symmetry struct {
	Whole bool  // x → −x
	Axes  []int // each of these coordinates on its own, in increasing order
	From  int   // the first coordinate of x, after the parameters

	// Blocks may come in any order, as the components of a mixture do. They are
	// alike in length, and a group that has them is not Whole.
	Blocks [][]int

	// Cones change sign each on its own, as the columns of a frame do. They have none
	// of the Axes, and a group that has them has no Blocks and is not Whole.
	Cones [][]int
}

// Trivial reports whether the group changes nothing.
func (g Symmetry) Trivial() bool { return !g.Whole && !g.Rearranges() }

// Rearranges reports whether it does more than change the sign of x.
func (g Symmetry) Rearranges() bool { return len(g.Axes)+len(g.Blocks)+len(g.Cones) > 0 }

// LogOrder returns the logarithm of the number of images of a point.
func (g Symmetry) LogOrder() float64 {
	n := len(g.Axes) + len(g.Cones)
	if g.Whole {
		n++
	}
	orders, _ := math.Lgamma(float64(len(g.Blocks) + 1))
	return float64(n)*math.Ln2 + orders
}

// Union returns the group that g and h generate.
func (g Symmetry) Union(h Symmetry) Symmetry {
	axes := slices.Concat(g.Axes, h.Axes)
	if len(g.Blocks) == 0 {
		g.Blocks = h.Blocks
	}
	for _, a := range g.Blocks {
		for r, i := range a {
			if slices.ContainsFunc(g.Blocks, func(b []int) bool { return slices.Contains(axes, b[r]) }) {
				axes = append(axes, i)
			}
		}
	}
	slices.Sort(axes)
	cones := slices.SortedFunc(slices.Values(slices.Concat(g.Cones, h.Cones)), slices.Compare)
	return Symmetry{g.Whole || h.Whole, slices.Compact(axes), max(g.From, h.From), g.Blocks, slices.CompactFunc(cones, slices.Equal)}
}

// Transfer saves or loads the group.
func (g *Symmetry) Transfer(f *binfile.Codec) {
	f.Bool(&g.Whole)
	f.Ints(&g.Axes)
	if f.Int(&g.From); f.Version >= 3 {
		for _, lists := range []*[][]int{&g.Blocks, &g.Cones} {
			binfile.Each(f, lists, func(list *[]int, f *binfile.Codec) { f.Ints(list) })
		}
	}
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
	for _, cone := range g.Cones {
		if rng.Uint64()&1 == 1 {
			Flip(z, cone)
		}
	}
	rng.Shuffle(len(g.Blocks), func(a, b int) { g.exchange(z, a, b) })
}

// Inner returns the inner product of y with the nearest image of z. It is weighted
// on x, and plain on the parameters.
func (g Symmetry) Inner(z, y, weights []float64) float64 {
	if len(g.Blocks) > 0 {
		z = slices.Clone(z)
		g.Align(z, y, weights)
	}
	inner, _ := g.signed(z, y, weights)
	return inner + simd.Dot(z[:g.From], y[:g.From])
}

// signed returns the largest weighted inner product of y with z under changes of
// sign, and the sign that this gives to the coordinates that are not among the axes.
func (g Symmetry) signed(z, y, weights []float64) (inner, sign float64) {
	_, rest := simd.Dots(z, y, weights)
	for _, i := range g.Axes {
		term := weights[i] * z[i] * y[i]
		rest, inner = rest-term, inner+math.Abs(term)
	}
	for _, cone := range g.Cones {
		term := coneInner(z, y, weights, cone)
		rest, inner = rest-term, inner+math.Abs(term)
	}
	if g.Whole && rest < 0 {
		return inner - rest, -1
	}
	return inner + rest, 1
}

// Align replaces z with its image beside y.
func (g Symmetry) Align(z, y, weights []float64) {
	_, sign := g.signed(z, y, weights)
	g.turn(z, sign)
	g.orderOf(y).impose(z)
	g.faceCones(z, y, weights)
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

// Flip changes the sign of a cone.
func Flip(z []float64, cone []int) {
	for _, i := range cone {
		z[i] = -z[i]
	}
}

// coneInner takes y to be zero beyond its end.
func coneInner(z, y, weights []float64, cone []int) (sum float64) {
	for _, i := range cone {
		if i < len(y) {
			sum += weights[i] * z[i] * y[i]
		}
	}
	return sum
}

// faceCones turns each cone of z to the side of y's, and reports whether any was not.
func (g Symmetry) faceCones(z, y, weights []float64) (flipped bool) {
	for _, cone := range g.Cones {
		if coneInner(z, y, weights, cone) < 0 {
			Flip(z, cone)
			flipped = true
		}
	}
	return flipped
}
