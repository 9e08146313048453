package scene

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Px is a CSS pixel, the unit of both renderers.
const Px = vg.Inch / 96

// Figure is a plot, map or globe that is ready for either renderer.
type Figure interface{ Outline() *Frame }

// Frame is what plots and globes share: a size, a title and a legend.
type Frame struct {
	Title, Note   string
	Width, Height int
	Legend        []Entry
}

// Entry is one item of a legend.
type Entry struct {
	Name    string
	Colour  Colour
	Icon    []Polygon
	Opacity float64
	Hollow  bool
}

// Tallest is the greatest height of a figure, in pixels.
const Tallest = 10_000

// NewFrame checks the size, which is in pixels.
func NewFrame(title string, width, height int) (Frame, error) {
	if min(width, height) < 100 || width > 2400 || height > Tallest {
		return Frame{}, fmt.Errorf("its size, %d by %d, is not between 100 by 100 and 2400 by %d pixels", width, height, Tallest)
	}
	return Frame{Title: title, Width: width, Height: height}, nil
}

// Outline makes a [Figure] of whatever has a frame.
func (f *Frame) Outline() *Frame { return f }

// AddEntry puts a named entry in the legend, unless the name is there.
func (f *Frame) AddEntry(e Entry) {
	if e.Name != "" && !slices.ContainsFunc(f.Legend, func(old Entry) bool { return old.Name == e.Name }) {
		f.Legend = append(f.Legend, e)
	}
}

// Caption is a line of a header in its place. One of the legend has an entry, whose icon stands at IconAt.
type Caption struct {
	Text       string
	Style      text.Style
	At, IconAt vg.Point
	Entry      *Entry
}

// Header places the title, the note and the legend, and returns the room below them.
func (f *Frame) Header(c draw.Canvas) (captions []Caption, below draw.Canvas) {
	c = draw.Crop(c, 8*Px, -8*Px, 6*Px, -6*Px)
	write := func(s string, size, pitch vg.Length) {
		style := TextStyle(size, text.XLeft, text.YTop)
		for _, line := range Wrap(s, style, c.Size().X) {
			captions = append(captions, Caption{Text: line, Style: style, At: vg.Point{X: c.Min.X, Y: c.Max.Y}})
			c.Max.Y -= pitch * Px
		}
	}
	write(f.Title, 14, 20)
	write(f.Note, TickSize, 16)
	const iconWidth, rowHeight = 28 * Px, 19 * Px
	x, label := c.Max.X, TextStyle(12, text.XLeft, text.YCenter)
	for _, e := range f.Legend {
		name := strings.Join(strings.Fields(e.Name), " ")
		width := iconWidth + label.Width(name)
		if x+width > c.Max.X {
			x = c.Min.X
			c.Max.Y -= rowHeight
		}
		y := c.Max.Y + rowHeight/2 - 2*Px
		captions = append(captions, Caption{name, label, vg.Point{X: x + iconWidth, Y: y + Px}, vg.Point{X: x + 12*Px, Y: y}, &e})
		x += width + 14*Px
	}
	// A huge legend must not turn the plot inside out.
	c.Max.Y = max(c.Max.Y-10*Px, c.Min.Y+70*Px)
	return captions, c
}

// Wrap breaks s into lines between its words.
func Wrap(s string, style text.Style, width vg.Length) []string {
	var lines []string
	for _, word := range strings.Fields(s) {
		if last := len(lines) - 1; last >= 0 && style.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func (s *Scene) buildLegend() {
	flagged := false
	for _, l := range s.Layers {
		s.AddEntry(l.entry())
		flagged = flagged || slices.Contains(l.Unreliable, true)
	}
	if flagged {
		s.AddEntry(Entry{Name: "hollow: unreliable", Colour: Black, Icon: []Polygon{Black.Marker}, Hollow: true})
	}
}

// HeaderHeight is the room that the title and the legend take, in pixels.
func (f *Frame) HeaderHeight() int {
	const tall = 1e5 * Px
	_, below := f.Header(draw.NewCanvas(nil, vg.Length(f.Width)*Px, tall))
	return int((tall-below.Max.Y)/Px+0.5) - 16
}

// Typeface is DejaVu Sans, which has the Greek, subscripts and operators that labels need.
const Typeface = "DejaVuSans"

var typesetter = sync.OnceValue(func() text.Handler {
	face, err := sfnt.Parse(dejavusans.TTF)
	if err != nil {
		panic(err) // the font is compiled in
	}
	return text.Plain{Fonts: font.NewCache(font.Collection{{Font: font.Font{Typeface: Typeface}, Face: face}})}
})

// TextStyle is black text of a size in pixels.
func TextStyle(pixels vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{
		Color: Black.Ink(1), Font: font.Font{Typeface: Typeface, Size: pixels * Px},
		XAlign: x, YAlign: y, Handler: typesetter(),
	}
}

// TextWidth measures s in pixels.
func TextWidth(s string, size vg.Length) float64 {
	return float64(TextStyle(size, text.XLeft, text.YTop).Width(s) / Px)
}
