package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// A lump is a share of the mass, at a point or within a chord of it.
type lump struct {
	at           r3.Vec
	radius, mass float64
}

// widestSpot is the radius, about 15°, of the largest lump that needs a zoom.
const widestSpot = 0.26

// lumps cuts the density into small pieces.
func (s *surface) lumps() (lumps []lump) {
	for _, t := range s.mesh.leaves() {
		mean := 0.0
		for k, level := range t.values {
			if level > 0 {
				mean += level * trapezoid[k]
			}
		}
		if mean > 1e-12 {
			lumps = append(lumps, lump{t.node(4), t.size, mean * t.area()})
		}
	}
	return lumps
}

// spotAt returns the least cap round the centre that has next to no mass for
// as far again on every side, if there is a narrow one.
func spotAt(centre r3.Vec, from float64, lumps []lump) (spot lump, ok bool) {
	const perDoubling, gap = 4, 5
	var rings [140]float64 // ring k reaches from·2^(k/4)
	for _, l := range lumps {
		if d := chord(centre, l.at); d < 4*widestSpot {
			rings[int(min(max(math.Ceil(perDoubling*math.Log2(d/from)), 0), 139))] += l.mass
		}
	}
	for k := range len(rings) - gap {
		spot = lump{centre, from * math.Exp2(float64(k)/perDoubling), spot.mass + rings[k]}
		around := 0.0
		for _, mass := range rings[k+1 : k+1+gap] {
			around += mass
		}
		if spot.radius <= widestSpot && around < 0.015*spot.mass {
			spot.mass += around
			return spot, true
		}
	}
	return spot, false
}

// findSpots returns the narrow places that hold a share of the mass, the heaviest first.
func findSpots(centres, lumps []lump) (spots []lump) {
	total := 0.0
	for _, l := range lumps {
		total += l.mass
	}
	for _, c := range centres {
		if slices.ContainsFunc(spots, func(s lump) bool { return chord(s.at, c.at) < 2*s.radius }) {
			continue
		}
		if spot, ok := spotAt(c.at, c.radius, lumps); ok && spot.mass > 0.005*total {
			spot.mass /= total
			spots = append(spots, spot)
			// No mass is counted twice, as it would be round a centre that is merely near.
			lumps = slices.DeleteFunc(lumps, func(l lump) bool { return chord(l.at, spot.at) < 2*spot.radius })
		}
	}
	slices.SortStableFunc(spots, func(a, b lump) int { return cmp.Compare(math.Round(100*b.mass), math.Round(100*a.mass)) })
	return spots
}

// sampleSpots finds where the largest cloud gathers, if it does.
func sampleSpots(clouds []cloud) []lump {
	if len(clouds) == 0 {
		return nil
	}
	points := slices.MaxFunc(clouds, func(a, b cloud) int { return len(a.points) - len(b.points) }).points
	if len(points) < 50 {
		return nil
	}
	var centres, lumps []lump
	for i, p := range points {
		if lumps = append(lumps, lump{at: p, mass: 1}); i%(len(points)/16) != 0 {
			continue
		}
		// The mean of the nearest tenth is well inside a cluster, even of repeated draws.
		near := slices.SortedFunc(slices.Values(points), func(a, b r3.Vec) int { return cmp.Compare(r3.Dot(b, p), r3.Dot(a, p)) })[:len(points)/10]
		if radius := chord(p, near[len(near)-1]); radius > 1e-7 && radius < widestSpot {
			centres = append(centres, lump{at: meanWithin(points, p, 6*radius), radius: radius})
		}
	}
	return findSpots(centres, lumps)
}

func meanWithin(points []r3.Vec, centre r3.Vec, radius float64) r3.Vec {
	var sum r3.Vec
	for _, p := range points {
		if chord(p, centre) <= radius {
			sum = r3.Add(sum, p)
		}
	}
	return r3.Unit(sum)
}

// focus chooses the view that the globe leaves open.
func (s *globeScene) focus(g Globe, facing r3.Vec) {
	d, free := s.density, g.View == [3]float64{}
	if d != nil && !d.signed && len(d.peaks) > 0 {
		var centres []lump
		for _, p := range d.peaks {
			t, _, _ := d.mesh.find(p.at)
			centres = append(centres, lump{at: p.at, radius: 2 * t.size})
		}
		s.spots = findSpots(centres, d.lumps())
		if free && (g.LogDensity != nil || g.Geographic) && d.level(facing) < 0.9 {
			facing = d.peaks[0].at
		}
	} else if d == nil {
		s.spots = sampleSpots(s.clouds)
	}
	narrow := 0.0
	for _, spot := range s.spots {
		narrow += spot.mass
	}
	s.zoom = max(g.Zoom, 1)
	if narrow > 0.4 {
		if free {
			facing = s.spots[0].at
		}
		if reach := s.reach(facing); g.Zoom == 0 && reach > 0 && reach < 1.3*widestSpot {
			s.zoom = 1 / (1.2 * reach)
		}
	}
	s.longitude, s.latitude = angles(facing)
	if s.zoom > 1 {
		s.note = strings.TrimSpace(s.note + " " + s.describeZoom(facing))
	}
}

// reach is the chord from the middle of the view that takes in the nearest
// spot, and any other spot or marked point that is close by.
func (s *globeScene) reach(facing r3.Vec) float64 {
	reach := math.Inf(1)
	for _, spot := range s.spots {
		reach = min(reach, chord(facing, spot.at)+spot.radius)
	}
	wanted, near := slices.Clone(s.spots), min(5*reach, 1.29*widestSpot)
	for _, c := range s.clouds {
		for i := 0; i < len(c.points) && len(c.points) < 50; i++ {
			wanted = append(wanted, lump{at: c.points[i]})
		}
	}
	for _, l := range wanted {
		if d := chord(facing, l.at) + l.radius; d < near {
			reach = max(reach, d)
		}
	}
	return reach
}

func (s *globeScene) describeZoom(facing r3.Vec) string {
	digits := max(2, int(math.Log10(s.zoom)+2))
	where := fmt.Sprintf("x = (%.*f, %.*f, %.*f)", digits, facing.X, digits, facing.Y, digits, facing.Z)
	if s.geographic {
		where = degrees(s.longitude, digits-2, "E", "W") + ", " + degrees(s.latitude, digits-2, "N", "S")
	}
	note, outside, mass := "Zoomed in on "+strings.ReplaceAll(where, "-", "−")+".", 0, 0.0
	for _, spot := range s.spots {
		if chord(facing, spot.at) > 1.1/s.zoom {
			outside, mass = outside+1, mass+spot.mass
		}
	}
	inside := -mass
	for _, spot := range s.spots {
		inside += spot.mass
	}
	if inside > 0 && inside < 0.95 {
		note += fmt.Sprintf(" About %.0f%% of the mass is elsewhere", 100*(1-inside))
		if outside > 0 {
			note += "; the small globe rings the peaks"
		}
		note += "."
	}
	return note
}

// degrees writes an angle in radians as on a map.
func degrees(angle float64, decimals int, positive, negative string) string {
	angle = math.Remainder(angle, 2*math.Pi) * 180 / math.Pi
	number := fmt.Sprintf("%.*f", decimals, math.Abs(angle))
	switch {
	case strings.Trim(number, "0.") == "" || strings.TrimRight(number, "0.") == "18" && angle*angle > 1e4:
		return number + "°"
	case angle < 0:
		return number + "°" + negative
	}
	return number + "°" + positive
}
