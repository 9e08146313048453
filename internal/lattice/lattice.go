package lattice

import "github.com/spheremc/spheremc/internal/simd"

// A Lattice is the matrix of one set of conductances, and its factor. Its
// methods allocate nothing.
type Lattice struct {
	// East and North join each cell to the next in x and in y; those past the edge
	// are ignored. Ground joins it to the potential 0. None may be negative, and
	// every cell needs a path to the ground.
	East, North, Ground []float64

	plan      *Plan
	factor, x []simd.Four
}

// New returns a lattice whose conductances are zero.
func (p *Plan) New() *Lattice {
	n := p.nx * p.ny
	return &Lattice{
		East: make([]float64, n), North: make([]float64, n), Ground: make([]float64, n),
		plan: p, factor: simd.NewFours(p.network.Size()), x: simd.NewFours(p.network.Ground()),
	}
}

// Factor takes in the conductances.
func (l *Lattice) Factor() {
	p, c := l.plan, simd.Flat(l.factor)
	clear(c)
	for i, at := range p.ground {
		c[at], c[p.east[i]], c[p.north[i]] = l.Ground[i], l.East[i], l.North[i]
	}
	for _, at := range p.idle {
		c[at] = 1
	}
	for _, s := range p.stages {
		fold(l.factor, s.entries, s.across)
		p.network.Factor(l.factor, s.from, s.to)
	}
}

// Solve sets potential to what the currents that enter the cells give rise to.
// The two may be one slice. If no current is negative, even the smallest
// potential has a small relative error.
func (l *Lattice) Solve(potential, current []float64) {
	p, x := l.plan, simd.Flat(l.x)
	clear(x)
	for i, at := range p.unknown {
		x[at] = current[i]
	}
	for _, s := range p.stages {
		fold(l.x, s.nodes, s.across)
		p.network.Forward(l.factor, l.x, s.from, s.to)
	}
	p.network.Back(l.factor, l.x)
	for i, at := range p.unknown {
		potential[i] = x[at]
	}
}

// fold adds to each lane of an element the lane across a cut of its mirror image.
func fold(v []simd.Four, pairs [][2]int32, across int) {
	for _, pair := range pairs {
		a, b := &v[pair[0]], &v[pair[1]]
		if across == acrossFirst { // where each is its own image
			low, high := a[0]+a[1], a[2]+a[3]
			a[0], a[1], a[2], a[3] = low, low, high, high
			continue
		}
		s0, s1, s2, s3 := a[0]+b[2], a[1]+b[3], a[2]+b[0], a[3]+b[1]
		a[0], a[1], a[2], a[3] = s0, s1, s2, s3
		b[0], b[1], b[2], b[3] = s2, s3, s0, s1
	}
}
