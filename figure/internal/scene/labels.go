package scene

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// LabelSize is that of the font of a point's label, in pixels.
const LabelSize = 13

// Beyond these, no arrangement is readable and the search is slow.
const mostLabels, mostObstacles = 300, 4000

// obstacles gives small boxes round the markers, and along the lines.
func (a Area) obstacles(layers []Layer) (markers, lines []vg.Rectangle) {
	around := func(p vg.Point, radius vg.Length) vg.Rectangle {
		return vg.Rectangle{Min: p.Sub(vg.Point{X: radius, Y: radius}), Max: p.Add(vg.Point{X: radius, Y: radius})}
	}
	for _, l := range layers {
		for i := range l.X {
			p := a.Point(l, i)
			if Shown(p) && l.Marked() && len(l.X) <= mostLabels {
				markers = append(markers, around(p, 4*Px))
			}
			if i == 0 || !l.Joined() && l.Style != Arrows || !a.Holds(p) || !a.Holds(a.Point(l, i-1)) {
				continue
			}
			back := a.Point(l, i-1).Sub(p)
			for t, length := vg.Length(0), Distance(back, vg.Point{}); t < length && len(lines) < mostObstacles; t += 3 * Px {
				lines = append(lines, around(p.Add(back.Scale(t/length)), Px))
			}
		}
	}
	return markers, lines
}

// PlaceLabels returns, for each layer, how far the middle of each label is from
// its point. Each in turn takes the nearest place that covers least.
func (a Area) PlaceLabels(layers []Layer) [][]vg.Point {
	shifts := make([][]vg.Point, len(layers))
	var markers, lines, labels []vg.Rectangle
	style := TextStyle(LabelSize, text.XCenter, text.YCenter)
	for k, l := range layers {
		shifts[k] = make([]vg.Point, len(l.Text))
		for i, words := range l.Text {
			p := a.Point(l, i)
			if words == "" || !Shown(p) || !a.Holds(p) {
				continue
			}
			if labels == nil {
				markers, lines = a.obstacles(layers)
			}
			half := vg.Point{X: style.Width(words)/2 + 2*Px, Y: style.Height(words) / 2}
			boxAt := func(shift vg.Point) vg.Rectangle {
				return vg.Rectangle{Min: p.Add(shift).Sub(half), Max: p.Add(shift).Add(half)}
			}
			least := vg.Length(math.Inf(1))
			for n, shift := range places(half, l.Style == Labels) {
				box := boxAt(shift)
				outside := 4*half.X*half.Y - Covered(box, []vg.Rectangle{a.Rectangle})
				cost := 20*Covered(box, labels) + 6*Covered(box, markers) + 2*Covered(box, lines) + outside + vg.Length(n)*2*Px*Px
				if cost < least {
					shifts[k][i], least = shift, cost
				}
				if least <= vg.Length(n+1)*2*Px*Px || len(labels) > mostLabels {
					break
				}
			}
			labels = append(labels, boxAt(shifts[k][i]))
		}
	}
	return shifts
}

// places lists where a label of that half size may go, the best first.
func places(half vg.Point, centred bool) (shifts []vg.Point) {
	if centred {
		shifts = append(shifts, vg.Point{})
	}
	for _, gap := range []vg.Length{5 * Px, 12 * Px, 22 * Px, 38 * Px} {
		for _, d := range []vg.Point{{Y: 1}, {Y: -1}, {X: 1}, {X: -1}, {X: .85, Y: .85}, {X: -.85, Y: .85}, {X: .85, Y: -.85}, {X: -.85, Y: -.85}} {
			shifts = append(shifts, vg.Point{X: d.X * (half.X + gap), Y: d.Y * (half.Y + gap)})
		}
	}
	return shifts
}

// Distance is that between two points.
func Distance(p, q vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(p.X-q.X), float64(p.Y-q.Y)))
}

// Covered is the area of the box that lies under others.
func Covered(box vg.Rectangle, others []vg.Rectangle) (area vg.Length) {
	for _, o := range others {
		area += max(0, min(box.Max.X, o.Max.X)-max(box.Min.X, o.Min.X)) * max(0, min(box.Max.Y, o.Max.Y)-max(box.Min.Y, o.Min.Y))
	}
	return area
}
