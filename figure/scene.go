package figure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// scene is a checked Plot with every choice made, so that the two renderers
// cannot disagree.
type scene struct {
	frame
	x, y   scale
	equal  bool
	layers []layer
}

// layer is a Series whose slices all have one length, or are empty.
type layer struct {
	Series
	left, right []float64 // of each bar
}

func newScene(p Plot) (*scene, error) {
	s := &scene{equal: p.EqualAspect}
	width, height := 640, 400
	if p.EqualAspect {
		width, height = 480, 480
	}
	var err error
	if s.frame, err = newFrame(p.Title, cmp.Or(p.Width, width), cmp.Or(p.Height, height)); err != nil {
		return nil, err
	}
	if len(p.Series) == 0 {
		return nil, errors.New("it has no series")
	}
	for i, series := range p.Series {
		l, err := newLayer(series)
		if err != nil {
			return nil, fmt.Errorf("series %d (%q): %w", i+1, series.Name, err)
		}
		s.layers = append(s.layers, l)
	}
	s.chooseColours()
	s.groupBars(p.X)
	s.buildLegend()
	x, y := s.extents(p.X, p.Y)
	if s.x, err = newScale(p.X, x, max(3, s.width/100)); err != nil {
		return nil, fmt.Errorf("the X axis: %w", err)
	}
	if s.y, err = newScale(p.Y, y, max(3, s.height/75)); err != nil {
		return nil, fmt.Errorf("the Y axis: %w", err)
	}
	return s, nil
}

func (s Series) binned() bool {
	return (s.Style == Steps || s.Style == Bars) && len(s.X) > 1 && len(s.X) == s.points()+1
}

func (s Series) points() int {
	switch {
	case s.Style == Rug || s.Style == Vertical:
		return len(s.X)
	case len(s.Y) == 0 && s.banded():
		return len(s.Lower)
	}
	return len(s.Y)
}

func (s Series) banded() bool { return len(s.Lower) > 0 && (s.Style == Line || s.Style == Steps) }
func (s Series) marked() bool { return s.Style == Points || s.Style == LinePoints }
func (s Series) joined() bool { return s.Style == Line || s.Style == LinePoints || s.Style == Steps }

// isData tells measurements from annotations.
func (s Series) isData() bool { return s.Style <= Bars }

func (s Series) check() error {
	n := s.points()
	switch {
	case s.Style < Line || s.Style > Vertical:
		return fmt.Errorf("there is no style %d", s.Style)
	case len(s.X) != n && len(s.X) > 0 && !s.binned() && s.Style != Horizontal:
		return fmt.Errorf("it has %d X values but %d Y", len(s.X), n)
	case len(s.Lower) != len(s.Upper):
		return fmt.Errorf("it has %d Lower values but %d Upper", len(s.Lower), len(s.Upper))
	case !s.isData() && len(s.Lower)+len(s.Unreliable) > 0:
		return errors.New("its style cannot show Lower, Upper or Unreliable")
	case s.Style == Labels && len(s.Text) != n:
		return errors.New("the Labels style needs a Text for each point")
	case len(s.Text) > 0 && (s.Style == Steps || s.Style == Rug || s.Style >= Horizontal):
		return errors.New("its style cannot show Text; give it a Name")
	}
	for i, length := range []int{len(s.Lower), len(s.Unreliable), len(s.Text)} {
		if length != 0 && length != n {
			return fmt.Errorf("%s has %d values for %d points", []string{"Lower", "Unreliable", "Text"}[i], length, n)
		}
	}
	return s.Colour.check()
}

func newLayer(s Series) (layer, error) {
	if err := s.check(); err != nil {
		return layer{}, err
	}
	n, binned := s.points(), s.binned()
	l := layer{Series: s}
	switch {
	case s.Style == Horizontal:
		l.X = nans(n)
	case len(s.X) == 0:
		l.X = make([]float64, n)
		for i := range l.X {
			l.X[i] = float64(i + 1)
		}
	}
	if len(s.Y) == 0 || s.Style == Rug || s.Style == Vertical {
		l.Y = nans(n)
	}
	switch {
	case s.Style == Steps && n > 0:
		corners := 2*n - 1
		if binned {
			corners++
		}
		l.X = twice(l.X, corners+1)[1:]
		l.Y, l.Lower, l.Upper = twice(l.Y, corners), twice(l.Lower, corners), twice(l.Upper, corners)
		l.Unreliable = twice(l.Unreliable, corners)
	case binned:
		l.left, l.right, l.X = s.X[:n], s.X[1:], make([]float64, n)
		for i := range l.X {
			l.X[i] = lerp(l.left[i], l.right[i], 0.5)
		}
	}
	return l, nil
}

