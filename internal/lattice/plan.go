// Package lattice solves for the potential in a rectangular lattice of
// conductances, by a Cholesky factorisation in the order of nested dissection
// (George 1973).
//
// The first two cuts leave four quarters that are mirror images of each other,
// so one sequence of vector operations eliminates all four. At each of those cuts
// the lanes on its two sides are added, and then carry on with the same numbers.
package lattice

import (
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

const (
	leafNodes = 6 // a piece this small is not cut again

	// Beyond this ratio of the sides, a cut along the lattice costs more than the two lanes that it fills.
	maxAspect = 4
)

// The lanes on the two sides of the first cut, and of the second, differ in these bits.
const (
	acrossFirst  = 1
	acrossSecond = 2
)

// A Plan is what all lattices of one shape share. It is safe for concurrent use.
// Cells are numbered by rows.
type Plan struct {
	nx, ny  int
	network *simd.Network
	stages  []stage

	// Places count float64s: by cell in the conductances, and in the unknowns.
	east, north, ground, unknown []int32
	idle                         []int32 // conductances to the ground of nodes that are no cell
}

// A stage adds the lanes across a cut, if it has one, and then eliminates some fronts.
type stage struct {
	from, to       int
	across         int
	entries, nodes [][2]int32 // each with its mirror image
}

// A site is a place in a quarter, counted from the first cut and from the second.
// Sites on the first cut beyond the second have a negative j.
type site struct{ i, j int }

// A quarter numbers its sites in the order of their elimination.
type quarter struct {
	w, h    int // the largest i and j
	node    []int
	nodes   int
	members [][]site // by front
	borders [][]site
}

func (q *quarter) at(s site) *int {
	if s.j < 0 {
		return &q.node[(q.w+1)*(q.h+1)-s.j]
	}
	return &q.node[s.j*(q.w+1)+s.i]
}

// box lists the sites from lo to hi.
func box(lo, hi site) (sites []site) {
	for j := lo.j; j <= hi.j; j++ {
		for i := lo.i; i <= hi.i; i++ {
			sites = append(sites, site{i, j})
		}
	}
	return sites
}

func (q *quarter) addFront(members, border []site) {
	for k, s := range members {
		*q.at(s) = q.nodes + k
	}
	q.nodes += (len(members) + simd.FrontWidth - 1) / simd.FrontWidth * simd.FrontWidth
	q.members, q.borders = append(q.members, members), append(q.borders, border)
}

// dissect orders the box from lo to hi: its two halves, and then the cut between them.
func (q *quarter) dissect(lo, hi site) {
	w, h := hi.i-lo.i+1, hi.j-lo.j+1
	if w <= 0 || h <= 0 {
		return
	}
	border := slices.Concat(
		box(site{lo.i - 1, lo.j}, site{lo.i - 1, hi.j}), box(site{hi.i + 1, lo.j}, site{hi.i + 1, hi.j}),
		box(site{lo.i, lo.j - 1}, site{hi.i, lo.j - 1}), box(site{lo.i, hi.j + 1}, site{hi.i, hi.j + 1}))
	border = slices.DeleteFunc(border, func(s site) bool { return s.i > q.w || s.j > q.h || s.j < 0 })
	switch i, j := (lo.i+hi.i)/2, (lo.j+hi.j)/2; {
	case w*h <= leafNodes:
	case w >= h:
		q.dissect(lo, site{i - 1, hi.j})
		q.dissect(site{i + 1, lo.j}, hi)
		lo.i, hi.i = i, i
	default:
		q.dissect(lo, site{hi.i, j - 1})
		q.dissect(site{lo.i, j + 1}, hi)
		lo.j, hi.j = j, j
	}
	q.addFront(box(lo, hi), border)
}

func (q *quarter) network() *simd.Network {
	fronts := make([]simd.Front, len(q.members))
	for k, border := range q.borders {
		fronts[k].Nodes = len(q.members[k])
		for _, s := range border {
			fronts[k].Later = append(fronts[k].Later, *q.at(s))
		}
		slices.Sort(fronts[k].Later)
	}
	return simd.NewNetwork(fronts)
}

// NewPlan returns that for nx × ny cells.
func NewPlan(nx, ny int) *Plan {
	long, short := max(nx, ny), min(nx, ny)
	q, twice := &quarter{w: long / 2, h: short - 1}, short > 1 && long <= maxAspect*short
	if twice {
		q.h = short / 2
	}
	q.node = make([]int, (q.w+2)*(q.h+1))
	p := &Plan{nx: nx, ny: ny}
	first, second := box(site{0, 0}, site{0, q.h}), []site(nil)
	if twice {
		first, second = box(site{0, -q.h}, site{0, q.h}), box(site{1, 0}, site{q.w, 0})
		q.dissect(site{1, 1}, site{q.w, q.h})
		q.addFront(second, first)
	} else {
		q.dissect(site{1, 0}, site{q.w, q.h})
	}
	q.addFront(first, nil)
	p.network = q.network()

	last := len(q.members) - 1
	p.stages = []stage{{to: last}}
	if twice {
		p.stages = []stage{{to: last - 1}, p.join(q, last-1, acrossSecond, slices.Concat(second, first))}
	}
	p.stages = append(p.stages, p.join(q, last, acrossFirst, first))
	p.place(q, twice)
	return p
}

// join returns the stage of a cut's front, at which so many sites are left.
func (p *Plan) join(q *quarter, front, across int, left []site) stage {
	s := stage{from: front, to: front + 1, across: across}
	var nodes [][2]int
	for _, at := range left {
		image := at
		if across == acrossSecond {
			image.j = -at.j
		}
		nodes = append(nodes, [2]int{*q.at(at), *q.at(image)})
	}
	add := func(list *[][2]int32, a, image int) {
		if a <= image {
			*list = append(*list, [2]int32{int32(a), int32(image)})
		}
	}
	ground := p.network.Ground()
	nodes = append(nodes, [2]int{ground, ground})
	for k, a := range nodes[:len(left)] {
		add(&s.nodes, a[0], a[1])
		for _, b := range nodes[k+1:] {
			add(&s.entries, p.network.Entry(a[0], b[0]), p.network.Entry(a[1], b[1]))
		}
	}
	return s
}

// place gives every cell and face to one lane.
func (p *Plan) place(q *quarter, twice bool) {
	nx, ny, ground := p.nx, p.ny, p.network.Ground()
	locate := func(x, y int) (node, lane int) {
		if ny > nx {
			x, y = y, x
		}
		s := site{x - q.w, y}
		if twice {
			s.j -= q.h
		}
		if s.i < 0 {
			s.i, lane = -s.i, acrossFirst
		}
		if s.j < 0 {
			s.j, lane = -s.j, lane|acrossSecond
		}
		return *q.at(s), lane
	}
	face := func(x, y, nextX, nextY int) int32 {
		if nextX == nx || nextY == ny {
			return 0 // which the plan keeps for what is to be ignored
		}
		a, lane := locate(x, y)
		b, other := locate(nextX, nextY)
		return int32(4*p.network.Entry(a, b) + (lane | other))
	}
	used := make([]simd.Four, ground)
	for y := range ny {
		for x := range nx {
			node, lane := locate(x, y)
			p.east, p.north = append(p.east, face(x, y, x+1, y)), append(p.north, face(x, y, x, y+1))
			p.ground, p.unknown = append(p.ground, int32(4*p.network.Entry(node, ground)+lane)), append(p.unknown, int32(4*node+lane))
			used[node][lane] = 1
		}
	}
	for _, s := range p.stages {
		fold(used, s.nodes, s.across)
	}
	for at, cells := range simd.Flat(used) {
		if cells == 0 {
			p.idle = append(p.idle, int32(4*p.network.Entry(at/4, ground)+at%4))
		}
	}
}
