package echarts

import (
	"encoding/json"
	"math"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/types"
	"gonum.org/v1/plot/vg"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

type plotSpec struct {
	X       axisSpec      `json:"x"`
	Y       axisSpec      `json:"y"`
	Equal   bool          `json:"equal"`
	Map     *mapSpec      `json:"map,omitempty"`
	Margins scene.Margins `json:"margins"`
	Layers  []layerSpec   `json:"layers"`
}

type axisSpec struct {
	Log   bool         `json:"log"`
	Dates bool         `json:"dates,omitempty"`
	Named bool         `json:"named"` // the ticks are categories
	Ticks []scene.Tick `json:"ticks,omitempty"`
}

// layerSpec goes with the series of the same index in the option.
type layerSpec struct {
	Style      string    `json:"style"`
	Colour     [2]string `json:"colour"`
	Width      float64   `json:"width"`
	Radius     float64   `json:"radius"`
	Opacity    float64   `json:"opacity"`
	Fill       float64   `json:"fill,omitempty"` // opacity of the band or the bars
	Nudge      float64   `json:"nudge,omitempty"`
	Dashed     bool      `json:"dashed,omitempty"`
	Marker     string    `json:"marker,omitempty"`
	Marked     []int     `json:"marked,omitempty"` // in a style without markers
	Unreliable []int     `json:"unreliable,omitempty"`
	Text       []string  `json:"text,omitempty"`
	Shifts     [][2]int  `json:"shifts,omitempty"` // of each label from its point, in pixels
	Hover      []string  `json:"hover,omitempty"`
}

func plotChart(s *scene.Scene) chartSpec {
	chart := charts.NewLine()
	chart.SetGlobalOptions(
		charts.WithXAxisOpts(opts.XAxis{Type: "value", Name: s.X.Label, Min: s.X.Lo, Max: s.X.Hi, Show: opts.Bool(!s.X.Hidden)}),
		charts.WithYAxisOpts(opts.YAxis{Type: "value", Name: s.Y.Label, Min: s.Y.Lo, Max: s.Y.Hi, Show: opts.Bool(!s.Y.Hidden)}),
	)
	plot := &plotSpec{X: axisOf(s.X), Y: axisOf(s.Y), Equal: s.Equal, Margins: s.Margins}
	shifts := s.OwnArea().PlaceLabels(s.Layers)
	for k, l := range s.Layers {
		series := charts.SingleSeries{Name: l.Name, Type: types.ChartScatter, Data: rowsOf(s, l)}
		if l.Joined() {
			series.Type, series.ShowSymbol = types.ChartLine, opts.Bool(false)
		}
		chart.MultiSeries = append(chart.MultiSeries, series)
		plot.Layers = append(plot.Layers, layerOf(s, l, shifts[k]))
	}
	live := newChart(&s.Frame, "plot", &chart.RectChart)
	live.Plot = plot
	if s.Raster != nil {
		plot.Map, live.needs, live.Pale = mapOf(s.Raster), []string{"shading", "map"}, true
	}
	if s.X.Dates || s.Y.Dates {
		live.needs = append(live.needs, "dates")
	}
	return live
}

func axisOf(s scene.Scale) axisSpec {
	a := axisSpec{Log: s.Log, Dates: s.Dates, Named: len(s.TickLabels) > 0}
	for _, t := range s.Marks {
		if t.Label != "" {
			a.Ticks = append(a.Ticks, t)
		}
	}
	return a
}

func layerOf(s *scene.Scene, l scene.Layer, shifts []vg.Point) layerSpec {
	live := layerSpec{Style: string(l.Style), Colour: l.Colour.CSS(), Dashed: l.Dashed, Nudge: l.Nudge, Text: l.Text, Hover: l.Hover}
	for _, shift := range shifts {
		live.Shifts = append(live.Shifts, [2]int{int(shift.X / scene.Px), int(-shift.Y / scene.Px)})
	}
	live.Width, live.Radius, live.Opacity = l.Pen()
	if l.Banded() {
		live.Fill = scene.BandOpacity
	} else if l.Style == scene.Bars {
		live.Fill = scene.BarOpacity
	}
	for i := range l.X {
		if l.Flagged(i) {
			live.Unreliable = append(live.Unreliable, i)
		}
		if !l.Marked() && l.HasMarker(s.X, s.Y, i) && scene.Finite(l.Y[i]) {
			live.Marked = append(live.Marked, i)
		}
	}
	if l.Marked() || len(live.Marked) > 0 {
		live.Marker = svgPath(l.Colour.Marker)
	}
	return live
}

// rowsOf writes [x, y, lower, upper, left, right] for each point, as far as the
// layer has them, with null for what is not finite.
func rowsOf(s *scene.Scene, l scene.Layer) json.RawMessage {
	digits := 6
	if len(l.X) > 100 {
		digits = 3
	}
	columns := [][]float64{l.X, l.Y, l.Lower, l.Upper, l.Left, l.Right}
	scales := []scene.Scale{s.X, s.Y, s.Y, s.Y, s.X, s.X}
	if l.Style == scene.Intervals {
		scales[2], scales[3] = s.X, s.X
	}
	for len(columns) > 2 && len(columns[len(columns)-1]) == 0 {
		columns = columns[:len(columns)-1]
	}
	out := []byte{'['}
	for i := range l.X {
		if i > 0 {
			out = append(out, ',')
		}
		separator := byte('[')
		for j, column := range columns {
			out, separator = append(out, separator), ','
			if len(column) == 0 || !scene.Finite(column[i]) {
				out = append(out, "null"...)
			} else {
				out = appendRounded(out, scales[j], column[i], digits)
			}
		}
		out = append(out, ']')
	}
	return append(out, ']')
}

// appendRounded writes v with at least the given significant digits, and enough
// to place it within 1/10000 of the axis. Whole numbers stay exact.
func appendRounded(out []byte, s scene.Scale, v float64, digits int) []byte {
	if v == math.Trunc(v) && math.Abs(v) < 1e15 {
		return strconv.AppendInt(out, int64(v), 10)
	}
	if s.Dates {
		digits = 13 // a few hundredths of a second, so that midnight keeps its day
	}
	size := math.Abs(v)
	if s.Log {
		size = 1
	}
	needed := math.Floor(math.Log10(size)) - math.Floor(math.Log10((s.Hi-s.Lo)/5000)) + 1
	return strconv.AppendFloat(out, v, 'g', min(max(digits, int(needed)), 17), 64)
}
