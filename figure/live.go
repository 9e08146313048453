package figure

import (
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/types"
	"gonum.org/v1/plot/vg"
)

// liveChart is what the scripts in assets draw. go-echarts builds Option; the
// scripts add what must be functions, or depends on the page's theme and width.
// Its own renderer is not used, because that does not escape text.
type liveChart struct {
	Kind   string          `json:"-"`
	needs  []string        // the scripts that it needs besides its kind's
	Option json.RawMessage `json:"option"`
	Width  int             `json:"width"`
	Height int             `json:"height"`
	Legend []liveEntry     `json:"legend,omitempty"`
	Pale   bool            `json:"pale,omitempty"` // the series lie on a surface that is pale on either theme
	Plot   *livePlot       `json:"plot,omitempty"`
	Globe  *liveGlobe      `json:"globe,omitempty"`
}

type liveEntry struct {
	Name    string    `json:"name"`
	Colour  [2]string `json:"colour"`
	Icon    string    `json:"icon"`
	Opacity float64   `json:"opacity"`
	Hollow  bool      `json:"hollow,omitempty"`
}

// newLiveChart completes the chart with what every figure has.
func (f *frame) newLiveChart(kind string, chart *charts.RectChart) liveChart {
	chart.SetGlobalOptions(
		charts.WithAnimation(false),
		charts.WithTitleOpts(opts.Title{Title: f.title, Subtitle: f.note}),
		charts.WithToolboxOpts(opts.Toolbox{Show: opts.Bool(true), Feature: &opts.ToolBoxFeature{
			SaveAsImage: &opts.ToolBoxFeatureSaveAsImage{Show: opts.Bool(true), Type: "png", Title: "Save as image"},
		}}),
	)
	option := chart.JSON()
	delete(option, "color")
	live := liveChart{Kind: kind, Width: f.width, Height: f.height}
	// A failure leaves Option empty; numbers never cause one, as rows spells gaps.
	live.Option, _ = json.Marshal(option)
	for _, e := range f.legend {
		live.Legend = append(live.Legend, liveEntry{e.name, e.colour.css(), svgPath(e.icon...), e.opacity, e.hollow})
	}
	return live
}

// svgPath writes the shapes in hundredths, with y downwards.
func svgPath(shapes ...polygon) string {
	var path strings.Builder
	for _, shape := range shapes {
		command := "M"
		for _, p := range shape {
			fmt.Fprintf(&path, "%s%d %d", command, int(math.Round(100*p[0])), int(math.Round(-100*p[1])))
			command = "L"
		}
		path.WriteString("Z")
	}
	return path.String()
}

type livePlot struct {
	X       liveAxis    `json:"x"`
	Y       liveAxis    `json:"y"`
	Equal   bool        `json:"equal"`
	Map     *liveMap    `json:"map,omitempty"`
	Margins margins     `json:"margins"`
	Layers  []liveLayer `json:"layers"`
}

type liveAxis struct {
	Log   bool   `json:"log"`
	Dates bool   `json:"dates,omitempty"`
	Named bool   `json:"named"` // the ticks are categories
	Ticks []tick `json:"ticks,omitempty"`
}

// liveLayer goes with the series of the same index in the option.
type liveLayer struct {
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

var styleNames = [...]string{
	Line: "line", Points: "points", LinePoints: "linePoints", Steps: "steps", Bars: "bars",
	Rug: "rug", Arrows: "arrows", Labels: "labels", Horizontal: "horizontal", Vertical: "vertical",
	Intervals: "intervals", ThickIntervals: "intervals",
}

func (s *scene) live() liveChart {
	chart := charts.NewLine()
	chart.SetGlobalOptions(
		charts.WithXAxisOpts(opts.XAxis{Type: "value", Name: s.x.Label, Min: s.x.lo, Max: s.x.hi, Show: opts.Bool(!s.x.Hidden)}),
		charts.WithYAxisOpts(opts.YAxis{Type: "value", Name: s.y.Label, Min: s.y.lo, Max: s.y.hi, Show: opts.Bool(!s.y.Hidden)}),
	)
	plot := &livePlot{X: s.x.live(), Y: s.y.live(), Equal: s.equal, Margins: s.margins}
	shifts := s.area(s.drawHeader(blank(stillOf(s).size()))).placeLabels(s.layers)
	for k, l := range s.layers {
		series := charts.SingleSeries{Name: l.Name, Type: types.ChartScatter, Data: s.rows(l)}
		if l.joined() {
			series.Type, series.ShowSymbol = types.ChartLine, opts.Bool(false)
		}
		chart.MultiSeries = append(chart.MultiSeries, series)
		plot.Layers = append(plot.Layers, s.liveLayer(l, shifts[k]))
	}
	live := s.newLiveChart("plot", &chart.RectChart)
	live.Plot = plot
	if s.raster != nil {
		plot.Map, live.needs, live.Pale = s.raster.live(), []string{"shading", "map"}, true
	}
	if s.x.Dates || s.y.Dates {
		live.needs = append(live.needs, "dates")
	}
	return live
}

func (s scale) live() liveAxis {
	a := liveAxis{Log: s.Log, Dates: s.Dates, Named: len(s.TickLabels) > 0}
	for _, t := range s.ticks {
		if t.Label != "" {
			a.Ticks = append(a.Ticks, t)
		}
	}
	return a
}

func (s *scene) liveLayer(l layer, shifts []vg.Point) liveLayer {
	live := liveLayer{Style: styleNames[l.Style], Colour: l.Colour.css(), Dashed: l.Dashed, Nudge: l.nudge, Text: l.Text, Hover: l.Hover}
	for _, shift := range shifts {
		live.Shifts = append(live.Shifts, [2]int{int(shift.X / px), int(-shift.Y / px)})
	}
	live.Width, live.Radius, live.Opacity = l.pen()
	if l.banded() {
		live.Fill = bandOpacity
	} else if l.Style == Bars {
		live.Fill = barOpacity
	}
	for i := range l.X {
		if l.flagged(i) {
			live.Unreliable = append(live.Unreliable, i)
		}
		if !l.marked() && l.hasMarker(s.x, s.y, i) && finite(l.Y[i]) {
			live.Marked = append(live.Marked, i)
		}
	}
	if l.marked() || len(live.Marked) > 0 {
		live.Marker = svgPath(palette[l.Colour].marker)
	}
	return live
}

// rows writes [x, y, lower, upper, left, right] for each point, as far as the
// layer has them, with null for what is not finite.
func (s *scene) rows(l layer) json.RawMessage {
	digits := 6
	if len(l.X) > 100 {
		digits = 3
	}
	columns := [][]float64{l.X, l.Y, l.Lower, l.Upper, l.left, l.right}
	scales := []scale{s.x, s.y, s.y, s.y, s.x, s.x}
	if l.sideways() {
		scales[2], scales[3] = s.x, s.x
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
			if len(column) == 0 || !finite(column[i]) {
				out = append(out, "null"...)
			} else {
				out = scales[j].appendRounded(out, column[i], digits)
			}
		}
		out = append(out, ']')
	}
	return append(out, ']')
}

// appendRounded writes v with at least the given significant digits, and enough
// to place it within 1/10000 of the axis. Whole numbers stay exact.
func (s scale) appendRounded(out []byte, v float64, digits int) []byte {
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
	needed := math.Floor(math.Log10(size)) - math.Floor(math.Log10((s.hi-s.lo)/5000)) + 1
	return strconv.AppendFloat(out, v, 'g', min(max(digits, int(needed)), 17), 64)
}
