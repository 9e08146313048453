// Package surface is the model of a density on a rectangle or on the sphere.
//
// The density is q·g². The pilot q is a cross-validated blend of normal mixtures
// and kernel estimates. The correction g = Σ xⱼψⱼ has a basis that is orthonormal
// under q, so x lies on a sphere, where it gets an ACG prior. Only this file and
// component.go know which of the two spaces they are in.
package surface

import "math"

// A Point is in the plane, with a last coordinate of 0, or a unit vector.
type Point [3]float64

func (a Point) dot(b Point) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

// plus returns a + t·b.
func (a Point) plus(t float64, b Point) Point {
	return Point{a[0] + t*b[0], a[1] + t*b[1], a[2] + t*b[2]}
}

func (a Point) times(t float64) Point { return Point{}.plus(t, a) }

func squaredDistance(a, b *Point) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}

// A Box is a range of x and then one of y. On the sphere they are longitude and
// latitude in degrees, and the first runs east from Box[0], for at most a turn.
type Box [4]float64

// A Space is a rectangle, or the whole sphere.
type Space struct {
	Sphere bool
	Domain Box

	scales [2]scale // on which a rectangle's Points lie
}

const degree = math.Pi / 180

// Point returns that at the coordinates.
func (s *Space) Point(x, y float64) Point {
	if !s.Sphere {
		return Point{s.scales[0].to(x), s.scales[1].to(y)}
	}
	sin, cos := math.Sincos(x * degree)
	height, radius := math.Sincos(y * degree)
	return Point{radius * cos, radius * sin, height}
}

func (s *Space) points(data [2][]float64) []Point {
	points := make([]Point, len(data[0]))
	for k := range points {
		points[k] = s.Point(data[0][k], data[1][k])
	}
	return points
}

// Coordinates undoes Point. Longitudes are within the domain's turn.
func (s *Space) Coordinates(p Point) [2]float64 {
	if !s.Sphere {
		return [2]float64{s.scales[0].from(p[0]), s.scales[1].from(p[1])}
	}
	return [2]float64{East(s.Domain[0], math.Atan2(p[1], p[0])/degree), math.Atan2(p[2], math.Hypot(p[0], p[1])) / degree}
}

// East returns the longitude as one within a turn east of start.
func East(start, longitude float64) float64 {
	return longitude - 360*math.Floor((longitude-start)/360)
}

// Holds reports whether the coordinates are in the box.
func (s *Space) Holds(b Box, at [2]float64) bool {
	if s.Sphere {
		at[0] = East(b[0], at[0])
	}
	return b[0] <= at[0] && at[0] <= b[1] && b[2] <= at[1] && at[1] <= b[3]
}

// unitArea is the area, in the data's units, that a density at the point is per.
func (s *Space) unitArea(p Point) float64 {
	if s.Sphere {
		return 1
	}
	return s.scales[0].length(p[0]) * s.scales[1].length(p[1])
}

func (s *Space) area(b Box) float64 {
	if s.Sphere {
		return (b[1] - b[0]) * degree * (math.Sin(b[3]*degree) - math.Sin(b[2]*degree))
	}
	lo, hi := s.Point(b[0], b[2]), s.Point(b[1], b[3])
	return (hi[0] - lo[0]) * (hi[1] - lo[1])
}

// within takes the unit square evenly onto the box.
func (s *Space) within(b Box, u [2]float64) Point {
	if s.Sphere {
		return s.Point(b[0]+u[0]*(b[1]-b[0]), math.Asin((1-u[1])*math.Sin(b[2]*degree)+u[1]*math.Sin(b[3]*degree))/degree)
	}
	lo, hi := s.Point(b[0], b[2]), s.Point(b[1], b[3])
	return Point{lo[0] + u[0]*(hi[0]-lo[0]), lo[1] + u[1]*(hi[1]-lo[1])}
}

// corners returns the rectangle's.
func (s *Space) corners() (lo, hi Point) {
	return s.Point(s.Domain[0], s.Domain[2]), s.Point(s.Domain[1], s.Domain[3])
}

// frame returns two orthonormal tangents at the point.
func (s *Space) frame(p Point) [2]Point {
	if !s.Sphere {
		return [2]Point{{1, 0, 0}, {0, 1, 0}}
	}
	east := Point{1, 0, 0}
	if radius := math.Hypot(p[0], p[1]); radius > 0 {
		east = Point{-p[1] / radius, p[0] / radius, 0}
	}
	return [2]Point{east, {-p[2] * east[1], p[2] * east[0], p[0]*east[1] - p[1]*east[0]}}
}

// spread returns the i-th of a sequence that covers the unit square evenly, however early it ends.
func spread(i int) [2]float64 {
	const plastic = 1.324717957244746
	_, u := math.Modf(0.5 + float64(i)/plastic)
	_, v := math.Modf(0.5 + float64(i)/plastic/plastic)
	return [2]float64{u, v}
}
