package walk

import (
	"cmp"
	"math"
	"slices"
)

// An order picks one of the arrangements of a group's blocks: that in which a
// linear function of each block, its key, ranks them as it does at an anchor.
// The key ignores the signs of axes, and the ranks ignore the radius.
type order struct {
	group   Symmetry
	weights []float64 // of the key, by place in a block
	ranked  []int     // the blocks, by the anchor's keys
}

// orderOf returns the order whose key best keeps an anchor's blocks apart. It tries
// each place alone, and its sum and difference with each other of its kind.
func (g Symmetry) orderOf(anchor []float64) (best order) {
	if len(g.Blocks) == 0 {
		return best
	}
	first, widest := g.Blocks[0], -1.0
	try := func(r, s int, a, b float64) {
		o := order{g, make([]float64, len(first)), make([]int, len(g.Blocks))}
		o.weights[r], o.weights[s] = a, b
		for j := range o.ranked {
			o.ranked[j] = j
		}
		slices.SortStableFunc(o.ranked, func(i, j int) int { return cmp.Compare(o.key(anchor, i), o.key(anchor, j)) })
		gap := math.Inf(1)
		for j := 1; j < len(o.ranked); j++ {
			gap = min(gap, o.key(anchor, o.ranked[j])-o.key(anchor, o.ranked[j-1]))
		}
		if !(gap <= widest) {
			best, widest = o, gap
		}
	}
	const paired = 4 // places before each
	for r := range first {
		try(r, r, 1, 1)
		for s := max(0, r-paired); s < r; s++ {
			if (first[r] < g.From) == (first[s] < g.From) {
				try(r, s, math.Sqrt2/2, math.Sqrt2/2)
				try(r, s, math.Sqrt2/2, -math.Sqrt2/2)
			}
		}
	}
	return best
}

// key takes z to be zero beyond its end.
func (o order) key(z []float64, block int) (sum float64) {
	for r, i := range o.group.Blocks[block] {
		if o.weights[r] == 0 || i >= len(z) {
			continue
		}
		v := z[i]
		if _, axis := slices.BinarySearch(o.group.Axes, i); axis {
			v = math.Abs(v)
		}
		sum += o.weights[r] * v
	}
	return sum
}

// holds reports whether z is in order.
func (o order) holds(z []float64) bool {
	for j := 1; j < len(o.ranked); j++ {
		if o.key(z, o.ranked[j-1]) > o.key(z, o.ranked[j]) {
			return false
		}
	}
	return true
}

// impose puts z in order, and reports whether that changed it.
func (o order) impose(z []float64) (changed bool) {
	for i := 1; i < len(o.ranked); i++ {
		for j := i; j > 0 && o.key(z, o.ranked[j-1]) > o.key(z, o.ranked[j]); j-- {
			o.group.exchange(z, o.ranked[j-1], o.ranked[j])
			changed = true
		}
	}
	return changed
}

func (g Symmetry) exchange(z []float64, a, b int) {
	for r, i := range g.Blocks[a] {
		j := g.Blocks[b][r]
		z[i], z[j] = z[j], z[i]
	}
}
