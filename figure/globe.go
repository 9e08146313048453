package figure

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

// Globe describes a density and samples on the sphere S². The live globe turns
// when dragged; the static one is an orthographic view.
type Globe struct {
	Title string

	// Density, if not nil, colours the surface. It is given unit vectors of
	// length 3 on a grid, 2½° apart for a page and ½° for a file, so narrower
	// peaks are missed. Where it is not finite, the surface is grey.
	Density func(x []float64) float64

	// DensityLabel names the colour bar; empty means "density".
	DensityLabel string

	Samples []Sample

	// View is the direction that faces the reader at first, with the x₃ axis
	// upwards. Zero means a view of the positive octant.
	View [3]float64

	// Width and Height are in pixels of 1/96 inch; zero means 480 by 440.
	Width, Height int
}

// Sample is a set of points on a [Globe].
type Sample struct {
	Name   string
	Colour Colour // Auto starts at Vermilion, which shows on any density

	// Points are vectors of length 3, which are scaled to unit length. Those
	// that are zero or not finite are left out. Of more than 2000 points, 2000
	// evenly spaced ones are shown.
	Points [][]float64
}

const maxGlobePoints = 2000

// HTML returns the globe as a fragment for a notebook cell or a web page. An
// invalid globe gives a box that says what is wrong.
func (g Globe) HTML() string { return display(g) }

// Save writes the globe in the format that the path's extension names: .svg,
// .pdf, .png, or .html for a whole page.
func (g Globe) Save(path string) error { return save(g, g.Title, path) }

func (g Globe) render(d *document) { d.figure(g) }

func (g Globe) prepare(forPrint bool) (drawing, error) {
	s, err := newGlobeScene(g, forPrint)
	if err != nil {
		return nil, fmt.Errorf("globe %q: %w", g.Title, err)
	}
	return s, nil
}

// globeScene is a checked Globe with its density tabulated.
type globeScene struct {
	frame
	longitude, latitude float64 // of the view, in radians
	density             *densityGrid
	clouds              []cloud
	forPrint            bool
}

type cloud struct {
	name   string
	colour Colour
	points []r3.Vec
}

// pen gives the radius of the cloud's markers in pixels, and their opacity.
func (c cloud) pen() (radius, opacity float64) {
	if len(c.points) > 50 {
		return 1.6, 0.75
	}
	return 4.5, 1
}

func newGlobeScene(g Globe, forPrint bool) (*globeScene, error) {
	f, err := newFrame(g.Title, cmp.Or(g.Width, 480), cmp.Or(g.Height, 440))
	if err != nil {
		return nil, err
	}
	if g.Density == nil && len(g.Samples) == 0 {
		return nil, errors.New("it has neither a density nor samples")
	}
	view := cmp.Or(g.View, [3]float64{1, 0.7, 0.55})
	facing, ok := direction(view[:])
	if !ok {
		return nil, fmt.Errorf("its View, %v, is not finite", g.View)
	}
	s := &globeScene{frame: f, forPrint: forPrint}
	s.longitude, s.latitude = angles(facing)
	for i, sample := range g.Samples {
		c, err := newCloud(sample, i)
		if err != nil {
			return nil, fmt.Errorf("sample %d (%q): %w", i+1, sample.Name, err)
		}
		s.clouds = append(s.clouds, c)
		s.addEntry(entry{name: c.name, colour: c.colour, icon: []polygon{palette[c.colour].marker}, opacity: 1})
	}
	if g.Density != nil {
		rows := 72
		if forPrint {
			rows = 360
		}
		s.density, err = newDensityGrid(g.Density, cmp.Or(g.DensityLabel, "density"), rows)
	}
	return s, err
}

func newCloud(s Sample, number int) (cloud, error) {
	automatic := []Colour{Vermilion, Black, Orange, Purple, Green, Olive}
	c := cloud{name: s.Name, colour: cmp.Or(s.Colour, automatic[number%len(automatic)])}
	for i, p := range s.Points {
		if len(p) != 3 {
			return c, fmt.Errorf("point %d has %d coordinates, not 3", i+1, len(p))
		}
	}
	n := min(len(s.Points), maxGlobePoints)
	for i := range n {
		if v, ok := direction(s.Points[int64(i)*int64(len(s.Points))/int64(n)]); ok {
			c.points = append(c.points, v)
		}
	}
	return c, c.colour.check()
}

func direction(x []float64) (r3.Vec, bool) {
	v := r3.Unit(r3.Vec{X: x[0], Y: x[1], Z: x[2]})
	return v, finite(v.X + v.Y + v.Z)
}

func angles(v r3.Vec) (longitude, latitude float64) {
	return math.Atan2(v.Y, v.X), math.Asin(min(max(v.Z, -1), 1))
}

func fromAngles(longitude, latitude float64) r3.Vec {
	sin, cos := math.Sincos(latitude)
	return r3.Vec{X: cos * math.Cos(longitude), Y: cos * math.Sin(longitude), Z: sin}
}

// densityGrid tabulates a density from the south pole to the north, and in
// each row from longitude −π to π inclusive.
type densityGrid struct {
	bar    scale
	rows   int       // intervals of latitude; there are twice as many of longitude
	levels []float64 // in [0, 1] along the colour bar, or NaN
}

func newDensityGrid(density func([]float64) float64, label string, rows int) (*densityGrid, error) {
	g := &densityGrid{rows: rows}
	step := math.Pi / float64(rows)
	lo, hi, seen := 0.0, math.Inf(-1), false
	for i := range rows + 1 {
		for j := range 2*rows + 1 {
			x := fromAngles(float64(j)*step-math.Pi, float64(i)*step-math.Pi/2)
			v := Axis{}.coord(density([]float64{x.X, x.Y, x.Z}))
			if finite(v) {
				lo, hi, seen = min(lo, v), max(hi, v), true
			}
			g.levels = append(g.levels, v)
		}
	}
	if !seen {
		return nil, errors.New("its density is nowhere finite")
	}
	var err error
	if g.bar, err = newScale(Axis{Label: label}, extent{lo, hi, true, true}, 5); err != nil {
		return nil, fmt.Errorf("the colour bar: %w", err)
	}
	for i, v := range g.levels {
		g.levels[i] = g.bar.unit(v)
	}
	return g, nil
}

// level interpolates the grid at the unit vector v.
func (g *densityGrid) level(v r3.Vec) float64 {
	longitude, latitude := angles(v)
	x, y := (longitude/math.Pi+1)*float64(g.rows), (latitude/math.Pi+0.5)*float64(g.rows)
	j, i := min(int(x), 2*g.rows-1), min(int(y), g.rows-1)
	along := func(row int) float64 {
		k := row*(2*g.rows+1) + j
		return lerp(g.levels[k], g.levels[k+1], x-float64(j))
	}
	return lerp(along(i), along(i+1), y-float64(i))
}
