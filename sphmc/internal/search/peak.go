package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
)

const (
	// Ridge is how far a path must rise above both its ends to part them. A chain
	// crosses a lower one as easily as level ground.
	Ridge = 1

	// Firm is the number of descents that show a peak to be no accident. A user's
	// start or a scan counts as much.
	Firm = 5

	maxPeaks       = 512     // eight times what a survey can examine
	maxPeakEntries = 1 << 24 // 128 MB
)

// A Peak is where descents have ended.
type Peak struct {
	Z      []float64 // scaled on the sphere so that ‖x‖ = 1
	Height float64
	Hits   int
}

// Transfer saves or loads the peak.
func (p *Peak) Transfer(f *binfile.Codec) {
	f.Floats(&p.Z)
	f.Float(&p.Height)
	f.Int(&p.Hits)
}

// Nearness orders peaks y by their distance from the nearest image of z, which is scaled as they are.
func (l *Landscape) Nearness(z, y []float64) float64 {
	inner := l.Symmetry.Inner(z, y, l.Lambda)
	n := len(l.Scalars)
	inner -= simd.Dot(y[:n], y[:n]) / 2
	if l.Ambient {
		_, squared := simd.Dots(y, y, l.Lambda)
		inner -= squared / 2
	}
	return inner
}

// nearest returns the places of the two peaks nearest to z, or of as many as there are.
func (l *Landscape) nearest(peaks []Peak, z []float64) []int {
	places, scores := []int{-1, -1}, [2]float64{math.Inf(-1), math.Inf(-1)}
	for i := range peaks {
		switch score := l.Nearness(z, peaks[i].Z); {
		case score > scores[0]:
			places[0], places[1], scores = i, places[0], [2]float64{score, scores[0]}
		case score > scores[1]:
			places[1], scores[1] = i, score
		}
	}
	return slices.DeleteFunc(places, func(i int) bool { return i < 0 })
}

// Find returns the place of a peak near p that no ridge parts it from, or −1.
func (s *Scout) Find(peaks []Peak, p Peak) int {
	for _, i := range s.land.nearest(peaks, p.Z) {
		if !s.parted(peaks[i], p) {
			return i
		}
	}
	return -1
}

// file adds p to the list, or to the entry that no ridge parts it from, which
// keeps the lower of their tops. A full list gives up its highest lone peak.
func (s *Scout) file(peaks []Peak, p Peak) []Peak {
	if i := s.Find(peaks, p); i >= 0 {
		q := &peaks[i]
		if q.Hits += p.Hits; p.Height < q.Height {
			q.Z, q.Height = p.Z, p.Height
		}
		return peaks
	}
	if peaks = append(peaks, p); len(peaks) <= min(maxPeaks, max(fewestDescents, maxPeakEntries/len(p.Z))) {
		return peaks
	}
	slices.SortStableFunc(peaks, func(p, q Peak) int { return cmp.Or(cmp.Compare(q.Hits, p.Hits), cmp.Compare(p.Height, q.Height)) })
	return peaks[:len(peaks)-1]
}

// parted reports whether a ridge crosses the straight path between two peaks.
func (s *Scout) parted(p, q Peak) bool {
	if p.Height > q.Height {
		p, q = q, p
	}
	copy(s.Z(&s.a), p.Z)
	copy(s.Z(&s.b), q.Z)
	s.land.Symmetry.Align(s.Z(&s.b), p.Z, s.Lambda)
	s.Refresh(&s.a, &s.prior)
	s.Refresh(&s.b, &s.prior)
	// The ridge about a shallow peak on the flank of a deeper one is close to the former.
	return slices.ContainsFunc([]float64{0.5, 0.75, 0.25, 0.9}, func(t float64) bool {
		s.Combine(&s.y, 1-t, &s.a, t, &s.b)
		return s.height(&s.y) > q.Height+Ridge
	})
}
