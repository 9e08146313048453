package figure

import (
	"math"
	"slices"
)

func (s *scene) buildLegend() {
	flagged := false
	for _, l := range s.layers {
		s.addEntry(l.entry())
		flagged = flagged || slices.Contains(l.Unreliable, true)
	}
	if flagged {
		s.addEntry(entry{name: "hollow: unreliable", colour: Black, icon: []polygon{palette[Black].marker}, hollow: true})
	}
}

// Opacities of filled areas.
const (
	bandOpacity = 0.22
	barOpacity  = 0.6
)

func (l layer) entry() entry {
	e := entry{name: l.Name, colour: l.Colour, opacity: 1}
	stroke := []polygon{box(-2.8, -0.25, 2.8, 0.25)}
	if l.Dashed {
		stroke = []polygon{box(-2.8, -0.25, -1.5, 0.25), box(-0.65, -0.25, 0.65, 0.25), box(1.5, -0.25, 2.8, 0.25)}
	}
	switch {
	case l.Style == Bars:
		e.icon, e.opacity = []polygon{box(-2.2, -1.2, 2.2, 1.2)}, barOpacity
	case l.banded() && !slices.ContainsFunc(l.Y, finite):
		e.icon, e.opacity = []polygon{box(-2.8, -1.2, 2.8, 1.2)}, bandOpacity
	case l.Style == Points || l.Style == Labels:
		e.icon = []polygon{palette[l.Colour].marker}
	case l.Style == ThickIntervals:
		e.icon = []polygon{box(-2.8, -0.6, 2.8, 0.6)}
	case l.Style == LinePoints || l.Style == Intervals:
		e.icon = append(stroke, palette[l.Colour].marker)
	case l.Style == Rug:
		e.icon = []polygon{box(-1.6, -1.2, -1.3, 1.2), box(-0.5, -1.2, -0.2, 1.2), box(1.3, -1.2, 1.6, 1.2)}
	case l.Style == Arrows:
		e.icon = append(stroke, polygon{{3, 0}, {1, 0.9}, {1, -0.9}})
	default:
		e.icon = stroke
	}
	return e
}

// pen gives the width of the layer's lines and the radius of its markers, in
// pixels, and their opacity. Crowded series are drawn lightly.
func (l layer) pen() (width, radius, opacity float64) {
	switch {
	case l.Style == Rug:
		return 1, 0, 0.6
	case l.Style == Intervals:
		return 1.4, 4, 1
	case l.Style == ThickIntervals:
		return 4.5, 4, 1
	case l.reference():
		return 1.3, 0, 1
	case l.crowded() && l.onMap && len(l.X) > 400:
		return 1.2, 1.1, 0.45
	case l.crowded():
		return 1.2, 1.8, 0.6
	case l.Style == Line && l.jagged():
		return 0.8, 4, 0.7
	}
	return 1.8, 4, 1
}

func (l layer) crowded() bool { return l.marked() && !l.sideways() && len(l.X) > 100 }

// jagged reports whether the line crosses its own range so often that a thick
// one would blot.
func (l layer) jagged() bool {
	travel, lo, hi := 0.0, math.Inf(1), math.Inf(-1)
	for i := 1; i < len(l.Y); i++ {
		if rise := math.Abs(l.Y[i] - l.Y[i-1]); rise <= math.MaxFloat64 {
			travel, lo, hi = travel+rise, min(lo, l.Y[i-1], l.Y[i]), max(hi, l.Y[i-1], l.Y[i])
		}
	}
	return len(l.Y) > 60 && travel > 12*(hi-lo)
}
