package surface

import "math"

// A scatter is a symmetric 3×3 matrix, by rows.
type scatter [3]Point

func (m scatter) plus(t float64, n scatter) scatter {
	return scatter{m[0].plus(t, n[0]), m[1].plus(t, n[1]), m[2].plus(t, n[2])}
}

// add is plus in place, for inner loops.
func (m *scatter) add(t float64, n *scatter) {
	for i := range m {
		m[i][0], m[i][1], m[i][2] = m[i][0]+t*n[i][0], m[i][1]+t*n[i][1], m[i][2]+t*n[i][2]
	}
}

func outer(p Point) scatter { return scatter{p.times(p[0]), p.times(p[1]), p.times(p[2])} }

func isotropic(variance float64) scatter {
	return scatter{{variance, 0, 0}, {0, variance, 0}, {0, 0, variance}}
}

func (m scatter) trace() float64 { return m[0][0] + m[1][1] + m[2][2] }

func (m scatter) form(a, b Point) float64 { return a.dot(Point{m[0].dot(b), m[1].dot(b), m[2].dot(b)}) }

// A component is a normal density. On the sphere it is so in the equal-area
// projection about its centre, which makes a round one von Mises–Fisher.
type component struct {
	weight float64
	centre Point
	axes   [2]Point   // orthonormal, the longer first
	sd     [2]float64 // along them
	whiten [2]Point   // the axes over those
	height float64    // at the centre, with the weight
	curved bool
}

const (
	leastSD = 1e-6 // in radians or interquartile ranges
	reach   = 5    // standard deviations, beyond which a component is 0
)

// component returns the one for data with that mean and scatter, which on the
// sphere are those of unit vectors.
func (s *Space) component(weight float64, mean Point, m scatter) component {
	c := component{weight: weight, centre: mean, curved: s.Sphere}
	stretch := 1.0
	if s.Sphere {
		if c.centre = (Point{0, 0, 1}); mean.dot(mean) > 1e-20 {
			c.centre = mean.times(1 / math.Sqrt(mean.dot(mean)))
		}
		stretch = 2 / (1 + math.Sqrt(min(1, mean.dot(mean)))) // chords are longer than their shadows
	}
	e := s.frame(c.centre)
	a, b, d := m.form(e[0], e[0]), m.form(e[0], e[1]), m.form(e[1], e[1])
	sin, cos := math.Sincos(math.Atan2(2*b, a-d) / 2)
	c.axes = [2]Point{e[0].times(cos).plus(sin, e[1]), e[1].times(cos).plus(-sin, e[0])}
	for i, axis := range c.axes {
		c.sd[i] = math.Sqrt(max(leastSD*leastSD, stretch*m.form(axis, axis)))
	}
	return s.normalised(c)
}

// normalised sets the height. On a rectangle it first narrows a component so far
// that one reflection in each side brings all of it back.
func (s *Space) normalised(c component) component {
	inside := 1.0
	if !s.Sphere {
		lo, hi := s.corners()
		excess := 1.0
		for i := range 2 {
			excess = max(excess, 3.5*c.extent(i)/(hi[i]-lo[i]))
		}
		c.sd = [2]float64{c.sd[0] / excess, c.sd[1] / excess}
	} else if reach*max(c.sd[0], c.sd[1]) > 2 { // the projection ends at the radius 2
		const angles = 24
		for i := range angles {
			sin, cos := math.Sincos(math.Pi * (float64(i) + 0.5) / angles)
			inside -= math.Exp(-2/(cos*cos*c.sd[0]*c.sd[0]+sin*sin*c.sd[1]*c.sd[1])) / angles
		}
	}
	c.whiten = [2]Point{c.axes[0].times(1 / c.sd[0]), c.axes[1].times(1 / c.sd[1])}
	c.height = c.weight / (2 * math.Pi * c.sd[0] * c.sd[1] * inside)
	return c
}

// extent returns the standard deviation along a coordinate.
func (c *component) extent(i int) float64 {
	return math.Hypot(c.sd[0]*c.axes[0][i], c.sd[1]*c.axes[1][i])
}

// squared returns the squared distance from the centre, in standard deviations.
// It is spelt out because arrays do not stay in registers, and most time is spent here.
func (c *component) squared(p *Point) float64 {
	x, y, z := p[0]-c.centre[0], p[1]-c.centre[1], p[2]-c.centre[2]
	a, b := &c.whiten[0], &c.whiten[1]
	u, v := x*a[0]+y*a[1]+z*a[2], x*b[0]+y*b[1]+z*b[2]
	if !c.curved {
		return u*u + v*v
	}
	if near := 1 - (x*x+y*y+z*z)/4; near > 1e-9 {
		return (u*u + v*v) / near
	}
	return 4 / (c.sd[0] * c.sd[1])
}

// place takes the unit square to the component's law, and reports whether the point exists.
func (s *Space) place(c *component, u [2]float64) (p Point, ok bool) {
	radius := math.Sqrt(-2 * math.Log1p(-u[0]))
	sin, cos := math.Sincos(2 * math.Pi * u[1])
	step := c.axes[0].times(radius*cos*c.sd[0]).plus(radius*sin*c.sd[1], c.axes[1])
	if s.Sphere {
		square := step.dot(step)
		return c.centre.times(1-square/2).plus(math.Sqrt(max(0, 1-square/4)), step), square < 4
	}
	p, ok = c.centre.plus(1, step), true
	lo, hi := s.corners()
	for i := range 2 {
		if p[i] < lo[i] {
			p[i] = 2*lo[i] - p[i]
		} else if p[i] > hi[i] {
			p[i] = 2*hi[i] - p[i]
		}
		ok = ok && lo[i] <= p[i] && p[i] <= hi[i]
	}
	return p, ok
}

// images returns the component and, on a rectangle, its reflections in the sides
// that it reaches. They keep its mass inside, and the density level at an edge.
func (s *Space) images(c component) []component {
	const noticeable = 3.75 // standard deviations, beyond which lies 10⁻⁴ of the mass
	all := []component{c}
	lo, hi := s.corners()
	for i := 0; i < 2 && !s.Sphere; i++ {
		for _, image := range all {
			for _, side := range []float64{lo[i], hi[i]} {
				if m := image; math.Abs(side-c.centre[i]) < noticeable*c.extent(i) {
					m.centre[i], m.whiten[0][i], m.whiten[1][i] = 2*side-c.centre[i], -m.whiten[0][i], -m.whiten[1][i]
					all = append(all, m)
				}
			}
		}
	}
	return all
}
