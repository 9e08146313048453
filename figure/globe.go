package figure

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spheremc/spheremc/figure/internal/globe"
	"github.com/spheremc/spheremc/figure/internal/scene"
)

// Globe describes a density and samples on the sphere S². The live globe turns
// when dragged; the static one is an orthographic view.
type Globe struct {
	Title string

	// Density, if not nil, colours the surface. It is given unit vectors of
	// length 3: about 3° apart, and closer round peaks and ridges, for which the
	// Samples serve as hints. Where it is NaN, the surface is grey.
	Density func(x []float64) float64

	// LogDensity is used in place of Density for a posterior. It may have any
	// offset, since the colours are relative to its peak, and may be −Inf.
	LogDensity func(x []float64) float64

	// DensityLabel names the colour bar; empty means "density", or "density
	// relative to its peak".
	DensityLabel string

	// Contours has its Levels in the units of Density or LogDensity.
	Contours Contours

	Samples []Sample

	// View is the direction that faces the reader at first, with the x₃ axis
	// upwards. Zero faces the mass if that lies in narrow peaks, the highest point
	// of a LogDensity or a Geographic density, and otherwise the positive octant.
	View [3]float64

	// Zoom magnifies the first view: 1 is the whole globe, and zero as much as a
	// narrow peak in view needs.
	Zoom float64

	// Geographic gives places as longitude and latitude, with x₁ at 0°E on the
	// equator, x₂ at 90°E and x₃ at the north pole.
	Geographic bool

	// Width and Height are in pixels of 1/96 inch; zero means 480 by 440.
	Width, Height int

	// Err is as in [Plot].
	Err error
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

// HTML returns the globe as a fragment for a notebook cell or a web page. An
// invalid globe gives a box that says what is wrong.
func (g Globe) HTML() string { return display(g) }

// Save writes the globe in the format that the path's extension names: .svg,
// .pdf, .png, or .html for a whole page.
func (g Globe) Save(path string) error { return save(g, g.Title, path) }

func (g Globe) askedWidth() (int, bool) { return g.Width, true }

func (g Globe) inGrid(width, height int, _ []Panel, _ map[string]Colour) Panel {
	g.Width, g.Height = width, height
	return g
}

func (g Globe) prepare(forPrint bool) (scene.Figure, error) {
	if g.Err != nil {
		return nil, g.Err
	}
	s, err := g.settle(forPrint)
	if err != nil {
		return nil, fmt.Errorf("globe %q: %w", g.Title, err)
	}
	return s, nil
}

func (g Globe) settle(forPrint bool) (*globe.Globe, error) {
	f, err := scene.NewFrame(g.Title, cmp.Or(g.Width, 480), cmp.Or(g.Height, 440))
	if err != nil {
		return nil, err
	}
	switch {
	case g.Density == nil && g.LogDensity == nil && len(g.Samples) == 0:
		return nil, errors.New("it has neither a density nor samples")
	case g.Density != nil && g.LogDensity != nil:
		return nil, errors.New("it has both a Density and a LogDensity; give one")
	case g.Zoom != 0 && !(g.Zoom >= 1 && g.Zoom <= 1e8):
		return nil, fmt.Errorf("its Zoom, %g, is not between 1 and 10⁸", g.Zoom)
	}
	view := cmp.Or(g.View, [3]float64{1, 0.7, 0.55})
	facing, ok := globe.Direction(view[:])
	if !ok {
		return nil, fmt.Errorf("its View, %v, is not finite", g.View)
	}
	s := &globe.Globe{Frame: f, Geographic: g.Geographic}
	for i, sample := range g.Samples {
		automatic := []Colour{Vermilion, Black, Orange, Purple, Green, Olive}
		if err = sample.Colour.check(); err == nil {
			err = s.AddCloud(sample.Name, palette[cmp.Or(sample.Colour, automatic[i%len(automatic)])], sample.Points)
		}
		if err != nil {
			return nil, fmt.Errorf("sample %d (%q): %w", i+1, sample.Name, err)
		}
	}
	if g.LogDensity != nil {
		err = s.Shade(g.LogDensity, true, cmp.Or(g.DensityLabel, "density relative to its peak"), scene.Contours(g.Contours), forPrint)
	} else if g.Density != nil {
		err = s.Shade(g.Density, false, cmp.Or(g.DensityLabel, "density"), scene.Contours(g.Contours), forPrint)
	}
	if err != nil {
		return nil, err
	}
	s.Focus(facing, g.View == [3]float64{}, g.Zoom)
	return s, nil
}
