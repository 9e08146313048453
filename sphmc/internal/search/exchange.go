package search

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

const (
	maxBlocks    = 16  // more are seldom the components of a mixture, and no Gaussian fits their order statistics
	maxExchanged = 256 // the leading coordinates that are tested
)

// A colouring gives each of the leading coordinates a number. Two that a
// permutation may yet exchange have the same.
type colouring []int

func (c colouring) classes() [][]int {
	classes := make([][]int, slices.Max(c)+1)
	for i, colour := range c {
		classes[colour] = append(classes[colour], i)
	}
	return classes
}

// split parts each class by a value of its members.
func (c colouring) split(value func(i int) float64) colouring {
	finer, n := make(colouring, len(c)), 0
	for _, class := range c.classes() {
		var values []float64
		for _, i := range class {
			v := 0.0
			if len(class) > 1 {
				v = value(i)
			}
			j := slices.IndexFunc(values, func(u float64) bool { return numeric.NearlyEqual(u, v) })
			if j < 0 {
				j, values = len(values), append(values, v)
			}
			finer[i] = n + j
		}
		n += len(values)
	}
	return finer
}

// refine splits the classes until the potential tells no two members apart, as
// in the search for a graph's automorphisms (McKay and Piperno 2014). At a point
// that is constant on each class, exchangeable coordinates answer a nudge alike.
func (s *Scout) refine(c colouring) colouring {
	const nudge, confirmations = 0.5, 2
	z := make([]float64, s.Dim())
	for same := 0; same < confirmations && slices.Max(c)+1 < len(c); same++ {
		for _, class := range c.classes() {
			v := s.Rand.NormFloat64()
			for _, i := range class {
				z[i] = v
			}
		}
		finer := c.split(func(i int) float64 {
			copy(s.Z(&s.y), z)
			s.y.Data[i] += nudge
			s.Refresh(&s.y, &s.prior)
			return s.Phi.Try(&s.y)
		})
		if slices.Max(finer) > slices.Max(c) {
			same = -1
		}
		c = finer
	}
	return c
}

// blocksAt returns the most blocks of coordinates, such as the mean, spread and
// weight of each component of a mixture, whose every order keeps the potential at all the points.
func (s *Scout) blocksAt(points []space.Point) (best [][]int) {
	c := make(colouring, min(s.Dim(), maxExchanged)).split(func(i int) float64 { return math.Log(s.Lambda[i]) })
	c = s.refine(c)
	for _, class := range c.classes() {
		if len(class) > max(1, len(best)) && len(class) <= maxBlocks {
			if blocks := s.blocksOf(c, class); s.exchangeable(blocks, points) {
				best = blocks
			}
		}
	}
	return best
}

// blocksOf finds the block of each member of a class: what stands out of the
// other classes of that size, once that member does.
func (s *Scout) blocksOf(c colouring, class []int) (blocks [][]int) {
	for _, member := range class {
		marked := slices.Clone(c)
		marked[member] = slices.Max(c) + 1
		marked, block := s.refine(marked), []int{member}
		sizes := marked.classes()
		for _, other := range c.classes() {
			alone := slices.DeleteFunc(slices.Clone(other), func(i int) bool { return len(sizes[marked[i]]) > 1 })
			switch {
			case len(other) != len(class) || other[0] == class[0] || len(alone) == 0:
			case len(class) == 2: // where both stand out, and either pairing makes the same exchange
				block = append(block, other[len(blocks)])
			default:
				block = append(block, alone[0])
			}
		}
		blocks = append(blocks, block)
	}
	return blocks
}

// exchangeable tests each block against the next. If a rotation between two keeps
// the potential too, they lie on one ring, and there is nothing to fold.
func (s *Scout) exchangeable(blocks [][]int, points []space.Point) bool {
	keeps := func(a, b []int, cos, sin float64) bool {
		return !slices.ContainsFunc(points, func(p space.Point) bool {
			z := slices.Clone(s.Z(&p))
			for r, i := range a {
				z[i], z[b[r]] = cos*z[i]+sin*z[b[r]], sin*z[i]-cos*z[b[r]]
			}
			return !walk.SameUnderSymmetry(s.At(z).Phi, p.Phi)
		})
	}
	all := slices.Sorted(slices.Values(slices.Concat(blocks...)))
	if len(slices.Compact(all)) != len(blocks)*len(blocks[0]) {
		return false
	}
	for j := 1; j < len(blocks); j++ {
		if len(blocks[j]) != len(blocks[0]) || !keeps(blocks[j-1], blocks[j], 0, 1) {
			return false
		}
	}
	return !keeps(blocks[0], blocks[1], math.Sqrt2/2, math.Sqrt2/2)
}
