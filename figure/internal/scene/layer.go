package scene

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Layer is a series of points. In a scene its slices all have one length, or are empty.
type Layer struct {
	Name               string
	Style              Style
	Colour             Colour
	Dashed, Thick      bool
	X, Y, Lower, Upper []float64
	Unreliable         []bool
	Text, Hover        []string

	Left, Right []float64 // of each bar
	Nudge       float64   // along the X axis, in its coordinates
	OnMap       bool
}

// Style is the way in which a layer is drawn, under the name that the scripts know.
type Style string

// The styles, which package figure explains.
const (
	Line       Style = "line"
	Points     Style = "points"
	LinePoints Style = "linePoints"
	Steps      Style = "steps"
	Bars       Style = "bars"
	Rug        Style = "rug"
	Arrows     Style = "arrows"
	Labels     Style = "labels"
	Horizontal Style = "horizontal"
	Vertical   Style = "vertical"
	Intervals  Style = "intervals"
)

// NaNs returns n values that are not numbers.
func NaNs(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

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

func (l Layer) binned() bool {
	return (l.Style == Steps || l.Style == Bars) && len(l.X) > 1 && len(l.X) == l.points()+1
}

func (l Layer) points() int {
	switch {
	case l.Style == Rug || l.Style == Vertical:
		return len(l.X)
	case len(l.Y) == 0 && l.Banded():
		return len(l.Lower)
	}
	return len(l.Y)
}

// Banded reports whether Lower and Upper bound a band.
func (l Layer) Banded() bool {
	return len(l.Lower) > 0 && (l.Style == Line || l.Style == Steps)
}

// Marked reports whether every point has a marker.
func (l Layer) Marked() bool {
	return l.Style == Points || l.Style == LinePoints || l.Style == Intervals
}

// Joined reports whether a line runs through the points.
func (l Layer) Joined() bool {
	return l.Style == Line || l.Style == LinePoints || l.Style == Steps
}

func (l Layer) reference() bool { return l.Style == Horizontal || l.Style == Vertical }

// isData tells measurements from annotations.
func (l Layer) isData() bool { return l.Marked() || l.Joined() || l.Style == Bars }

func (l Layer) check() error {
	n := l.points()
	switch {
	case len(l.X) != n && len(l.X) > 0 && !l.binned() && l.Style != Horizontal:
		return fmt.Errorf("it has %d X values but %d Y", len(l.X), n)
	case len(l.Lower) != len(l.Upper):
		return fmt.Errorf("it has %d Lower values but %d Upper", len(l.Lower), len(l.Upper))
	case !l.isData() && len(l.Lower)+len(l.Unreliable) > 0:
		return errors.New("its style cannot show Lower, Upper or Unreliable")
	case l.Style == Intervals && len(l.Lower) != n:
		return errors.New("its style needs a Y, a Lower and an Upper for each row")
	case len(l.Hover) > 0 && !l.isData():
		return errors.New("its style has no tooltip for Hover")
	case l.Style == Labels && len(l.Text) != n:
		return errors.New("the Labels style needs a Text for each point")
	case len(l.Text) > 0 && (l.Style == Steps || l.Style == Rug || l.reference()):
		return errors.New("its style cannot show Text; give it a Name")
	}
	for i, length := range []int{len(l.Lower), len(l.Unreliable), len(l.Text), len(l.Hover)} {
		if length != 0 && length != n {
			return fmt.Errorf("%s has %d values for %d points", []string{"Lower", "Unreliable", "Text", "Hover"}[i], length, n)
		}
	}
	return nil
}

// completed fills in the coordinates that were left out, and gives steps their corners and bars their edges.
func (l Layer) completed() Layer {
	n, binned := l.points(), l.binned()
	switch {
	case l.Style == Horizontal || l.Style == Intervals && len(l.X) == 0:
		l.X = NaNs(n)
	case len(l.X) == 0:
		l.X = make([]float64, n)
		for i := range l.X {
			l.X[i] = float64(i + 1)
		}
	}
	if len(l.Y) == 0 || l.Style == Rug || l.Style == Vertical {
		l.Y = NaNs(n)
	}
	switch {
	case l.Style == Steps && n > 0:
		corners := 2*n - 1
		if binned {
			corners++
		}
		l.X = twice(l.X, corners+1)[1:]
		l.Y, l.Lower, l.Upper = twice(l.Y, corners), twice(l.Lower, corners), twice(l.Upper, corners)
		l.Unreliable, l.Hover = twice(l.Unreliable, corners), twice(l.Hover, corners)
	case binned:
		l.Left, l.Right, l.X = l.X[:n], l.X[1:], make([]float64, n)
		for i := range l.X {
			l.X[i] = Lerp(l.Left[i], l.Right[i], 0.5)
		}
	}
	return l
}

func (l Layer) thinned() Layer {
	if !l.OnMap || l.Style != Points || len(l.X) <= mostPoints {
		return l
	}
	if l.Name != "" {
		l.Name += fmt.Sprintf(" (%d of %d)", mostPoints, len(l.X))
	}
	l.X, l.Y, l.Lower, l.Upper = Evenly(l.X), Evenly(l.Y), Evenly(l.Lower), Evenly(l.Upper)
	l.Unreliable, l.Text, l.Hover = Evenly(l.Unreliable), Evenly(l.Text), Evenly(l.Hover)
	return l
}

// Crowded reports whether the markers are too many to be drawn boldly.
func (l Layer) Crowded() bool { return l.Marked() && l.Style != Intervals && len(l.X) > 100 }

// Opacities of filled areas.
const (
	BandOpacity = 0.22
	BarOpacity  = 0.6
)

func (l Layer) entry() Entry {
	e := Entry{Name: l.Name, Colour: l.Colour, Opacity: 1}
	stroke := []Polygon{box(-2.8, -0.25, 2.8, 0.25)}
	if l.Dashed {
		stroke = []Polygon{box(-2.8, -0.25, -1.5, 0.25), box(-0.65, -0.25, 0.65, 0.25), box(1.5, -0.25, 2.8, 0.25)}
	}
	switch {
	case l.Style == Bars:
		e.Icon, e.Opacity = []Polygon{box(-2.2, -1.2, 2.2, 1.2)}, BarOpacity
	case l.Banded() && !slices.ContainsFunc(l.Y, Finite):
		e.Icon, e.Opacity = []Polygon{box(-2.8, -1.2, 2.8, 1.2)}, BandOpacity
	case l.Style == Points || l.Style == Labels:
		e.Icon = []Polygon{l.Colour.Marker}
	case l.Thick:
		e.Icon = []Polygon{box(-2.8, -0.6, 2.8, 0.6)}
	case l.Style == LinePoints || l.Style == Intervals:
		e.Icon = append(stroke, l.Colour.Marker)
	case l.Style == Rug:
		e.Icon = []Polygon{box(-1.6, -1.2, -1.3, 1.2), box(-0.5, -1.2, -0.2, 1.2), box(1.3, -1.2, 1.6, 1.2)}
	case l.Style == Arrows:
		e.Icon = append(stroke, Polygon{{3, 0}, {1, 0.9}, {1, -0.9}})
	default:
		e.Icon = stroke
	}
	return e
}

// Pen gives the width of the layer's lines and the radius of its markers, in
// pixels, and their opacity. Crowded series are drawn lightly.
func (l Layer) Pen() (width, radius, opacity float64) {
	switch {
	case l.Style == Rug:
		return 1, 0, 0.6
	case l.Thick:
		return 4.5, 4, 1
	case l.Style == Intervals:
		return 1.4, 4, 1
	case l.reference():
		return 1.3, 0, 1
	case l.Crowded() && l.OnMap && len(l.X) > 400:
		return 1.2, 1.1, 0.45
	case l.Crowded():
		return 1.2, 1.8, 0.6
	case l.Style == Line && l.jagged():
		return 0.8, 4, 0.7
	}
	return 1.8, 4, 1
}

// jagged reports whether the line crosses its own range so often that a thick
// one would blot.
func (l Layer) jagged() bool {
	travel, lo, hi := 0.0, math.Inf(1), math.Inf(-1)
	for i := 1; i < len(l.Y); i++ {
		if rise := math.Abs(l.Y[i] - l.Y[i-1]); rise <= math.MaxFloat64 {
			travel, lo, hi = travel+rise, min(lo, l.Y[i-1], l.Y[i]), max(hi, l.Y[i-1], l.Y[i])
		}
	}
	return len(l.Y) > 60 && travel > 12*(hi-lo)
}

// Flagged reports whether the ith point is unreliable.
func (l Layer) Flagged(i int) bool { return len(l.Unreliable) > 0 && l.Unreliable[i] }

// HasMarker is also true of a point between two gaps, which no line would show.
func (l Layer) HasMarker(x, y Scale, i int) bool {
	gap := func(j int) bool { return j < 0 || j >= len(l.X) || !Finite(x.coord(l.X[j])+y.coord(l.Y[j])) }
	return l.Marked() || l.Flagged(i) || l.Joined() && gap(i-1) && gap(i+1)
}

const mostPoints = 2000

// Evenly picks at most mostPoints of the values, evenly spaced.
func Evenly[T any](values []T) []T {
	if len(values) <= mostPoints {
		return values
	}
	out := make([]T, mostPoints)
	for i := range out {
		out[i] = values[int64(i)*int64(len(values))/mostPoints]
	}
	return out
}
