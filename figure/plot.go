package figure

import (
	"cmp"
	"fmt"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// Plot describes series drawn against two axes.
type Plot struct {
	Title  string
	X, Y   Axis
	Series []Series

	// EqualAspect gives a unit the same length on both axes, so that a circle
	// is round.
	EqualAspect bool

	// Width and Height are in pixels of 1/96 inch; zero means 640 by 400, or
	// 480 by 480 with EqualAspect, or with Intervals a height that suits their
	// rows. A live chart narrows to fit its page.
	Width, Height int

	// Err, if it is set, is why the figure could not be made. It is shown in its
	// place, and Save returns it.
	Err error
}

// Axis describes one axis of a [Plot]. The zero value fits the data.
type Axis struct {
	Label string
	Log   bool

	// Dates reads values as a year plus the share of it that has passed, so that
	// 2024.5 is 2 July 2024, and shows them as dates and times in UTC.
	Dates bool

	// Min and Max fix the range. An end is fitted to the data if it is
	// infinite, or if it is zero and zero cannot be meant: both are zero, Min
	// is positive, or the axis is logarithmic.
	Min, Max float64

	// Ticks replaces the automatic ticks, and TickLabels their numbers.
	Ticks      []float64
	TickLabels []string

	// Hidden leaves out the axis and its grid, as in a diagram.
	Hidden bool
}

// Series is one set of points and the way to draw it. A NaN, an infinity, or a
// value that is not positive on a logarithmic axis leaves a gap.
type Series struct {
	// Name is the entry in the legend; without one there is no entry. Series
	// with the same name share an entry, and hide together.
	Name   string
	Style  Style
	Colour Colour
	Dashed bool

	// X and Y are the points. A nil X counts from 1. For Steps and Bars, X may
	// instead hold the len(Y)+1 edges of the bins.
	X, Y []float64

	// Lower and Upper bound an interval at each point: a band for Line and
	// Steps, which may then have a nil Y, and error bars for Points, LinePoints
	// and Bars. On a logarithmic axis, an interval that reaches zero runs off
	// the bottom of the plot. For Intervals and ThickIntervals they bound X.
	Lower, Upper []float64

	// Unreliable flags points that should not be trusted. They get a hollow
	// marker, which the legend and the tooltip explain.
	Unreliable []bool

	// Text labels each point. Labels move aside rather than cover each other.
	Text []string

	// Hover adds a line to each point's tooltip.
	Hover []string
}

// Style is the way in which a [Series] is drawn.
type Style int

// The styles.
const (
	Line       Style = iota // a line through the points
	Points                  // a marker at each point
	LinePoints              // both
	Steps                   // each Y holds until the next X
	Bars                    // bars from zero; several series without edges stand side by side
	Rug                     // a tick on the horizontal axis at each X; Y is unused
	Arrows                  // an arrow from each point to the next
	Labels                  // Text alone, centred on the points
	Horizontal              // a reference line across the plot at each Y; X is unused
	Vertical                // a reference line up the plot at each X; Y is unused

	// Intervals draws a line from Lower to Upper at each Y, and a marker at X if
	// X is not nil. With Ticks and TickLabels on the Y axis, that is a forest plot.
	Intervals
	ThickIntervals // the same with a thick line, for an inner interval
)

// HTML returns the plot as a fragment for a notebook cell or a web page. An
// invalid plot gives a box that says what is wrong.
func (p Plot) HTML() string { return display(p) }

// Save writes the plot in the format that the path's extension names: .svg,
// .pdf, .png, or .html for a whole page.
func (p Plot) Save(path string) error { return save(p, p.Title, path) }

func (p Plot) askedWidth() (int, bool) { return p.Width, true }

func (p Plot) inGrid(width, height int, _ []Panel, colours map[string]Colour) Panel {
	p.Width, p.Height, p.Series = width, height, shareColours(p.Series, colours)
	return p
}

func (p Plot) prepare(bool) (scene.Figure, error) {
	if p.Err != nil {
		return nil, p.Err
	}
	s, err := p.settle(nil)
	if err != nil {
		return nil, fmt.Errorf("plot %q: %w", p.Title, err)
	}
	return s, nil
}

func (p Plot) settle(under *scene.Raster) (*scene.Scene, error) {
	width, height := 640, 400
	if p.EqualAspect {
		width, height = 480, 480
	}
	layers, err := layersOf(p.Series)
	if err != nil {
		return nil, err
	}
	rows := len(p.Y.Ticks)
	for _, l := range layers {
		if l.Style == scene.Intervals {
			rows = max(rows, len(l.Y))
			height = min(140+rows*max(15, 26-rows/5), scene.Tallest)
		}
	}
	f, err := scene.NewFrame(p.Title, cmp.Or(p.Width, width), cmp.Or(p.Height, height))
	if err != nil {
		return nil, err
	}
	return scene.New(f, scene.Axis(p.X), scene.Axis(p.Y), p.EqualAspect, layers, under)
}

var styles = map[Style]scene.Style{
	Line: scene.Line, Points: scene.Points, LinePoints: scene.LinePoints, Steps: scene.Steps, Bars: scene.Bars, Rug: scene.Rug,
	Arrows: scene.Arrows, Labels: scene.Labels, Horizontal: scene.Horizontal, Vertical: scene.Vertical,
	Intervals: scene.Intervals, ThickIntervals: scene.Intervals,
}

func (s Series) reference() bool { return s.Style == Horizontal || s.Style == Vertical }

// layersOf chooses the colours that the series leave open.
func layersOf(series []Series) (layers []scene.Layer, err error) {
	byName, next := map[string]Colour{}, 0
	for i, s := range series {
		if err = s.Colour.check(); styles[s.Style] == "" {
			err = fmt.Errorf("there is no style %d", s.Style)
		}
		switch {
		case err != nil:
			return nil, fmt.Errorf("series %d (%q): %w", i+1, s.Name, err)
		case s.Colour != Auto:
		case s.Name != "" && byName[s.Name] != Auto:
			s.Colour = byName[s.Name]
		case s.reference():
			s.Colour = Grey
		case s.Style == Labels:
			s.Colour = Black
		default:
			s.Colour = nthColour(next)
			next++
		}
		byName[s.Name] = s.Colour
		layers = append(layers, scene.Layer{
			Name: s.Name, Style: styles[s.Style], Colour: palette[s.Colour], Dashed: s.Dashed, Thick: s.Style == ThickIntervals,
			X: s.X, Y: s.Y, Lower: s.Lower, Upper: s.Upper, Unreliable: s.Unreliable, Text: s.Text, Hover: s.Hover,
		})
	}
	return layers, nil
}
