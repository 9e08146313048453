package figure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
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

func (m Map) render(d *document) { d.figure(m) }

func (m Map) still(int) (still, error) { return printed(m) }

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

func (m Map) prepare(forPrint bool) (drawing, error) {
	s, err := m.scene(forPrint)
	if err != nil {
		return nil, fmt.Errorf("map %q: %w", m.Title, err)
	}
	return s, nil
}

func (m Map) scene(forPrint bool) (*scene, error) {
	r, err := m.raster(forPrint)
	if err != nil {
		return nil, err
	}
	p := Plot{Title: m.Title, X: m.X, Y: m.Y, EqualAspect: !m.FreeAspect, Width: cmp.Or(m.Width, 520), Height: m.Height}
	next := 0
	for i, s := range m.Series {
		if err := s.check(); err != nil {
			return nil, fmt.Errorf("series %d (%q): %w", i+1, s.Name, err)
		}
		if s.Colour == Auto && s.Style != Labels {
			s.Colour = []Colour{Black, Vermilion, Purple, Green, Orange, Olive}[next%6]
			next++
		}
		p.Series = append(p.Series, s.thinned())
	}
	s, err := newScene(p, r)
	if err != nil || m.Height != 0 {
		return s, err
	}
	across, shape := float64(s.width)-s.margins.Left-s.margins.Right, 0.8
	if s.equal {
		shape = min((s.y.hi-s.y.lo)/(s.x.hi-s.x.lo), 1.4)
	}
	p.Height = max(100, int(max(across*shape, 70)+s.margins.Bottom)+s.headerHeight()+10)
	return newScene(p, r)
}

const mostPoints = 2000

// evenly picks at most mostPoints of the values, evenly spaced.
func evenly[T any](values []T) []T {
	if len(values) <= mostPoints {
		return values
	}
	out := make([]T, mostPoints)
	for i := range out {
		out[i] = values[int64(i)*int64(len(values))/mostPoints]
	}
	return out
}

func (s Series) thinned() Series {
	if s.Style != Points || len(s.X) <= mostPoints {
		return s
	}
	if s.Name != "" {
		s.Name += fmt.Sprintf(" (%d of %d)", mostPoints, len(s.X))
	}
	s.X, s.Y, s.Lower, s.Upper = evenly(s.X), evenly(s.Y), evenly(s.Lower), evenly(s.Upper)
	s.Unreliable, s.Text, s.Hover = evenly(s.Unreliable), evenly(s.Text), evenly(s.Hover)
	return s
}

func (m Map) raster(forPrint bool) (*raster, error) {
	b := cmp.Or(m.Bounds, [4]float64{0, 1, 0, 1})
	switch {
	case len(m.Values) == 0 || len(m.Values[0]) == 0:
		return nil, errors.New("it has no Values")
	case m.Nodes && min(len(m.Values), len(m.Values[0])) < 2:
		return nil, errors.New("with Nodes, it needs two rows and two columns of Values")
	case !(b[0] < b[1] && b[2] < b[3]) || !finite(b[1]-b[0]+b[3]-b[2]):
		return nil, fmt.Errorf("its Bounds, %v, are not a finite left, right, bottom and top, each pair rising", b)
	case m.X.Log || m.Y.Log:
		return nil, errors.New("its X and Y axes cannot be logarithmic; tabulate over logarithms instead")
	}
	r := &raster{shading{ramp: densityRamp, forPrint: forPrint}, lattice{columns: len(m.Values[0]), rows: len(m.Values)}, b, m.Nodes}
	data := emptyExtent()
	for j, row := range m.Values {
		if len(row) != r.columns {
			return nil, fmt.Errorf("row %d of its Values has %d, and the first has %d", j+1, len(row), r.columns)
		}
		data.add(m.Bar, true, row...)
	}
	if data.lo > data.hi {
		return nil, errors.New("none of its Values is finite, and positive if the Bar is logarithmic")
	}
	for _, row := range m.kin {
		data.add(m.Bar, true, row...)
	}
	switch reach := max(-data.lo, data.hi); {
	case m.Diverging && !m.Bar.Log && data.lo >= -1e-9 && data.hi <= 1+1e-9:
		r.ramp, data.lo, data.hi = divergingRamp, 0, 1
	case m.Diverging:
		r.ramp, data.lo, data.hi = divergingRamp, -reach, reach
	case !m.Bar.Log && data.lo > 0 && data.lo < 0.05*data.hi:
		data.lo = 0
	}
	var err error
	if r.bar, err = newScale(m.Bar, data, 5); err != nil {
		return nil, fmt.Errorf("the colour bar: %w", err)
	}
	for _, v := range slices.Concat(m.Values...) {
		level := r.bar.unit(r.bar.coord(v))
		if m.Bar.Log && v == 0 {
			level = 0 // below any range, and not undefined
		}
		r.levels = append(r.levels, level)
	}
	return r, r.addContours(m.Contours, func(v float64) float64 { return v }, m.patches)
}

func (m Map) patches() (patches []patch) {
	weight := func(i, n int) float64 {
		if m.Nodes && (i == 0 || i == n-1) {
			return 0.5
		}
		return 1
	}
	for j, row := range m.Values {
		for i, v := range row {
			patches = append(patches, patch{v, weight(i, len(row)) * weight(j, len(m.Values))})
		}
	}
	return patches
}
