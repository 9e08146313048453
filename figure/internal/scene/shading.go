package scene

import (
	"cmp"
	"errors"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
)

var (
	densityRamp   = [7]uint32{0xfbfae6, 0xdcefc0, 0xa5dab7, 0x62bfc0, 0x3498c0, 0x2c68ac, 0x2b3f8f}
	divergingRamp = [7]uint32{0x2a6fb0, 0x6aa7d4, 0xb8d6ea, 0xf7f6f3, 0xf8d3a8, 0xeb9c52, 0xc35f14}
)

// UndefinedSurface is the colour of a value that is not a number.
const UndefinedSurface = 0xbbbbbb

// Shading turns the values of a map or a globe into colours. A level is a
// value's place along the colour bar: 0 at its foot and 1 at its head.
type Shading struct {
	Bar       Scale
	Diverging bool
	Contours  []Contour
	ForPrint  bool
}

// FitBar settles the colour bar for the data.
func (s *Shading) FitBar(a Axis, data Extent) (err error) {
	if s.Bar, err = newScale(a, data, 5); err != nil {
		return fmt.Errorf("the colour bar: %w", err)
	}
	return nil
}

// Ramp returns colours from low to high. They stay pale enough for points and
// lines to show on top of them.
func (s *Shading) Ramp() *[7]uint32 {
	if s.Diverging {
		return &divergingRamp
	}
	return &densityRamp
}

// Colour is that of a level.
func (s *Shading) Colour(level float64) color.NRGBA {
	if math.IsNaN(level) {
		return RGBA(UndefinedSurface, 1)
	}
	if !s.ForPrint {
		level = math.Round(level*32) / 32 // flat bands compress well
	}
	ramp := s.Ramp()
	t := min(max(level, 0), 1) * float64(len(ramp)-1)
	i := min(int(t), len(ramp)-2)
	a, b := RGBA(ramp[i], 1), RGBA(ramp[i+1], 1)
	mix := func(u, v uint8) uint8 { return uint8(Lerp(float64(u), float64(v), t-float64(i)) + 0.5) }
	return color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}

// BarRoom is the width of the colour bar with its labels, in pixels.
func (s *Shading) BarRoom() float64 {
	if s.Bar.Hidden {
		return 0
	}
	width, _ := s.Bar.labelRoom()
	if s.Bar.Label != "" {
		width += 18
	}
	return width + 32
}

// Contours has the fields of figure.Contours, which explains them.
type Contours struct {
	Levels, Mass []float64
	Count        int
	Labels       []string
}

// Contour is a line at a level.
type Contour struct {
	Level float64 `json:"level"`
	Label string  `json:"label,omitempty"`
	Pale  bool    `json:"pale,omitempty"` // because the surface is dark there
}

// Patch is a piece of a surface, with its density and its area.
type Patch struct{ Density, Area float64 }

// thresholds gives, for each share, the density above which lies that share of the mass.
func thresholds(patches []Patch, shares []float64) ([]float64, error) {
	patches = slices.DeleteFunc(patches, func(p Patch) bool { return !Finite(p.Density) })
	slices.SortFunc(patches, func(a, b Patch) int { return cmp.Compare(b.Density, a.Density) })
	if n := len(patches); n == 0 || patches[0].Density <= 0 || patches[n-1].Density < -1e-9*patches[0].Density {
		return nil, errors.New("contours of Mass need values that are not negative, and not all zero")
	}
	above := make([]float64, len(patches)+1)
	for i, p := range patches {
		above[i+1] = above[i] + max(0, p.Density/patches[0].Density)*p.Area
	}
	levels := make([]float64, len(shares))
	for k, share := range shares {
		if !(share > 0 && share < 1) {
			return nil, fmt.Errorf("a contour's Mass is %g, and must be between 0 and 1", share)
		}
		i, _ := slices.BinarySearch(above[1:], share*above[len(patches)])
		levels[k] = Lerp(patches[i].Density, patches[min(i+1, len(patches)-1)].Density, 0.5)
	}
	return levels, nil
}

// AddContours settles the lines. value takes one of Levels to the units of the bar.
func (s *Shading) AddContours(c Contours, value func(float64) float64, patches func() []Patch) error {
	if n := len(c.Levels) + len(c.Mass); len(c.Labels) > 0 && len(c.Labels) != n {
		return fmt.Errorf("it has %d Labels for %d contours", len(c.Labels), n)
	}
	if c.Count < 0 || c.Count > 100 {
		return fmt.Errorf("its Count of contours, %d, is not between 0 and 100", c.Count)
	}
	var lines []Tick
	for _, v := range c.Levels {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 4, 64), 64)
		lines = append(lines, Tick{s.Bar.coord(value(v)), numberLabels([]float64{short})[0]})
	}
	if len(c.Mass) > 0 {
		levels, err := thresholds(patches(), c.Mass)
		if err != nil {
			return err
		}
		for i, v := range levels {
			lines = append(lines, Tick{s.Bar.coord(v), fmt.Sprintf("%.4g%%", 100*c.Mass[i])})
		}
	}
	for i, label := range c.Labels {
		lines[i].Label = label
	}
	if c.Count > 0 {
		round := Scale{Axis: Axis{Log: s.Bar.Log}, Lo: s.Bar.Lo, Hi: s.Bar.Hi}
		lines = append(lines, slices.DeleteFunc(round.candidateTicks(c.Count+1), func(t Tick) bool { return t.Label == "" })...)
	}
	for _, t := range lines {
		if level := s.Bar.Unit(t.At); level > 0 && level < 1 {
			under := s.Colour(level)
			s.Contours = append(s.Contours, Contour{level, t.Label, 3*int(under.R)+6*int(under.G)+int(under.B) < 1150})
		}
	}
	return nil
}
