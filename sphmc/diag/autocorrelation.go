package diag

import (
	"math"
	"math/bits"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// Autocorrelation returns the sample autocorrelations of x at lags 0 to maxLag,
// with the divisor len(x) at every lag, as R's acf does. Lags of len(x) or more
// are NaN, and so are all lags if x is constant or not finite. A negative maxLag
// gives nil.
func Autocorrelation(x []float64, maxLag int) []float64 {
	if maxLag < 0 {
		return nil
	}
	rho := slices.Repeat([]float64{math.NaN()}, maxLag+1)
	if unusable([][]float64{x}) != "" {
		return rho
	}
	scale := unitScale(extremes(x))
	centred := make([]float64, len(x))
	for i, v := range x {
		centred[i] = v * scale
	}
	centre(centred)

	var sums lagSums
	sums.reset([][]float64{centred})
	known := rho[:min(len(rho), len(x))]
	if len(known) > directLags {
		sums.transform()
	}
	for lag := range known {
		known[lag] = sums.at(lag) / sums.at(0) // 0/0 if x is constant
	}
	return rho
}

const (
	lagBatch   = 16   // lags computed in one pass over the data
	lagChunk   = 2048 // values that stay in the first-level cache for a batch
	directLags = 256  // about as many dot products as cost one Fourier transform
	noiseLevel = 0.01 // a typical autocorrelation at the cut-off of a long chain
)

// lagSums computes Σₛ Σᵢ s[i]·s[i+lag] over series s of equal length, on demand.
// Most chains need few lags, and dot products are the cheapest way to those.
type lagSums struct {
	series [][]float64
	sums   []float64 // for the lags computed so far

	// Kept across resets, since every series of a pool has the same length.
	roots  roots
	signal []complex128
	power  []float64
}

func (l *lagSums) reset(series [][]float64) {
	l.series, l.sums = series, l.sums[:0]
}

// at returns the sum at a lag less than the length of the series.
func (l *lagSums) at(lag int) float64 {
	for lag >= len(l.sums) {
		if l.sticky() {
			l.transform()
		} else {
			l.addBatch()
		}
	}
	return l.sums[lag]
}

// sticky reports whether the sums so far decay too slowly for dot products to
// pay: at the rate of their second half they would not reach noiseLevel by directLags.
func (l *lagSums) sticky() bool {
	n := len(l.sums)
	if n < 2*lagBatch || len(l.series[0]) <= directLags {
		return false
	}
	last, middle := l.sums[n-1], l.sums[n/2-1]
	return n >= 2*directLags ||
		middle > 0 && last > noiseLevel*l.sums[0] &&
			last*math.Pow(last/middle, float64(directLags)/float64(n/2)) > noiseLevel*l.sums[0]
}

func (l *lagSums) addBatch() {
	first := len(l.sums)
	var batch [lagBatch]float64
	for _, s := range l.series {
		for start := 0; start+first < len(s); start += lagChunk {
			for k := range batch {
				from := start + first + k
				if n := min(lagChunk, len(s)-from); n > 0 {
					batch[k] += simd.Dot(s[start:start+n], s[from:from+n])
				}
			}
		}
	}
	l.sums = append(l.sums, batch[:]...)
}

// transform computes every lag from the summed power spectra (Wiener–Khinchin).
// Two series share a transform as its real and imaginary parts: their cross
// terms are imaginary, and drop out.
func (l *lagSums) transform() {
	n := len(l.series[0])
	if l.roots == nil {
		size := 1 << bits.Len(uint(2*n-1)) // the padding keeps the lags from wrapping round
		l.roots, l.signal, l.power = newRoots(size), make([]complex128, size), make([]float64, size)
	}
	clear(l.power)
	for pair := range slices.Chunk(l.series, 2) {
		for i, v := range pair[0] {
			l.signal[i] = complex(v, 0)
			if len(pair) == 2 {
				l.signal[i] = complex(v, pair[1][i])
			}
		}
		clear(l.signal[n:])
		l.roots.toScrambled(l.signal)
		for i, c := range l.signal {
			l.power[i] += real(c)*real(c) + imag(c)*imag(c)
		}
	}
	for i, p := range l.power {
		l.signal[i] = complex(p/float64(len(l.signal)), 0)
	}
	l.roots.fromScrambled(l.signal) // the inverse but for a conjugate, as the power is real
	l.sums = slices.Grow(l.sums[:0], n)
	for _, c := range l.signal[:n] {
		l.sums = append(l.sums, real(c))
	}
}
