package figure

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

const (
	labelSize = 13
	// Beyond these, no arrangement is readable and the search is slow.
	mostLabels, mostObstacles = 300, 4000
)

// obstacles gives small boxes round the markers, and along the lines.
func (a plotArea) obstacles(layers []layer) (markers, lines []vg.Rectangle) {
	around := func(p vg.Point, radius vg.Length) vg.Rectangle {
		return vg.Rectangle{Min: p.Sub(vg.Point{X: radius, Y: radius}), Max: p.Add(vg.Point{X: radius, Y: radius})}
	}
	for _, l := range layers {
		for i := range l.X {
			p := a.point(l, i)
			if shown(p) && l.marked() && len(l.X) <= mostLabels {
				markers = append(markers, around(p, 4*px))
			}
			if i == 0 || !l.joined() && l.Style != Arrows || !a.holds(p) || !a.holds(a.point(l, i-1)) {
				continue
			}
			back := a.point(l, i-1).Sub(p)
			for t, length := vg.Length(0), distance(back, vg.Point{}); t < length && len(lines) < mostObstacles; t += 3 * px {
				lines = append(lines, around(p.Add(back.Scale(t/length)), px))
			}
		}
	}
	return markers, lines
}

// placeLabels returns, for each layer, how far the middle of each label is from
// its point. Each in turn takes the nearest place that covers least.
func (a plotArea) placeLabels(layers []layer) [][]vg.Point {
	shifts := make([][]vg.Point, len(layers))
	var markers, lines, labels []vg.Rectangle
	style := textStyle(labelSize, text.XCenter, text.YCenter)
	for k, l := range layers {
		shifts[k] = make([]vg.Point, len(l.Text))
		for i, words := range l.Text {
			p := a.point(l, i)
			if words == "" || !shown(p) || !a.holds(p) {
				continue
			}
			if labels == nil {
				markers, lines = a.obstacles(layers)
			}
			half := vg.Point{X: style.Width(words)/2 + 2*px, Y: style.Height(words) / 2}
			boxAt := func(shift vg.Point) vg.Rectangle {
				return vg.Rectangle{Min: p.Add(shift).Sub(half), Max: p.Add(shift).Add(half)}
			}
			least := vg.Length(math.Inf(1))
			for n, shift := range places(half, l.Style == Labels) {
				box := boxAt(shift)
				outside := 4*half.X*half.Y - covered(box, []vg.Rectangle{a.Rectangle})
				cost := 20*covered(box, labels) + 6*covered(box, markers) + 2*covered(box, lines) + outside + vg.Length(n)*2*px*px
				if cost < least {
					shifts[k][i], least = shift, cost
				}
				if least <= vg.Length(n+1)*2*px*px || len(labels) > mostLabels {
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
	for _, gap := range []vg.Length{5 * px, 12 * px, 22 * px, 38 * px} {
		for _, d := range []vg.Point{{Y: 1}, {Y: -1}, {X: 1}, {X: -1}, {X: .85, Y: .85}, {X: -.85, Y: .85}, {X: .85, Y: -.85}, {X: -.85, Y: -.85}} {
			shifts = append(shifts, vg.Point{X: d.X * (half.X + gap), Y: d.Y * (half.Y + gap)})
		}
	}
	return shifts
}

func (a plotArea) drawLabels(layers []layer) {
	style := textStyle(labelSize, text.XCenter, text.YCenter)
	for k, shifts := range a.placeLabels(layers) {
		l := layers[k]
		style.Color = l.Colour.ink(1)
		for i, shift := range shifts {
			if p := a.point(l, i); shown(p) && a.holds(p) {
				a.FillText(style, p.Add(shift).Add(vg.Point{Y: px}), l.Text[i])
			}
		}
	}
}
