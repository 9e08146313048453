package figure

import (
	"fmt"

	"github.com/spheremc/spheremc/figure/internal/scene"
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

var palette = [...]scene.Colour{
	Blue:      {Light: 0x0072b2, Dark: 0x3d9be0, Marker: scene.Star(16, 0, 1, 1)},
	Orange:    {Light: 0xe69f00, Dark: 0xe69f00, Marker: scene.Star(4, 45, 1.25, 1.25)},
	Green:     {Light: 0x009e73, Dark: 0x14b589, Marker: scene.Star(3, 90, 1.4, 1.4)},
	Vermilion: scene.Vermilion,
	Purple:    {Light: 0xcc79a7, Dark: 0xdb8cb8, Marker: scene.Star(3, -90, 1.4, 1.4)},
	Sky:       {Light: 0x56b4e9, Dark: 0x9fd8f7, Marker: scene.Star(10, 90, 1.5, 0.75)},
	Indigo:    {Light: 0x332288, Dark: 0x9b8cf0, Marker: scene.Star(5, 90, 1.15, 1.15)},
	Olive:     {Light: 0x999933, Dark: 0xbcbc4f, Marker: scene.Star(8, 45, 1.5, 0.65)},
	Black:     scene.Black,
	Grey:      {Light: 0x858585, Dark: 0x9c9c9c, Marker: scene.Star(6, 0, 1.1, 1.1)},
	Wine:      {Light: 0x882255, Dark: 0xe0609c, Marker: scene.Star(8, 0, 1.55, 0.7)},
}

func (c Colour) check() error {
	if c < Auto || c > Wine {
		return fmt.Errorf("there is no colour %d", c)
	}
	return nil
}

// nthColour is the automatic colour of the series numbered n from zero.
func nthColour(n int) Colour { return Blue + Colour(n)%Olive }
