package figure

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The ramps run from low to high. They stay pale enough for points and lines to
// show on top of them.
var (
	densityRamp   = []uint32{0xfbfae6, 0xdcefc0, 0xa5dab7, 0x62bfc0, 0x3498c0, 0x2c68ac, 0x2b3f8f}
	divergingRamp = []uint32{0x2a6fb0, 0x6aa7d4, 0xb8d6ea, 0xf7f6f3, 0xf8d3a8, 0xeb9c52, 0xc35f14}
)

// undefinedSurface is the colour of a value that is not a number.
const undefinedSurface = 0xbbbbbb

// shading turns the values of a map or a globe into colours. A level is a
// value's place along the colour bar: 0 at its foot and 1 at its head.
type shading struct {
	bar      scale
	ramp     []uint32
	contours []contour
	forPrint bool
}

func (s *shading) colour(level float64) color.NRGBA {
	if math.IsNaN(level) {
		return rgba(undefinedSurface, 1)
	}
	if !s.forPrint {
		level = math.Round(level*32) / 32 // flat bands compress well
	}
	t := min(max(level, 0), 1) * float64(len(s.ramp)-1)
	i := min(int(t), len(s.ramp)-2)
	a, b := rgba(s.ramp[i], 1), rgba(s.ramp[i+1], 1)
	mix := func(u, v uint8) uint8 { return uint8(lerp(float64(u), float64(v), t-float64(i)) + 0.5) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}

// paint fills a rectangle with the colours at its points.
func (s *shading) paint(c draw.Canvas, r vg.Rectangle, at func(vg.Point) color.NRGBA) {
	fine := 1.5 / px
	if s.forPrint {
		fine = 3 / px
	}
	size := r.Size()
	img := image.NewNRGBA(image.Rect(0, 0, max(1, int(size.X*fine)), max(1, int(size.Y*fine))))
	dx, dy := size.X/vg.Length(img.Rect.Dx()), size.Y/vg.Length(img.Rect.Dy())
	for row := range img.Rect.Dy() {
		for column := range img.Rect.Dx() {
			img.SetNRGBA(column, row, at(vg.Point{X: r.Min.X + (vg.Length(column)+0.5)*dx, Y: r.Max.Y - (vg.Length(row)+0.5)*dy}))
		}
	}
	c.DrawImage(r, img)
}

// barRoom is the width of the colour bar with its labels, in pixels.
func (s *shading) barRoom() float64 {
	if s.bar.Hidden {
		return 0
	}
	width, _ := s.bar.labelRoom()
	if s.bar.Label != "" {
		width += 18
	}
	return width + 32
}

// drawBar draws the colour bar to the right of x.
func (s *shading) drawBar(c draw.Canvas, x, foot, head vg.Length) {
	if s.bar.Hidden {
		return
	}
	bar := vg.Rectangle{Min: vg.Point{X: x + 10*px, Y: foot}, Max: vg.Point{X: x + 22*px, Y: head}}
	s.paint(c, bar, func(p vg.Point) color.NRGBA { return s.colour(float64((p.Y - foot) / (head - foot))) })
	edge := draw.LineStyle{Color: rgba(0x778088, 1), Width: 0.8 * px}
	c.SetLineStyle(edge)
	c.Stroke(bar.Path())
	height := func(level float64) vg.Length { return foot + (head-foot)*vg.Length(level) }
	for _, line := range s.contours {
		c.StrokeLine2(line.pen(), bar.Min.X, height(line.Level), bar.Max.X, height(line.Level))
	}
	last := vg.Length(math.Inf(-1))
	for _, t := range s.bar.ticks {
		if y := height(s.bar.unit(t.At)); t.Label != "" && max(y-last, last-y) > 11*px {
			c.StrokeLine2(edge, bar.Max.X, y, bar.Max.X+3*px, y)
			c.FillText(textStyle(tickSize, text.XLeft, text.YCenter), vg.Point{X: bar.Max.X + 6*px, Y: y + px}, t.Label)
			last = y
		}
	}
	label := textStyle(12, text.XCenter, text.YBottom)
	label.Rotation = math.Pi / 2
	c.FillText(label, vg.Point{X: x + vg.Length(s.barRoom()-4)*px, Y: height(0.5)}, shorten(s.bar.Label, label, head-foot+50*px))
}

// liveShading is read by assets/shading.js.
type liveShading struct {
	Label     string    `json:"label"`
	Min       float64   `json:"min"`
	Max       float64   `json:"max"`
	Log       bool      `json:"log,omitempty"`
	Named     bool      `json:"named,omitempty"`
	Ticks     []tick    `json:"ticks,omitempty"`
	Room      float64   `json:"room"`
	Ramp      []uint32  `json:"ramp"`
	Undefined uint32    `json:"undefined"`
	Contours  []contour `json:"contours,omitempty"`
	Steps     float64   `json:"steps"`
	Packed    []byte    `json:"packed"`
}

// packBudget is the size in bytes above which levels are kept more coarsely.
const packBudget = 30_000

// live packs the levels that fill gives to a packer.
func (s *shading) live(fill func(*packer)) *liveShading {
	live := &liveShading{
		Label: s.bar.Label, Min: s.bar.lo, Max: s.bar.hi, Log: s.bar.Log, Named: len(s.bar.TickLabels) > 0, Ticks: s.bar.live().Ticks,
		Room: s.barRoom(), Ramp: s.ramp, Undefined: undefinedSurface, Contours: s.contours,
	}
	for _, live.Steps = range []float64{2000, 500, 120} {
		p := packer{steps: live.Steps}
		fill(&p)
		var out bytes.Buffer
		w := zlib.NewWriter(&out)
		_, _ = w.Write(p.data) // a buffer cannot fail
		_ = w.Close()
		if live.Packed = out.Bytes(); len(live.Packed) <= packBudget {
			break
		}
	}
	return live
}

// A packer writes levels as whole numbers, steps·√level, so that the tails keep
// detail. It stores how far each is from a guess, which compresses well.
type packer struct {
	steps float64
	data  []byte
}

// put returns the whole number, for later guesses; that of a NaN is the guess.
func (p *packer) put(level float64, guess int) int {
	if math.IsNaN(level) {
		p.data = append(p.data, 0)
		return guess
	}
	code := int(math.Copysign(math.Round(min(p.steps*math.Sqrt(math.Abs(level)), 1e8)), level))
	miss := int64(code - guess)
	p.data = binary.AppendUvarint(p.data, uint64(miss<<1^miss>>63)+1)
	return code
}
