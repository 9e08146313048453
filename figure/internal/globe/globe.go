// Package globe settles a globe: it tabulates a density on an adaptive mesh,
// finds its peaks and chooses the view. It draws nothing.
package globe

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// BareSurface is the colour of a globe that has no density.
const BareSurface = 0xf3f5f7

// Globe is a checked globe with its density tabulated and its view chosen.
type Globe struct {
	scene.Frame
	Longitude, Latitude float64 // of the view, in radians
	Zoom                float64
	Geographic          bool
	Density             *Surface
	Spots               []Lump
	Clouds              []Cloud
}

// Cloud is a sample of unit vectors.
type Cloud struct {
	Name   string
	Colour scene.Colour
	Points []r3.Vec
}

// Pen gives the radius of the cloud's markers in pixels, and their opacity.
func (c Cloud) Pen() (radius, opacity float64) {
	if len(c.Points) > 50 {
		return 1.6, 0.75
	}
	return 4.5, 1
}

// AddCloud keeps an even share of the points, as far as they have a direction.
func (s *Globe) AddCloud(name string, colour scene.Colour, points [][]float64) error {
	for i, p := range points {
		if len(p) != 3 {
			return fmt.Errorf("point %d has %d coordinates, not 3", i+1, len(p))
		}
	}
	c := Cloud{Name: name, Colour: colour}
	for _, p := range scene.Evenly(points) {
		if v, ok := Direction(p); ok {
			c.Points = append(c.Points, v)
		}
	}
	s.Clouds = append(s.Clouds, c)
	s.AddEntry(scene.Entry{Name: name, Colour: colour, Icon: []scene.Polygon{colour.Marker}, Opacity: 1})
	return nil
}

// Direction scales a vector of length 3, and reports whether it has a direction.
func Direction(x []float64) (r3.Vec, bool) {
	v := r3.Unit(r3.Vec{X: x[0], Y: x[1], Z: x[2]})
	return v, scene.Finite(v.X + v.Y + v.Z)
}

// Angles places a direction, in radians.
func Angles(v r3.Vec) (longitude, latitude float64) {
	return math.Atan2(v.Y, v.X), math.Atan2(v.Z, math.Hypot(v.X, v.Y))
}

// FromAngles undoes [Angles].
func FromAngles(longitude, latitude float64) r3.Vec {
	sin, cos := math.Sincos(latitude)
	return r3.Vec{X: cos * math.Cos(longitude), Y: cos * math.Sin(longitude), Z: sin}
}
