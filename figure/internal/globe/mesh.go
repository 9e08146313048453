package globe

import (
	"container/heap"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// A tile is a square on a face of the cube round the sphere, with a function's
// values at its corners, the middles of its sides and its centre. Tiles are
// split in four wherever interpolating them would miss something.
type tile struct {
	face       int
	u, v, size float64    // the lowest corner and the side, on a face that spans [−1, 1]²
	values     [9]float64 // row by row
	parts      []*tile
	hints      []hint
	need       float64
}

// A hint is a point at which the function is known to be high.
type hint struct {
	at    r3.Vec
	value float64
}

func onFace(face int, u, v float64) r3.Vec {
	var x [3]float64
	x[face/2], x[(face/2+1)%3], x[(face/2+2)%3] = float64(1-2*(face%2)), u, v
	return r3.Unit(r3.Vec{X: x[0], Y: x[1], Z: x[2]})
}

func toFace(p r3.Vec) (face int, u, v float64) {
	x, axis := [3]float64{p.X, p.Y, p.Z}, 0
	for i := range x {
		if math.Abs(x[i]) > math.Abs(x[axis]) {
			axis = i
		}
	}
	if face = 2 * axis; x[axis] < 0 {
		face++
	}
	return face, x[(axis+1)%3] / math.Abs(x[axis]), x[(axis+2)%3] / math.Abs(x[axis])
}

func (t *tile) node(k int) r3.Vec {
	return onFace(t.face, t.u+t.size*float64(k%3)/2, t.v+t.size*float64(k/3)/2)
}

func (t *tile) area() float64 {
	u, v := t.u+t.size/2, t.v+t.size/2
	return t.size * t.size * math.Pow(1+u*u+v*v, -1.5)
}

// quarter returns the part that holds (u, v), and the place within it.
func (t *tile) quarter(u, v float64) (q int, x, y float64) {
	x, y = 2*(u-t.u)/t.size, 2*(v-t.v)/t.size
	i, j := min(max(int(x), 0), 1), min(max(int(y), 0), 1)
	return 2*j + i, x - float64(i), y - float64(j)
}

// cornersOf gives the nodes at the corners of a quarter.
func cornersOf(q int) [4]int {
	k := q%2 + 3*(q/2)
	return [4]int{k, k + 1, k + 3, k + 4}
}

func (t *tile) blend(levels *[9]float64, u, v float64) float64 {
	q, x, y := t.quarter(u, v)
	k := cornersOf(q)
	return scene.Lerp(scene.Lerp(levels[k[0]], levels[k[1]], x), scene.Lerp(levels[k[2]], levels[k[3]], x), y)
}

// The corners of a tile, and its other nodes, each with the two that it lies between.
var (
	tileCorners = [4]int{0, 2, 6, 8}
	tileMiddles = [5][3]int{{1, 0, 2}, {3, 0, 6}, {5, 2, 8}, {7, 6, 8}, {4, 3, 5}}
)

func (t *tile) fill(f func(r3.Vec) float64, corners [4]float64) *tile {
	for i, k := range tileCorners {
		t.values[k] = corners[i]
	}
	for _, m := range tileMiddles {
		t.values[m[0]] = f(t.node(m[0]))
	}
	return t
}

func (t *tile) split(f func(r3.Vec) float64) {
	for q := range 4 {
		k, half := cornersOf(q), t.size/2
		part := &tile{face: t.face, u: t.u + half*float64(q%2), v: t.v + half*float64(q/2), size: half}
		t.parts = append(t.parts, part.fill(f, [4]float64{t.values[k[0]], t.values[k[1]], t.values[k[2]], t.values[k[3]]}))
	}
	for _, h := range t.hints {
		_, u, v := toFace(h.at)
		q, _, _ := t.quarter(u, v)
		t.parts[q].hints = append(t.parts[q].hints, h)
	}
}

// A mesh is the six faces.
type mesh [6]*tile

// newMesh tabulates f about every 3°.
func newMesh(f func(r3.Vec) float64) (m mesh) {
	for face := range m {
		corners := [4]float64{f(onFace(face, -1, -1)), f(onFace(face, 1, -1)), f(onFace(face, -1, 1)), f(onFace(face, 1, 1))}
		m[face] = (&tile{face: face, u: -1, v: -1, size: 2}).fill(f, corners)
	}
	for range 4 {
		for _, t := range m.leaves() {
			t.split(f)
		}
	}
	return m
}

// walk visits the tiles and all their parts.
func walk(tiles []*tile, visit func(*tile)) {
	for _, t := range tiles {
		visit(t)
		walk(t.parts, visit)
	}
}

func (m mesh) leaves() (leaves []*tile) {
	walk(m[:], func(t *tile) {
		if t.parts == nil {
			leaves = append(leaves, t)
		}
	})
	return leaves
}

func (m mesh) find(p r3.Vec) (t *tile, u, v float64) {
	face, u, v := toFace(p)
	for t = m[face]; t.parts != nil; {
		q, _, _ := t.quarter(u, v)
		t = t.parts[q]
	}
	return t, u, v
}

// refine splits the tiles whose error is worst for their size, at most so many
// times. It returns those that it leaves with an error.
func (m mesh) refine(f func(r3.Vec) float64, errorOf func(*tile) float64, tolerance float64, splits int) []*tile {
	const smallest = 1e-8
	var queue tileQueue
	consider := func(tiles []*tile) {
		for _, t := range tiles {
			if e := errorOf(t); e > tolerance && t.size > smallest {
				t.need = e * t.size
				heap.Push(&queue, t)
			}
		}
	}
	for consider(m.leaves()); splits > 0 && len(queue) > 0; splits-- {
		t := heap.Pop(&queue).(*tile)
		t.split(f)
		consider(t.parts)
	}
	return queue
}

type tileQueue []*tile

func (q *tileQueue) Len() int           { return len(*q) }
func (q *tileQueue) Less(i, j int) bool { return (*q)[i].need > (*q)[j].need }
func (q *tileQueue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *tileQueue) Push(t any)         { *q = append(*q, t.(*tile)) }

func (q *tileQueue) Pop() any {
	t := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return t
}

// Pack puts each tile's new levels, whether it has parts, and then those.
func (s *Surface) Pack(put func(level float64, guess int) int) {
	var pack func(t *tile, corners [4]int)
	pack = func(t *tile, corners [4]int) {
		var codes [9]int
		for i, k := range tileCorners {
			codes[k] = corners[i]
		}
		for _, m := range tileMiddles {
			codes[m[0]] = put(t.values[m[0]], (codes[m[1]]+codes[m[2]])>>1)
		}
		if t.parts == nil {
			put(0, 0)
		} else {
			put(math.NaN(), 0)
		}
		for q, part := range t.parts {
			k := cornersOf(q)
			pack(part, [4]int{codes[k[0]], codes[k[1]], codes[k[2]], codes[k[3]]})
		}
	}
	for _, t := range s.mesh {
		var corners [4]int
		for i, k := range tileCorners {
			corners[i] = put(t.values[k], 0)
		}
		pack(t, corners)
	}
}
