package globe

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// Surface is a globe's density, on a mesh that holds levels.
type Surface struct {
	scene.Shading
	mesh     mesh
	peaks    []hint // highest first
	signed   bool   // it is negative somewhere, and so has no mass
	relative bool   // it is known only up to a factor
}

// field is a Density or a LogDensity, with the range of its values so far.
type field struct {
	f        func([]float64) float64
	log      bool
	lo, top  float64
	infinite bool // it has been +Inf
	capped   bool // it has a pole, so top stays where it is
}

func (f *field) peek(p r3.Vec) float64 {
	v := f.f([]float64{p.X, p.Y, p.Z})
	f.infinite = f.infinite || math.IsInf(v, 1)
	return v
}

func (f *field) at(p r3.Vec) float64 { return f.see(f.peek(p)) }

func (f *field) see(v float64) float64 {
	if scene.Finite(v) && !f.capped {
		f.top = max(f.top, v)
	}
	if scene.Finite(v) && !f.capped && !f.log {
		f.lo = min(f.lo, v)
	}
	return v
}

// logOf is the logarithm of the density, up to a constant, or −Inf if it has none.
func (f *field) logOf(v float64) float64 {
	if !f.log {
		v = math.Log(v)
	}
	if math.IsNaN(v) {
		return math.Inf(-1)
	}
	return v
}

// shown is a value in the units of the colour bar.
func (f *field) shown(v float64) float64 {
	if f.log {
		return math.Exp(v - f.top)
	}
	return v
}

func (f *field) level(v float64) float64 {
	return min(max((f.shown(v)-f.lo)/max(f.shown(f.top)-f.lo, 1e-300), 0), 1)
}

// errorOf estimates how far the levels that a tile shows are from the truth.
func (f *field) errorOf(t *tile) (e float64) {
	var levels, logs [9]float64
	undefined := 0
	for k, v := range t.values {
		if levels[k], logs[k] = f.level(v), f.logOf(v); math.IsNaN(v) {
			undefined++
		}
	}
	if undefined > 0 {
		return min(float64(9-undefined), 1) * t.size // follow the edge of the grey, but not far
	}
	bend := 0.0
	for _, m := range append(tileMiddles[:], [3]int{4, 1, 7}) {
		// The tails count for more, since contours lie there.
		e = max(e, math.Abs(levels[m[0]]-(levels[m[1]]+levels[m[2]])/2)/(4*math.Sqrt(levels[m[0]]+0.01)))
		if b := 2*logs[m[0]] - logs[m[1]] - logs[m[2]]; scene.Finite(b) {
			bend = max(bend, b)
		}
	}
	// A parabola rises at most bend/8 above its chord, in each direction, so a
	// peak or a ridge between the nodes shows in the logarithm, however narrow.
	if f.lo == 0 && bend > 0 {
		highest := math.Exp(min(0, slices.Max(logs[:])+bend/4-f.logOf(f.top)))
		e = max(e, highest*min(bend/8, 1))
	}
	for _, h := range t.hints {
		_, u, v := toFace(h.at)
		e = max(e, math.Abs(f.level(h.value)-t.blend(&levels, u, v)))
	}
	return e
}

// climb searches uphill with ever shorter steps. It reports a pole if the
// density still rises at the shortest.
func (f *field) climb(h hint) (peak hint, pole bool) {
	late := 0.0
	for step, tries := 0.03, 0; step > 1e-9 && tries < 200; tries++ {
		longitude, latitude := Angles(h.at)
		east, north := FromAngles(longitude+math.Pi/2, 0), FromAngles(longitude, latitude+math.Pi/2)
		best, height, flat := h, f.logOf(h.value), true
		for k := range 6 {
			sin, cos := math.Sincos(float64(k)*math.Pi/3 + float64(tries))
			p := r3.Unit(r3.Add(h.at, r3.Add(r3.Scale(step*cos, east), r3.Scale(step*sin, north))))
			v := f.peek(p)
			if flat = flat && math.Abs(f.logOf(v)-height) < 1e-3; scene.Finite(v) && v > best.value {
				best = hint{p, v}
			}
		}
		if step < 1e-7 {
			late += f.logOf(best.value) - height
		}
		if best == h {
			step /= 2
		}
		if h = best; flat {
			break
		}
	}
	return h, late > 0.05
}