func nans(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// twice gives the first n of v₀, v₀, v₁, v₁, …, or nil if there are no values.
func twice[T any](values []T, n int) []T {
	if len(values) == 0 {
		return nil
	}
	out := make([]T, n)
	for i := range out {
		out[i] = values[i/2]
	}
	return out
}

func (s *scene) chooseColours() {
	byName, next := map[string]Colour{}, 0
	for i := range s.layers {
		l := &s.layers[i]
		switch {
		case l.Colour != Auto:
		case l.Name != "" && byName[l.Name] != Auto:
			l.Colour = byName[l.Name]
		case l.Style >= Horizontal:
			l.Colour = Grey
		case l.Style == Labels:
			l.Colour = Black
		default:
			l.Colour = nthColour(next)
			next++
		}
		byName[l.Name] = l.Colour
	}
}

// groupBars shares the room around each X among the bars that have no edges.
func (s *scene) groupBars(a Axis) {
	var group []*layer
	var centres []float64
	for i := range s.layers {
		if l := &s.layers[i]; l.Style == Bars && l.left == nil {
			group = append(group, l)
			for _, x := range l.X {
				centres = append(centres, a.coord(x))
			}
		}
	}
	slices.Sort(centres)
	room := math.Inf(1)
	for i := 1; i < len(centres); i++ {
		if gap := centres[i] - centres[i-1]; gap > 0 {
			room = min(room, gap)
		}
	}
	if !finite(room) {
		room = 1
	}
	edge := func(x float64, k int) float64 {
		shift := 0.8 * room * (float64(k)/float64(len(group)) - 0.5)
		if a.Log {
			return x * math.Pow(10, shift)
		}
		return x + shift
	}
	for k, l := range group {
		for _, x := range l.X {
			l.left, l.right = append(l.left, edge(x, k)), append(l.right, edge(x, k+1))
		}
	}
}

func (s *scene) extents(xAxis, yAxis Axis) (x, y extent) {
	x, y = emptyExtent(), emptyExtent()
	for _, l := range s.layers {
		if l.Style == Bars {
			y.add(yAxis, true, 0)
		}
	}
	for _, l := range s.layers {
		x.add(xAxis, (l.Style == Line || l.Style == Steps) && !s.equal && len(l.Unreliable)+len(l.Text) == 0, l.X...)
		x.add(xAxis, false, l.left...)
		x.add(xAxis, false, l.right...)
		y.add(yAxis, false, l.Y...)
		y.add(yAxis, false, l.Lower...)
		y.add(yAxis, false, l.Upper...)
	}
	return x, y
}

func (s *scene) buildLegend() {
	flagged := false
	for _, l := range s.layers {
		s.addEntry(l.entry())
		flagged = flagged || slices.Contains(l.Unreliable, true)
	}
	if flagged {
		s.addEntry(entry{name: "hollow: unreliable", colour: Black, icon: []polygon{palette[Black].marker}, hollow: true})
	}
}

// Opacities of filled areas.
const (
	bandOpacity = 0.22
	barOpacity  = 0.6
)

func (l layer) entry() entry {
	e := entry{name: l.Name, colour: l.Colour, opacity: 1}
	stroke := []polygon{box(-2.8, -0.25, 2.8, 0.25)}
	if l.Dashed {
		stroke = []polygon{box(-2.8, -0.25, -1.5, 0.25), box(-0.65, -0.25, 0.65, 0.25), box(1.5, -0.25, 2.8, 0.25)}
	}
	switch {
	case l.Style == Bars:
		e.icon, e.opacity = []polygon{box(-2.2, -1.2, 2.2, 1.2)}, barOpacity
	case l.banded() && !slices.ContainsFunc(l.Y, finite):
		e.icon, e.opacity = []polygon{box(-2.8, -1.2, 2.8, 1.2)}, bandOpacity
	case l.Style == Points || l.Style == Labels:
		e.icon = []polygon{palette[l.Colour].marker}
	case l.Style == LinePoints:
		e.icon = append(stroke, palette[l.Colour].marker)
	case l.Style == Rug:
		e.icon = []polygon{box(-1.6, -1.2, -1.3, 1.2), box(-0.5, -1.2, -0.2, 1.2), box(1.3, -1.2, 1.6, 1.2)}
	case l.Style == Arrows:
		e.icon = append(stroke, polygon{{3, 0}, {1, 0.9}, {1, -0.9}})
	default:
		e.icon = stroke
	}
	return e
}

// pen gives the width of the layer's lines and the radius of its markers, in
// pixels, and their opacity. Crowded series are drawn lightly.
func (l layer) pen() (width, radius, opacity float64) {
	switch {
	case l.Style == Rug:
		return 1, 0, 0.6
	case l.Style >= Horizontal:
		return 1.3, 0, 1
	case l.marked() && len(l.X) > 100:
		return 1.2, 1.8, 0.6
	case l.Style == Line && l.jagged():
		return 0.8, 4, 0.7
	}
	return 1.8, 4, 1
}

// jagged reports whether the line crosses its own range so often that a thick
// one would blot.
func (l layer) jagged() bool {
	travel, lo, hi := 0.0, math.Inf(1), math.Inf(-1)
	for i := 1; i < len(l.Y); i++ {
		if rise := math.Abs(l.Y[i] - l.Y[i-1]); rise <= math.MaxFloat64 {
			travel, lo, hi = travel+rise, min(lo, l.Y[i]), max(hi, l.Y[i])
		}
	}
	return len(l.Y) > 60 && travel > 12*(hi-lo)
}
