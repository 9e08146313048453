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
	x, y    scale
	equal   bool
	margins margins
	layers  []layer
	raster  *raster // of a Map
}

// layer is a Series whose slices all have one length, or are empty.
type layer struct {
	Series
	left, right []float64 // of each bar
	nudge       float64   // along the X axis, in its coordinates
	onMap       bool
}

func newScene(p Plot, under *raster) (*scene, error) {
	s := &scene{equal: p.EqualAspect, raster: under}
	width, height := 640, 400
	if p.EqualAspect {
		width, height = 480, 480
	}
	if slices.ContainsFunc(p.Series, Series.sideways) {
		rows := len(p.Y.Ticks)
		for _, series := range p.Series {
			if series.sideways() {
				rows = max(rows, len(series.Y))
			}
		}
		height = min(140+rows*max(15, 26-rows/5), tallest)
	}
	var err error
	if s.frame, err = newFrame(p.Title, cmp.Or(p.Width, width), cmp.Or(p.Height, height)); err != nil {
		return nil, err
	}
	if len(p.Series) == 0 && under == nil {
		return nil, errors.New("it has no series")
	}
	for i, series := range p.Series {
		l, err := newLayer(series)
		if err != nil {
			return nil, fmt.Errorf("series %d (%q): %w", i+1, series.Name, err)
		}
		l.onMap = under != nil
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
	s.fitMargins()
	s.dodge()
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

func (s Series) banded() bool    { return len(s.Lower) > 0 && (s.Style == Line || s.Style == Steps) }
func (s Series) marked() bool    { return s.Style == Points || s.Style == LinePoints || s.sideways() }
func (s Series) sideways() bool  { return s.Style == Intervals || s.Style == ThickIntervals }
func (s Series) reference() bool { return s.Style == Horizontal || s.Style == Vertical }
func (s Series) joined() bool    { return s.Style == Line || s.Style == LinePoints || s.Style == Steps }

// isData tells measurements from annotations.
func (s Series) isData() bool { return s.Style <= Bars || s.sideways() }

func (s Series) check() error {
	n := s.points()
	switch {
	case s.Style < Line || s.Style > ThickIntervals:
		return fmt.Errorf("there is no style %d", s.Style)
	case len(s.X) != n && len(s.X) > 0 && !s.binned() && s.Style != Horizontal:
		return fmt.Errorf("it has %d X values but %d Y", len(s.X), n)
	case len(s.Lower) != len(s.Upper):
		return fmt.Errorf("it has %d Lower values but %d Upper", len(s.Lower), len(s.Upper))
	case !s.isData() && len(s.Lower)+len(s.Unreliable) > 0:
		return errors.New("its style cannot show Lower, Upper or Unreliable")
	case s.sideways() && len(s.Lower) != n:
		return errors.New("its style needs a Y, a Lower and an Upper for each row")
	case len(s.Hover) > 0 && !s.isData():
		return errors.New("its style has no tooltip for Hover")
	case s.Style == Labels && len(s.Text) != n:
		return errors.New("the Labels style needs a Text for each point")
	case len(s.Text) > 0 && (s.Style == Steps || s.Style == Rug || s.reference()):
		return errors.New("its style cannot show Text; give it a Name")
	}
	for i, length := range []int{len(s.Lower), len(s.Unreliable), len(s.Text), len(s.Hover)} {
		if length != 0 && length != n {
			return fmt.Errorf("%s has %d values for %d points", []string{"Lower", "Unreliable", "Text", "Hover"}[i], length, n)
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
	case s.Style == Horizontal || s.sideways() && len(s.X) == 0:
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
		l.Unreliable, l.Hover = twice(l.Unreliable, corners), twice(l.Hover, corners)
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
		case l.reference():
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

func (s *scene) extents(xAxis, yAxis Axis) (x, y extent) {
	if r := s.raster; r != nil {
		return extent{r.bounds[0], r.bounds[1], true, true}, extent{r.bounds[2], r.bounds[3], true, true}
	}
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
		if l.sideways() {
			x.add(xAxis, false, slices.Concat(l.Lower, l.Upper)...)
			for _, row := range l.Y {
				y.add(yAxis, true, row-0.7, row+0.7)
			}
			continue
		}
		y.add(yAxis, false, l.Lower...)
		y.add(yAxis, false, l.Upper...)
	}
	return x, y
}
