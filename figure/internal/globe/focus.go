package globe

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// A Lump is a share of the mass, at a point or within a chord of it.
type Lump struct {
	At           r3.Vec
	Radius, mass float64
}

// widestSpot is the radius, about 15°, of the largest lump that needs a zoom.
const widestSpot = 0.26

// lumps cuts the density into small pieces.
func (s *Surface) lumps() (lumps []Lump) {
	for _, t := range s.mesh.leaves() {
		mean := 0.0
		for k, level := range t.values {
			if level > 0 {
				mean += level * trapezoid[k]
			}
		}
		if mean > 1e-12 {
			lumps = append(lumps, Lump{t.node(4), t.size, mean * t.area()})
		}
	}
	return lumps
}

// spotAt returns the least cap round the centre that has next to no mass for
// as far again on every side, if there is a narrow one.
func spotAt(centre r3.Vec, from float64, lumps []Lump) (spot Lump, ok bool) {
	const perDoubling, gap = 4, 5
	var rings [140]float64 // ring k reaches from·2^(k/4)
	for _, l := range lumps {
		if d := chord(centre, l.At); d < 4*widestSpot {
			rings[int(min(max(math.Ceil(perDoubling*math.Log2(d/from)), 0), 139))] += l.mass
		}
	}
	for k := range len(rings) - gap {
		spot = Lump{centre, from * math.Exp2(float64(k)/perDoubling), spot.mass + rings[k]}
		around := 0.0
		for _, mass := range rings[k+1 : k+1+gap] {
			around += mass
		}
		if spot.Radius <= widestSpot && around < 0.015*spot.mass {
			spot.mass += around
			return spot, true
		}
	}
	return spot, false
}

// findSpots returns the narrow places that hold a share of the mass, the heaviest first.
func findSpots(centres, lumps []Lump) (spots []Lump) {
	total := 0.0
	for _, l := range lumps {
		total += l.mass
	}
	for _, c := range centres {
		if slices.ContainsFunc(spots, func(s Lump) bool { return chord(s.At, c.At) < 2*s.Radius }) {
			continue
		}
		if spot, ok := spotAt(c.At, c.Radius, lumps); ok && spot.mass > 0.005*total {
			spot.mass /= total
			spots = append(spots, spot)
			// No mass is counted twice, as it would be round a centre that is merely near.
			lumps = slices.DeleteFunc(lumps, func(l Lump) bool { return chord(l.At, spot.At) < 2*spot.Radius })
		}
	}
	slices.SortStableFunc(spots, func(a, b Lump) int { return cmp.Compare(math.Round(100*b.mass), math.Round(100*a.mass)) })
	return spots
}

// sampleSpots finds where the largest cloud gathers, if it does.
func sampleSpots(clouds []Cloud) []Lump {
	if len(clouds) == 0 {
		return nil
	}
	points := slices.MaxFunc(clouds, func(a, b Cloud) int { return len(a.Points) - len(b.Points) }).Points
	if len(points) < 50 {
		return nil
	}
	var centres, lumps []Lump
	for i, p := range points {
		if lumps = append(lumps, Lump{At: p, mass: 1}); i%(len(points)/16) != 0 {
			continue
		}
		// The mean of the nearest tenth is well inside a cluster, even of repeated draws.
		near := slices.SortedFunc(slices.Values(points), func(a, b r3.Vec) int { return cmp.Compare(r3.Dot(b, p), r3.Dot(a, p)) })[:len(points)/10]
		if radius := chord(p, near[len(near)-1]); radius > 1e-7 && radius < widestSpot {
			centres = append(centres, Lump{At: meanWithin(points, p, 6*radius), Radius: radius})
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

// Focus chooses the view. If it is free it may face elsewhere, and a zoom of zero is left open.
func (s *Globe) Focus(facing r3.Vec, free bool, zoom float64) {
	d := s.Density
	if d != nil && !d.signed && len(d.peaks) > 0 {
		var centres []Lump
		for _, p := range d.peaks {
			t, _, _ := d.mesh.find(p.at)
			centres = append(centres, Lump{At: p.at, Radius: 2 * t.size})
		}
		s.Spots = findSpots(centres, d.lumps())
		if free && (d.relative || s.Geographic) && d.Level(facing) < 0.9 {
			facing = d.peaks[0].at
		}
	} else if d == nil {
		s.Spots = sampleSpots(s.Clouds)
	}
	narrow := 0.0
	for _, spot := range s.Spots {
		narrow += spot.mass
	}
	s.Zoom = max(zoom, 1)
	if narrow > 0.4 {
		if free {
			facing = s.Spots[0].At
		}
		if reach := s.reach(facing); zoom == 0 && reach > 0 && reach < 1.3*widestSpot {
			s.Zoom = 1 / (1.2 * reach)
		}
	}
	s.Longitude, s.Latitude = Angles(facing)
	if s.Zoom > 1 {
		s.Note = strings.TrimSpace(s.Note + " " + s.describeZoom(facing))
	}
}

// reach is the chord from the middle of the view that takes in the nearest
// spot, and any other spot or marked point that is close by.
func (s *Globe) reach(facing r3.Vec) float64 {
	reach := math.Inf(1)
	for _, spot := range s.Spots {
		reach = min(reach, chord(facing, spot.At)+spot.Radius)
	}
	wanted, near := slices.Clone(s.Spots), min(5*reach, 1.29*widestSpot)
	for _, c := range s.Clouds {
		for i := 0; i < len(c.Points) && len(c.Points) < 50; i++ {
			wanted = append(wanted, Lump{At: c.Points[i]})
		}
	}
	for _, l := range wanted {
		if d := chord(facing, l.At) + l.Radius; d < near {
			reach = max(reach, d)
		}
	}
	return reach
}

func (s *Globe) describeZoom(facing r3.Vec) string {
	digits := max(2, int(math.Log10(s.Zoom)+2))
	where := fmt.Sprintf("x = (%.*f, %.*f, %.*f)", digits, facing.X, digits, facing.Y, digits, facing.Z)
	if s.Geographic {
		where = Degrees(s.Longitude, digits-2, "E", "W") + ", " + Degrees(s.Latitude, digits-2, "N", "S")
	}
	note, outside, mass := "Zoomed in on "+strings.ReplaceAll(where, "-", "−")+".", 0, 0.0
	for _, spot := range s.Spots {
		if chord(facing, spot.At) > 1.1/s.Zoom {
			outside, mass = outside+1, mass+spot.mass
		}
	}
	inside := -mass
	for _, spot := range s.Spots {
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

// Degrees writes an angle in radians as on a map.
func Degrees(angle float64, decimals int, positive, negative string) string {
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
