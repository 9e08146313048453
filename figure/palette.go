package figure

import (
	"fmt"
	"image/color"
	"math"
)

// Colour is an entry of a palette that colour-blind readers can tell apart.
// Each has its own marker shape, so that it also survives printing in grey.
type Colour int

// The colours. Blue to Sky are Okabe and Ito's; Indigo, Olive and Wine are Paul Tol's.
const (
	Auto Colour = iota // Blue to Olive in turn; Grey for reference lines; Black for labels
	Blue
	Orange
	Green
	Vermilion
	Purple
	Sky
	Indigo
	Olive
	Black // nearly white on a dark theme
	Grey
	Wine
)

// polygon is a closed outline, anticlockwise, with y upwards.
type polygon [][2]float64

var palette = [...]struct {
	light, dark uint32
	marker      polygon // about 1 in radius
}{
	Blue:      {0x0072b2, 0x3d9be0, star(16, 0, 1, 1)},
	Orange:    {0xe69f00, 0xe69f00, star(4, 45, 1.25, 1.25)},
	Green:     {0x009e73, 0x14b589, star(3, 90, 1.4, 1.4)},
	Vermilion: {0xd55e00, 0xf0702a, star(4, 0, 1.3, 1.3)},
	Purple:    {0xcc79a7, 0xdb8cb8, star(3, -90, 1.4, 1.4)},
	Sky:       {0x56b4e9, 0x9fd8f7, star(10, 90, 1.5, 0.75)},
	Indigo:    {0x332288, 0x9b8cf0, star(5, 90, 1.15, 1.15)},
	Olive:     {0x999933, 0xbcbc4f, star(8, 45, 1.5, 0.65)},
	Black:     {0x222222, 0xe8e8e8, star(16, 0, 1, 1)},
	Grey:      {0x858585, 0x9c9c9c, star(6, 0, 1.1, 1.1)},
	Wine:      {0x882255, 0xe0609c, star(8, 0, 1.55, 0.7)},
}

// star has n corners, the first at the given angle in degrees, whose radii
// alternate between outer and inner.
func star(n int, degrees, outer, inner float64) polygon {
	p := make(polygon, n)
	for i := range p {
		r := [2]float64{outer, inner}[i%2]
		sin, cos := math.Sincos(math.Pi * (degrees/180 + 2*float64(i)/float64(n)))
		p[i] = [2]float64{r * cos, r * sin}
	}
	return p
}

func box(x0, y0, x1, y1 float64) polygon {
	return polygon{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}
}

func (c Colour) check() error {
	if c < Auto || c > Wine {
		return fmt.Errorf("there is no colour %d", c)
	}
	return nil
}

// nthColour is the automatic colour of the series numbered n from zero.
func nthColour(n int) Colour { return Blue + Colour(n)%Olive }

func (c Colour) ink(opacity float64) color.NRGBA { return rgba(palette[c].light, opacity) }

// css gives the colour on a light and on a dark theme.
func (c Colour) css() [2]string { return [2]string{hex(palette[c].light), hex(palette[c].dark)} }

func hex(rgb uint32) string { return fmt.Sprintf("#%06x", rgb) }

func rgba(rgb uint32, opacity float64) color.NRGBA {
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: uint8(255 * opacity)}
}

func lerp(a, b, t float64) float64 { return a + t*(b-a) }
