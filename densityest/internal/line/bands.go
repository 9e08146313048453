package line

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/simd"
)

// grid returns points of the domain, ends included.
func (m *Model) grid() []float64 {
	const usual, most = 501, 1501
	size := usual
	if m.Warped() {
		size = max(usual, min(most, 3*m.Dim+1))
	}
	grid := floats.Span(make([]float64, size), m.Domain[0], m.Domain[1])
	even := m.Warped()
	for i := 1; even && i < size; i++ {
		even = m.Axis.Unit(grid[i])-m.Axis.Unit(grid[i-1]) < min(0.015, 0.6/float64(m.Dim))
	}
	if !even {
		for i, t := range floats.Span(grid, 0, 1) {
			grid[i] = m.Axis.Value(t)
		}
	}
	grid[0], grid[size-1] = m.Domain[0], m.Domain[1]
	return slices.Compact(grid)
}

// Bands are those of package densityest.
type Bands struct{ Grid, Density, Lower, Upper []float64 }

// Bands returns the mean of the states' densities, and a band with the given level.
func (m *Model) Bands(states [][]float64, level float64) Bands {
	b := Bands{Grid: m.grid()}
	density := make([]float64, len(states))
	for _, y := range b.Grid {
		row, sum, slope := m.At(m.Axis.Unit(y)), 0.0, m.Axis.Slope(y)
		for i, x := range states {
			g := simd.Dot(row, x)
			density[i] = g * g * slope
			sum += density[i]
		}
		sortTails(density, (1-level)/2)
		b.Density = append(b.Density, sum/float64(len(states)))
		lower, upper := Credible(density, level)
		b.Lower, b.Upper = append(b.Lower, lower), append(b.Upper, upper)
	}
	return b
}

// sortTails puts in order at least the given share of the values at each end,
// and may overwrite the rest with a value that lies between.
func sortTails(values []float64, share float64) {
	const step = 32
	var some, low, high []float64
	for i := 0; i < len(values); i += step {
		some = append(some, values[i])
	}
	slices.Sort(some)
	k := min(len(some)/2, int(2*share*float64(len(some)))+3)
	below, above := some[k], some[max(k, len(some)-1-k)]
	for _, v := range values {
		if v < below {
			low = append(low, v)
		} else if v > above {
			high = append(high, v)
		}
	}
	if float64(min(len(low), len(high))) < share*float64(len(values))+2 {
		slices.Sort(values)
		return
	}
	slices.Sort(low)
	slices.Sort(high)
	for i := range values {
		values[i] = below
	}
	copy(values, low)
	copy(values[len(values)-len(high):], high)
}

// Credible returns the interval with equal tails that holds the given share of sorted draws.
func Credible(sorted []float64, share float64) (lower, upper float64) {
	return stat.Quantile((1-share)/2, stat.LinInterp, sorted, nil), stat.Quantile((1+share)/2, stat.LinInterp, sorted, nil)
}

// Thin returns at most n evenly spaced states.
func Thin(states [][]float64, n int) [][]float64 {
	out := make([][]float64, min(n, len(states)))
	for i := range out {
		out[i] = states[i*len(states)/len(out)]
	}
	return out
}
