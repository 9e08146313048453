// Package scene settles a plot or a map: its scales, ticks, legend, margins,
// contours and the places of its labels. It draws nothing.
package scene

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Scene is a checked plot or map with every choice made, so that the two renderers
// cannot disagree.
type Scene struct {
	Frame
	X, Y    Scale
	Equal   bool
	Margins Margins
	Layers  []Layer
	Raster  *Raster // of a map
}

// New checks the layers and settles the axes. The raster may be nil.
func New(f Frame, xAxis, yAxis Axis, equal bool, layers []Layer, under *Raster) (*Scene, error) {
	if len(layers) == 0 && under == nil {
		return nil, errors.New("it has no series")
	}
	s := &Scene{Frame: f, Equal: equal, Raster: under}
	for i, l := range layers {
		if err := l.check(); err != nil {
			return nil, fmt.Errorf("series %d (%q): %w", i+1, l.Name, err)
		}
		l.OnMap = under != nil
		s.Layers = append(s.Layers, l.thinned().completed())
	}
	s.groupBars(xAxis)
	s.buildLegend()
	x, y := s.extents(xAxis, yAxis)
	var err error
	if s.X, err = newScale(xAxis, x, max(3, s.Width/100)); err != nil {
		return nil, fmt.Errorf("the X axis: %w", err)
	}
	if s.Y, err = newScale(yAxis, y, max(3, s.Height/75)); err != nil {
		return nil, fmt.Errorf("the Y axis: %w", err)
	}
	s.fitMargins()
	s.dodge()
	return s, nil
}

func (s *Scene) extents(xAxis, yAxis Axis) (x, y Extent) {
	if r := s.Raster; r != nil {
		return Tight(r.Bounds[0], r.Bounds[1]), Tight(r.Bounds[2], r.Bounds[3])
	}
	x, y = emptyExtent(), emptyExtent()
	for _, l := range s.Layers {
		if l.Style == Bars {
			y.add(yAxis, true, 0)
		}
	}
	for _, l := range s.Layers {
		x.add(xAxis, (l.Style == Line || l.Style == Steps) && !s.Equal && len(l.Unreliable)+len(l.Text) == 0, l.X...)
		x.add(xAxis, false, l.Left...)
		x.add(xAxis, false, l.Right...)
		y.add(yAxis, false, l.Y...)
		if l.Style == Intervals {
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

// groupBars shares the room around each X among the bars that have no edges.
func (s *Scene) groupBars(a Axis) {
	var group []*Layer
	var centres []float64
	for i := range s.Layers {
		if l := &s.Layers[i]; l.Style == Bars && l.Left == nil {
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
	if !Finite(room) {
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
			l.Left, l.Right = append(l.Left, edge(x, k)), append(l.Right, edge(x, k+1))
		}
	}
}

// dodge sets series with error bars a few pixels apart where they share an X,
// so that those that agree do not hide each other.
func (s *Scene) dodge() {
	var barred, group []*Layer
	for i := range s.Layers {
		if l := &s.Layers[i]; l.Marked() && l.Style != Intervals && !l.Crowded() && len(l.Lower) > 0 && !s.Equal {
			barred = append(barred, l)
		}
	}
	for _, l := range barred {
		if slices.ContainsFunc(barred, func(other *Layer) bool {
			return other != l && slices.ContainsFunc(l.X, func(x float64) bool { return slices.Contains(other.X, x) })
		}) {
			group = append(group, l)
		}
	}
	across := float64(s.Width) - s.Margins.Left - s.Margins.Right
	gap := min(8/across, 0.075/float64(len(group))) * (s.X.Hi - s.X.Lo)
	for k, l := range group {
		nudge := gap * (float64(k) - float64(len(group)-1)/2)
		inside := func(c float64) bool { return c >= s.X.Lo && c <= s.X.Hi }
		if !slices.ContainsFunc(l.X, func(x float64) bool { return inside(s.X.coord(x)) && !inside(s.X.coord(x)+nudge) }) {
			l.Nudge = nudge
		}
	}
}
