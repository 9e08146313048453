package figure

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// Map describes values on a rectangular grid, shown as colours.
type Map struct {
	Title string
	X, Y  Axis // neither may be logarithmic

	// Values[j][i] is in row j from the bottom and column i from the left. A NaN is grey.
	Values [][]float64

	// Bounds are the left, right, bottom and top of the grid; zero means the unit square.
	Bounds [4]float64

	// Nodes puts the first and last values on the Bounds, and blends between
	// values. Otherwise each fills a cell.
	Nodes bool

	// Bar is the colour bar, with its label, range, ticks and logarithmic scale.
	Bar Axis

	// Diverging runs from blue through white to orange. Unless Bar fixes it, the
	// range is then [0, 1] if that holds the values, and otherwise even about zero.
	Diverging bool

	Contours Contours

	// Series are drawn on top; Auto colours start at Black. Of more than 2000
	// Points, 2000 evenly spaced ones are shown.
	Series []Series

	// FreeAspect fills the figure, for axes in unlike units. Otherwise a unit
	// has the same length on both.
	FreeAspect bool

	// Width and Height are in pixels of 1/96 inch; zero means 520, and a height
	// that suits the Bounds.
	Width, Height int

	kin [][]float64 // the values of the maps that share its colour bar in a Grid
}

// HTML returns the map as a fragment for a notebook cell or a web page. An
// invalid map gives a box that says what is wrong.
func (m Map) HTML() string { return display(m) }

// Save writes the map as [Block] describes.
func (m Map) Save(path string) error { return save(m, m.Title, path) }

func (m Map) askedWidth() (int, bool) { return m.Width, true }

func (m Map) inGrid(width, height int, all []Panel, _ map[string]Colour) Panel {
	m.Width, m.Height = width, height
	for _, p := range all {
		if pointer, ok := p.(*Map); ok {
			p = *pointer
		}
		if other, ok := p.(Map); ok && other.Bar.Label == m.Bar.Label && other.Bar.Log == m.Bar.Log {
			m.kin = append(m.kin, other.Values...)
		}
	}
	return m
}

func (m Map) prepare(forPrint bool) (scene.Figure, error) {
	s, err := m.settle(forPrint)
	if err != nil {
		return nil, fmt.Errorf("map %q: %w", m.Title, err)
	}
	return s, nil
}

func (m Map) settle(forPrint bool) (*scene.Scene, error) {
	if m.X.Log || m.Y.Log {
		return nil, errors.New("its X and Y axes cannot be logarithmic; tabulate over logarithms instead")
	}
	r := &scene.Raster{Bounds: cmp.Or(m.Bounds, [4]float64{0, 1, 0, 1}), Nodes: m.Nodes, Shading: scene.Shading{Diverging: m.Diverging, ForPrint: forPrint}}
	if err := r.Fill(m.Values, m.kin, scene.Axis(m.Bar), scene.Contours(m.Contours)); err != nil {
		return nil, err
	}
	p := Plot{Title: m.Title, X: m.X, Y: m.Y, EqualAspect: !m.FreeAspect, Width: cmp.Or(m.Width, 520), Height: m.Height}
	next := 0
	for _, s := range m.Series {
		if s.Colour == Auto && s.Style != Labels {
			s.Colour = []Colour{Black, Vermilion, Purple, Green, Orange, Olive}[next%6]
			next++
		}
		p.Series = append(p.Series, s)
	}
	s, err := p.settle(r)
	if err != nil || m.Height != 0 {
		return s, err
	}
	p.Height = s.FittingHeight()
	return p.settle(r)
}

// Contours chooses the contour lines of a [Map] or a [Globe]. The zero value has none.
type Contours struct {
	// Levels are values at which to draw a line.
	Levels []float64

	// Mass treats the values as a density, and outlines the smallest region that
	// holds each of these shares of it, such as 0.5 and 0.95.
	Mass []float64

	// Count asks for about so many lines at round values.
	Count int

	// Labels replaces the labels of Levels and then of Mass, which are their
	// values and percentages.
	Labels []string
}
