package simd

import "slices"

// Four holds one number of each of four problems that are solved side by side.
type Four = [4]float64

// NewFours returns n zeros that start on a cache line.
func NewFours(n int) []Four { return asFours(aligned(4 * n)) }

// A Network is a plan for the sparse Cholesky factorisation of four networks of
// one shape. Each is given by the conductances cᵢⱼ ≥ 0 between its nodes and to
// the ground, and stands for the matrix of x ↦ Σⱼ cᵢⱼ(xᵢ − xⱼ), with x = 0 at the
// ground. The plan is read-only, and safe for concurrent use.
//
// A pivot is the sum of the conductances that are left at its node (Grassmann,
// Taksar and Heyman 1985). Nothing is subtracted, so no contrast costs accuracy.
type Network struct {
	fronts  []front
	frontOf []int32 // by node
	blocks  []pivotBlock
	updates []update
	rows    []uint32
	size    int
}

// A Front is a run of nodes that are eliminated together. Their number is
// rounded up to a multiple of FrontWidth with idle nodes.
type Front struct {
	Nodes int
	Later []int // the later nodes that they are joined to by then, ascending
}

// FrontWidth is the number of pivots that are taken at once.
const FrontWidth = 3

const updateRows = 4

// A front's columns are packed: each runs from its diagonal to the ground.
type front struct {
	first, nodes, width int
	later               []int
	at, block           int // its first entry, and its first pivotBlock
}

func (f *front) height() int { return f.width + len(f.later) + 1 }

func (f *front) entry(row, col int) int { return f.at + col*f.height() - col*(col+1)/2 + row }

// Offsets in these two count float64s, which the processor can scale to bytes.
type (
	// A pivotBlock is FrontWidth columns, and the updates that follow them.
	pivotBlock struct {
		at, node      uint32 // of the first column's diagonal, and of its unknown
		below, rows   uint32 // the number of rows under the block, and where their unknowns are listed
		update, count uint32
		depth, stride uint32 // the columns that an update sums over, and the distance between the first two
	}

	// An update adds the products of the rows from a with those from b to the entries in to.
	update struct {
		a, b uint32
		to   [FrontWidth][updateRows]uint32
	}
)

// NewNetwork plans the elimination of fronts, whose nodes are numbered in their
// order. It panics if an elimination joins two nodes that no front does.
func NewNetwork(fronts []Front) *Network {
	n := &Network{size: FrontWidth * updateRows} // what an update computes in excess lands here
	for i, f := range fronts {
		next := front{first: len(n.frontOf), nodes: f.Nodes, width: ceilDiv(f.Nodes, FrontWidth) * FrontWidth, later: f.Later, at: n.size}
		n.fronts, n.size = append(n.fronts, next), next.entry(next.width, next.width)
		n.frontOf = append(n.frontOf, slices.Repeat([]int32{int32(i)}, next.width)...)
	}
	if n.size += updateRows; n.size >= 1<<29 {
		panic(errLength)
	}
	for i := range n.fronts {
		n.fronts[i].block = len(n.blocks)
		n.plan(&n.fronts[i])
	}
	n.fronts = append(n.fronts, front{block: len(n.blocks)})
	return n
}

// plan looks left within a front, and then updates the later fronts in place.
func (n *Network) plan(f *front) {
	nodes := make([]int, f.width, f.height())
	for i := range nodes {
		nodes[i] = f.first + i
	}
	nodes = append(append(nodes, f.later...), n.Ground())
	listed := len(n.rows)
	for i, node := range nodes[:len(nodes)-1] {
		if node >= nodes[i+1] {
			panic(errLength)
		}
		n.rows = append(n.rows, uint32(4*node))
	}
	for col := 0; col < f.width; col += FrontWidth {
		next, begun := col+FrontWidth, len(n.updates)
		end := next + FrontWidth
		if next == f.width {
			end = len(nodes) - 1
		}
		for j := next; j < end; j += FrontWidth {
			for i := j + 1; i < len(nodes); i += updateRows {
				n.updates = append(n.updates, n.newUpdate(f, nodes, i, j))
			}
		}
		n.blocks = append(n.blocks, pivotBlock{
			at: uint32(4 * f.entry(col, col)), node: uint32(4 * nodes[col]), below: uint32(len(nodes) - next), rows: uint32(listed + next),
			update: uint32(begun), count: uint32(len(n.updates) - begun), depth: uint32(min(next, f.nodes)), stride: uint32(4 * (len(nodes) - 1)),
		})
	}
}

func (n *Network) newUpdate(f *front, nodes []int, row, col int) update {
	u := update{a: uint32(4 * f.entry(row, 0)), b: uint32(4 * f.entry(col, 0))}
	for j := range FrontWidth {
		for i := range updateRows {
			to := j*updateRows + i
			if row+i < len(nodes) && col+j < row+i {
				to = n.Entry(nodes[row+i], nodes[col+j])
			}
			u.to[j][i] = uint32(4 * to)
		}
	}
	return u
}

// Ground returns the number of the ground, which is also the number of nodes.
func (n *Network) Ground() int { return len(n.frontOf) }

// Size returns the length of the storage for the conductances and their factor.
func (n *Network) Size() int { return n.size }

// Entry returns the place in that storage of the conductance between two nodes.
// The caller clears the rest, and joins every idle node to the ground.
func (n *Network) Entry(i, j int) int {
	i, j = max(i, j), min(i, j)
	f := &n.fronts[n.frontOf[j]]
	row := i - f.first
	if row >= f.width {
		k, found := slices.BinarySearch(f.later, i)
		if row = f.width + k; !found && i != n.Ground() {
			panic("simd: the plan does not join these nodes")
		}
	}
	return f.entry(row, j-f.first)
}

func (n *Network) span(c []Four, from, to int) []pivotBlock {
	if len(c) != n.size {
		panic(errLength)
	}
	return n.blocks[n.fronts[from].block:n.fronts[to].block]
}

// Factor eliminates the fronts from ≤ i < to, in place.
func (n *Network) Factor(c []Four, from, to int) {
	blocks := n.span(c, from, to)
	if haveNetworkAsm && active != portable {
		factorAsm(c, blocks, n.updates)
		return
	}
	for i := range blocks {
		b := &blocks[i]
		b.factor(c)
		for k := range b.count {
			n.updates[b.update+k].apply(c, b)
		}
	}
}

// Forward does for the currents x that enter the nodes what Factor did for the conductances.
func (n *Network) Forward(c, x []Four, from, to int) {
	blocks := n.span(c, from, to)
	if len(x) != n.Ground() {
		panic(errLength)
	}
	if haveNetworkAsm && active != portable {
		forwardAsm(c, x, blocks, n.rows)
		return
	}
	for i := range blocks {
		blocks[i].forward(c, x, n.rows)
	}
}

// Back turns x, which has been through Forward for all fronts, into the solution.
func (n *Network) Back(c, x []Four) {
	blocks := n.span(c, 0, len(n.fronts)-1)
	if len(x) != n.Ground() {
		panic(errLength)
	}
	if haveNetworkAsm && active != portable {
		backAsm(c, x, blocks, n.rows)
		return
	}
	for i := range blocks {
		blocks[len(blocks)-1-i].back(c, x, n.rows)
	}
}
