package surface

import "math"

// OnGrid returns the density at evenly spaced points, in rows by y. Peaks narrower
// than the spacing are widened to it, so that no mass falls between the points.
func (p *Posterior) OnGrid(xs, ys []float64) [][]Value {
	steps := [2]float64{xs[1] - xs[0], ys[1] - ys[0]}
	broad, narrow := p.widen(steps)
	rows := make([][]Value, len(ys))
	each(len(ys), func(j int) {
		scratch := make([]float64, len(p.patches))
		for _, x := range xs {
			var sum Value
			for _, a := range p.scales[0].cuts(x, steps[0]) {
				for _, b := range p.scales[1].cuts(ys[j], steps[1]) {
					at := p.Point(a.at, b.at)
					v := Value{narrow[0].at(at), narrow[1].at(at), narrow[2].at(at), narrow[3].at(at)}
					sum = sum.plus(a.share*b.share/p.unitArea(at), v.plus(broad.at(at), p.correction(at, scratch)))
				}
			}
			rows[j] = append(rows[j], sum)
		}
	})
	return rows
}

// widen returns the pilot with no component narrower than half a step. One that
// was far narrower now reaches places where g is another, so it takes its own g²
// along: narrow has those components for each field of a Value.
func (p *Posterior) widen(steps [2]float64) (broad *mixture, narrow [4]*mixture) {
	const probes = 8
	var kept []component
	var moved [4][]component
	scratch := make([]float64, len(p.patches))
	for _, c := range p.pilot.components {
		wide := c
		for i, axis := range c.axes {
			step := steps[1] * degree
			if !p.Sphere {
				step = math.Hypot(axis[0]*p.scales[0].spacing(c.centre[0], steps[0]), axis[1]*p.scales[1].spacing(c.centre[1], steps[1]))
			}
			wide.sd[i] = max(c.sd[i], step/2)
		}
		if wide.sd[0] < 2*c.sd[0] && wide.sd[1] < 2*c.sd[1] {
			kept = append(kept, p.normalised(wide))
			continue
		}
		var own Value
		for i := range probes {
			at, _ := p.place(&c, spread(i)) // one just outside the space does as well
			own = own.plus(1.0/probes, p.correction(at, scratch))
		}
		for k, factor := range [4]float64{own.Mean, own.SD, own.Lower, own.Upper} {
			wide.weight = c.weight * factor
			moved[k] = append(moved[k], p.normalised(wide))
		}
	}
	for k := range narrow {
		narrow[k] = p.mixture(moved[k], 0)
	}
	return p.mixture(kept, p.pilot.flat), narrow
}

// A cut is a place in a cell of a grid, with its share of the cell.
type cut struct{ at, share float64 }

// finest is the most that a stretched scale may move between the cuts of a cell.
const finest = 0.1

// cuts returns the places that stand for a cell: one, or several where the scale is stretched.
func (s scale) cuts(centre, step float64) (cuts []cut) {
	if s.width == 0 {
		return []cut{{centre, 1}}
	}
	lo, hi := s.to(centre-step/2), s.to(centre+step/2)
	parts := min(100, math.Ceil((hi-lo)/finest))
	for k := range int(parts) {
		at := func(t float64) float64 { return s.from(lo + (hi-lo)*(float64(k)+t)/parts) }
		cuts = append(cuts, cut{at(0.5), (at(1) - at(0)) / step})
	}
	return cuts
}

// spacing returns that of the cuts at u, on the scale.
func (s scale) spacing(u, step float64) float64 {
	if s.width > 0 {
		return min(finest, step/s.length(u))
	}
	return step / s.unit
}
