package diag

import (
	"math"
	"math/bits"
)

// A run is a stretch of equal draws. Metropolis chains repeat each state
// several times, so they have far fewer runs to sort than draws.
type run struct {
	value        float64
	start, count uint32
}

// maxDraws is the most draws that runs can index.
const maxDraws = math.MaxUint32

func (r run) of(values []float64) []float64 { return values[r.start : r.start+r.count] }

// key maps the value to an integer of the same order.
func (r run) key() uint64 {
	b := math.Float64bits(r.value)
	return b ^ (uint64(int64(b)>>63) | 1<<63)
}

// sortedRuns returns the runs in parts, without NaNs, in increasing order, and
// spare space of the same length. Positions count through all the parts.
func sortedRuns(parts ...[]float64) (runs, spare []run) {
	n := 0
	for _, part := range parts {
		previous := math.NaN()
		for _, x := range part {
			if x != previous {
				n++
			}
			previous = x
		}
	}
	runs = make([]run, 0, n)
	position := uint32(0)
	for _, part := range parts {
		previous := math.NaN()
		for _, x := range part {
			if x == previous {
				runs[len(runs)-1].count++
			} else if !math.IsNaN(x) {
				runs = append(runs, run{x, position, 1})
			}
			previous = x
			position++
		}
	}
	spare = make([]run, len(runs))
	radixSort(runs, spare)
	return runs, spare
}

const (
	radixBits    = 11 // the buckets' write positions stay in cache
	insertionMax = 32
)

// radixSort sorts runs by value, most significant digit first. Each level takes
// its digit from the range that the keys really span, so bits common to all of
// them cost nothing.
func radixSort(runs, spare []run) {
	if len(runs) <= insertionMax {
		insertionSort(runs)
		return
	}
	lo, hi := uint64(math.MaxUint64), uint64(0)
	for _, r := range runs {
		lo, hi = min(lo, r.key()), max(hi, r.key())
	}
	if lo == hi {
		return
	}
	shift := max(bits.Len64(hi-lo)-min(radixBits, bits.Len(uint(len(runs)))), 0)
	var buckets [1 << radixBits]uint32
	next := buckets[:(hi-lo)>>shift+1]
	for _, r := range runs {
		next[(r.key()-lo)>>shift]++
	}
	start := uint32(0)
	for digit, count := range next {
		next[digit] = start
		start += count
	}
	for _, r := range runs {
		digit := (r.key() - lo) >> shift
		spare[next[digit]] = r
		next[digit]++
	}
	copy(runs, spare)
	start = 0
	for _, end := range next {
		if end-start > 1 {
			radixSort(runs[start:end], spare[start:end])
		}
		start = end
	}
}

func insertionSort(runs []run) {
	for i := 1; i < len(runs); i++ {
		r, j := runs[i], i
		for ; j > 0 && runs[j-1].value > r.value; j-- {
			runs[j] = runs[j-1]
		}
		runs[j] = r
	}
}
