package adapt

import (
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/dense"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A Sample is one walker's lifted states in their order, on the leading coordinates of z.
type Sample struct {
	k, count       int
	states, scores []float64 // the latter of ∇Φ + z, if there are gradients
	force          []float64 // Σ(∂Φ/∂zᵢ)² for every coordinate, likewise
}

// NewSample returns an empty one on k coordinates.
func NewSample(k int) *Sample { return &Sample{k: k} }

// Add takes in a state and the gradient of Φ there, which is nil if the sample
// has none. It overwrites the gradient.
func (s *Sample) Add(z, g []float64) {
	if g != nil {
		if !numeric.Finite(simd.Dot(g, g)) {
			return
		}
		if len(s.force) == 0 {
			s.force = make([]float64, len(g))
		}
		s.scores = append(s.scores, g[:s.k]...)
		score := s.scores[s.count*s.k:]
		simd.Combine(score, 1, score, 1, z[:s.k])
		simd.Mul(g, 1, g, g)
		simd.Combine(s.force, 1, s.force, 1, g)
	}
	s.states, s.count = append(s.states, z[:s.k]...), s.count+1
}

// Transfer saves or loads the sample.
func (s *Sample) Transfer(f *binfile.Codec) {
	f.Int(&s.count)
	f.Floats(&s.states, &s.scores, &s.force)
}

// A Pool is the samples of several walkers, on as many coordinates.
type Pool []*Sample

// forces returns those of all the states.
func (p Pool) forces() (sum forces) {
	for _, s := range p {
		if sum.count += s.count; len(sum.force) == 0 {
			sum.force = slices.Clone(s.force)
		} else if len(s.force) > 0 {
			simd.Combine(sum.force, 1, sum.force, 1, s.force)
		}
	}
	return sum
}

// Informed returns how many of the leading coordinates, up to k, the data seem to inform.
func (p Pool) Informed(k int) int { return p.forces().informed(k) }

// rows returns the leading k coordinates of the states, or of the scores.
func (p Pool) rows(k int, scores bool) dense.Rows {
	all := dense.Rows{Len: k, Data: make([]float64, 0, k*p.forces().count)}
	for _, s := range p {
		list := s.states
		if scores {
			list = s.scores
		}
		for row := range slices.Chunk(list, s.k) {
			all.Data = append(all.Data, row[:k]...)
		}
	}
	return all
}

// increments returns the mean of such rows, and the change from each to its
// walker's next. For a Gaussian posterior a change of score is the precision times
// the change of state, however slow the walker and wherever it is.
func (p Pool) increments(k int, scores bool) (mean []float64, changes dense.Rows) {
	all, n, first := p.rows(k, scores), 0, 0
	mean = meanOf(all)
	for _, s := range p {
		for i := first + 1; i < first+s.count; i++ {
			simd.Combine(all.Row(n), 1, all.Row(i), -1, all.Row(i-1))
			n++
		}
		first += s.count
	}
	return mean, dense.Rows{Len: k, Data: all.Data[:n*k]}
}

func meanOf(rows dense.Rows) []float64 {
	mean := make([]float64, rows.Len)
	for i := range rows.Count() {
		simd.Combine(mean, 1, mean, 1/float64(rows.Count()), rows.Row(i))
	}
	return mean
}