// highest picks up to 12 of the highest points that are the given chord apart.
func (f *field) highest(points []hint, apart float64) (chosen []hint) {
	points = slices.DeleteFunc(slices.Clone(points), func(h hint) bool { return !scene.Finite(f.logOf(h.value)) })
	slices.SortStableFunc(points, higherFirst)
	for _, h := range points {
		if len(chosen) < 12 && !slices.ContainsFunc(chosen, func(c hint) bool { return chord(c.at, h.at) < apart }) {
			chosen = append(chosen, h)
		}
	}
	return chosen
}

func higherFirst(a, b hint) int { return cmp.Compare(b.value, a.value) }

func chord(a, b r3.Vec) float64 { return r3.Norm(r3.Sub(a, b)) }

// findPeaks climbs from the mesh, from the samples, and from the antipodes of what it finds.
func (f *field) findPeaks(m mesh, samples []hint) (peaks []hint) {
	var nodes []hint
	for _, t := range m.leaves() {
		k := 4
		for i, v := range t.values {
			if scene.Finite(v) && v > t.values[k] {
				k = i
			}
		}
		nodes = append(nodes, hint{t.node(k), t.values[k]})
	}
	poles := false
	for _, start := range slices.Concat(f.highest(nodes, 0.4), f.highest(samples, 0.02)) {
		peak, pole := f.climb(start)
		if poles = poles || pole; !pole {
			opposite := r3.Scale(-1, peak.at)
			peaks = append(peaks, hint{peak.at, f.see(peak.value)}, hint{opposite, f.at(opposite)})
		}
	}
	f.capped = poles
	peaks = slices.DeleteFunc(peaks, func(h hint) bool { return !scene.Finite(f.logOf(h.value)) })
	slices.SortStableFunc(peaks, higherFirst)
	return peaks
}

// Shade tabulates a density or its logarithm, with the clouds as hints. If it
// cannot be shown, the note says why.
func (g *Globe) Shade(density func([]float64) float64, log bool, label string, contours scene.Contours, forPrint bool) error {
	f := &field{f: density, log: log, top: math.Inf(-1)}
	s := &Surface{Shading: scene.Shading{ForPrint: forPrint}, mesh: newMesh(f.at), relative: log}
	var samples []hint
	for _, c := range g.Clouds {
		for i := 0; i < len(c.Points); i += 1 + len(c.Points)/500 {
			samples = append(samples, hint{c.Points[i], f.at(c.Points[i])})
		}
	}
	s.peaks = f.findPeaks(s.mesh, samples)
	switch {
	case !f.log && f.infinite && (f.top > 1e100 || f.top <= 0):
		g.Note = "The Density overflows to +Inf, and is not shown. Give its logarithm as LogDensity."
		return nil
	case !scene.Finite(f.top):
		return errors.New("its density is nowhere finite")
	case !f.log && f.top == 0 && f.lo == 0:
		g.Note = "The Density is zero wherever it was tried. If it underflows, give its logarithm as LogDensity."
		return nil
	}
	for _, h := range slices.Concat(s.peaks, samples) {
		if t, _, _ := s.mesh.find(h.at); scene.Finite(h.value) {
			t.hints = append(t.hints, h)
		}
	}
	tolerance, splits := 0.008, 1500
	if forPrint {
		tolerance, splits = 0.002, 9000
	}
	if slices.ContainsFunc(s.mesh.refine(f.at, f.errorOf, tolerance, splits), func(t *tile) bool { return t.need > 0.9*t.size && t.size > 0.004 }) {
		g.Note = "The density has finer detail than is drawn."
	}
	g.Density, s.signed = s, f.lo < 0
	if err := s.FitBar(scene.Axis{Label: label}, scene.Tight(f.lo, f.shown(f.top))); err != nil {
		return err
	}
	walk(s.mesh[:], func(t *tile) {
		for k, v := range t.values {
			t.values[k] = f.level(v)
		}
	})
	return s.AddContours(contours, f.shown, s.patches)
}

// trapezoid gives each node's share of its tile.
var trapezoid = [9]float64{1. / 16, 1. / 8, 1. / 16, 1. / 8, 1. / 4, 1. / 8, 1. / 16, 1. / 8, 1. / 16}

func (s *Surface) patches() (patches []scene.Patch) {
	for _, t := range s.mesh.leaves() {
		area := t.area()
		for k, level := range t.values {
			patches = append(patches, scene.Patch{Density: scene.Lerp(s.Bar.Lo, s.Bar.Hi, level), Area: area * trapezoid[k]})
		}
	}
	return patches
}

// Level is the place on the colour bar of the density at p.
func (s *Surface) Level(p r3.Vec) float64 {
	t, u, v := s.mesh.find(p)
	return t.blend(&t.values, u, v)
}
