package identity

import (
	"maps"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// A sample holds some of the arguments that a function has been given, and those
// of its least and greatest values, which a rare event would otherwise lack.
// Chains add to it at every step, so an argument is chosen by its hash, and one
// that is not chosen writes nothing that they share.
type sample struct {
	limit, lo, hi atomic.Uint64 // the largest hash that is chosen, and the bits of the extreme values

	mutex           sync.Mutex
	numbers         int // that the chosen arguments may hold in all
	chosen          map[uint64][]float64
	lowest, highest []float64
}

const minChosen, maxChosen = 8, 4096

func newSample(numbers int) *sample {
	s := &sample{numbers: numbers, chosen: map[uint64][]float64{}}
	s.limit.Store(math.MaxUint64)
	s.lo.Store(math.Float64bits(math.Inf(1)))
	s.hi.Store(math.Float64bits(math.Inf(-1)))
	return s
}

func mix(h uint64, v float64) uint64 {
	h = (h ^ math.Float64bits(v)) * 0x9e3779b97f4a7c15
	return h ^ h>>32
}

func (s *sample) add(arg []float64, value float64) {
	n := len(arg)
	h := mix(mix(mix(mix(1, arg[0]), arg[n/3]), arg[2*n/3]), arg[n-1])
	if h <= s.limit.Load() || value < math.Float64frombits(s.lo.Load()) || value > math.Float64frombits(s.hi.Load()) {
		s.keep(h, arg, value)
	}
}

func (s *sample) keep(h uint64, arg []float64, value float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if value < math.Float64frombits(s.lo.Load()) {
		s.lo.Store(math.Float64bits(value))
		s.lowest = append(s.lowest[:0], arg...)
	}
	if value > math.Float64frombits(s.hi.Load()) {
		s.hi.Store(math.Float64bits(value))
		s.highest = append(s.highest[:0], arg...)
	}
	if h > s.limit.Load() || s.chosen[h] != nil {
		return
	}
	s.chosen[h] = slices.Clone(arg)
	if len(s.chosen) > min(max(s.numbers/len(arg), minChosen), maxChosen) {
		limit := s.limit.Load() / 4 * 3
		s.limit.Store(limit)
		maps.DeleteFunc(s.chosen, func(h uint64, _ []float64) bool { return h > limit })
	}
}

// arguments returns the extremes, and then the rest in no order of the run's.
func (s *sample) arguments() (args [][]float64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, arg := range [][]float64{s.lowest, s.highest} {
		if arg != nil {
			args = append(args, slices.Clone(arg))
		}
	}
	for _, h := range slices.Sorted(maps.Keys(s.chosen)) {
		args = append(args, s.chosen[h])
	}
	return args
}
