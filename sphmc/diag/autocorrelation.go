package diag

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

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
	directLags = 640  // about as many dot products as cost one Fourier transform
)

// lagSums computes Σₛ Σᵢ s[i]·s[i+lag] over series s of equal length, on demand.
// Most chains need few lags, and dot products are the cheapest way to those.
type lagSums struct {
	series [][]float64
	sums   []float64 // for the lags computed so far

	// Kept across resets, since every series of a pool has the same length.
	fft      *fourier.FFT
	padded   []float64
	spectrum []complex128
	power    []float64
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
// pay: at the rate of their second half they would keep 5% at directLags.
func (l *lagSums) sticky() bool {
	n := len(l.sums)
	if n < 2*lagBatch || len(l.series[0]) <= directLags {
		return false
	}
	last, middle := l.sums[n-1], l.sums[n/2-1]
	return n >= 2*directLags ||
		middle > 0 && last > 0.05*l.sums[0] &&
			last*math.Pow(last/middle, float64(directLags)/float64(n/2)) > 0.05*l.sums[0]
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
func (l *lagSums) transform() {
	n := len(l.series[0])
	if l.fft == nil {
		size := fftSize(2 * n) // the padding keeps the lags from wrapping round
		l.fft = fourier.NewFFT(size)
		l.padded = make([]float64, size)
		l.spectrum = make([]complex128, size/2+1)
		l.power = make([]float64, size/2+1)
	}
	clear(l.power)
	clear(l.padded[n:])
	for _, s := range l.series {
		copy(l.padded, s)
		for i, c := range l.fft.Coefficients(l.spectrum, l.padded) {
			l.power[i] += real(c)*real(c) + imag(c)*imag(c)
		}
	}
	for i, p := range l.power {
		l.spectrum[i] = complex(p/float64(len(l.padded)), 0)
	}
	l.sums = append(l.sums[:0], l.fft.Sequence(l.padded, l.spectrum)[:n]...)
}

// fftSize returns the least of 2ᵏ, 3·2ᵏ and 5·2ᵏ that is at least n.
func fftSize(n int) int {
	size := 1 << bits.Len(uint(n-1))
	for _, smaller := range [2]int{size / 8 * 5, size / 4 * 3} {
		if smaller >= n {
			return smaller
		}
	}
	return size
}
