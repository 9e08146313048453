package scene

import (
	"fmt"
	"image/color"
	"math"
)

// Polygon is a closed outline, anticlockwise, with y upwards.
type Polygon [][2]float64

// Colour is a colour of the palette, on a light and on a dark theme, with its marker.
type Colour struct {
	Light, Dark uint32
	Marker      Polygon // about 1 in radius
}

// The colours that figures use unasked.
var (
	Black     = Colour{0x222222, 0xe8e8e8, Star(16, 0, 1, 1)}
	Vermilion = Colour{0xd55e00, 0xf0702a, Star(4, 0, 1.3, 1.3)}
)

// Star has n corners, the first at the given angle in degrees, whose radii
// alternate between outer and inner.
func Star(n int, degrees, outer, inner float64) Polygon {
	p := make(Polygon, n)
	for i := range p {
		r := [2]float64{outer, inner}[i%2]
		sin, cos := math.Sincos(math.Pi * (degrees/180 + 2*float64(i)/float64(n)))
		p[i] = [2]float64{r * cos, r * sin}
	}
	return p
}

func box(x0, y0, x1, y1 float64) Polygon {
	return Polygon{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}
}

// Ink gives the colour on paper.
func (c Colour) Ink(opacity float64) color.NRGBA { return RGBA(c.Light, opacity) }

// CSS gives the colour on a light and on a dark theme.
func (c Colour) CSS() [2]string {
	return [2]string{fmt.Sprintf("#%06x", c.Light), fmt.Sprintf("#%06x", c.Dark)}
}

// RGBA unpacks 0xrrggbb.
func RGBA(rgb uint32, opacity float64) color.NRGBA {
	return color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: uint8(255 * opacity)}
}
