package figure

import (
	"math"
	"slices"
)

// groupBars shares the room around each X among the bars that have no edges.
func (s *scene) groupBars(a Axis) {
	var group []*layer
	var centres []float64
	for i := range s.layers {
		if l := &s.layers[i]; l.Style == Bars && l.left == nil {
			group = append(group, l)
			for _, x := range l.X {
				centres = append(centres, a.coord(x))
			}
		}
	}
	slices.Sort(centres)
	room := math.Inf(1)
	for i := 1; i < len(centres); i++ {
		if gap := centres[i] - centres[i-1]; gap > 0 {
			room = min(room, gap)
		}
	}
	if !finite(room) {
		room = 1
	}
	edge := func(x float64, k int) float64 {
		shift := 0.8 * room * (float64(k)/float64(len(group)) - 0.5)
		if a.Log {
			return x * math.Pow(10, shift)
		}
		return x + shift
	}
	for k, l := range group {
		for _, x := range l.X {
			l.left, l.right = append(l.left, edge(x, k)), append(l.right, edge(x, k+1))
		}
	}
}

// dodge sets series with error bars a few pixels apart where they share an X,
// so that those that agree do not hide each other.
func (s *scene) dodge() {
	var barred, group []*layer
	for i := range s.layers {
		if l := &s.layers[i]; l.marked() && !l.sideways() && !l.crowded() && len(l.Lower) > 0 && !s.equal {
			barred = append(barred, l)
		}
	}
	for _, l := range barred {
		if slices.ContainsFunc(barred, func(other *layer) bool {
			return other != l && slices.ContainsFunc(l.X, func(x float64) bool { return slices.Contains(other.X, x) })
		}) {
			group = append(group, l)
		}
	}
	across := float64(s.width) - s.margins.Left - s.margins.Right
	gap := min(8/across, 0.075/float64(len(group))) * (s.x.hi - s.x.lo)
	for k, l := range group {
		nudge := gap * (float64(k) - float64(len(group)-1)/2)
		inside := func(c float64) bool { return c >= s.x.lo && c <= s.x.hi }
		if !slices.ContainsFunc(l.X, func(x float64) bool { return inside(s.x.coord(x)) && !inside(s.x.coord(x)+nudge) }) {
			l.nudge = nudge
		}
	}
}
