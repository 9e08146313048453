package densityest

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/simd"
)

// Bands are the posterior mean of the density and a pointwise credible band,
// in the data's own units.
type Bands struct {
	Grid, Density, Lower, Upper []float64
}

// grid returns points of the domain, ends included.
func (m *Model) grid() []float64 {
	const usual, most = 501, 1501
	size := usual
	_, warped := m.axis.(*warp)
	if warped {
		size = max(usual, min(most, 3*m.dim+1))
	}
	grid := floats.Span(make([]float64, size), m.domain[0], m.domain[1])
	even := warped
	for i := 1; even && i < size; i++ {
		even = m.axis.unit(grid[i])-m.axis.unit(grid[i-1]) < min(0.015, 0.6/float64(m.dim))
	}
	if !even {
		for i, t := range floats.Span(grid, 0, 1) {
			grid[i] = m.axis.value(t)
		}
	}
	grid[0], grid[size-1] = m.domain[0], m.domain[1]
	return slices.Compact(grid)
}

// Bands summarises the kept states of a run on m's target, on a grid over the
// domain, which is even unless that would miss narrow features. The band has
// equal tails and the given level, such as 0.95. The run's verdict applies to it,
// but only [Model.Estimate] checks the fit.
func (m *Model) Bands(states [][]float64, level float64) (Bands, error) {
	if !(level > 0 && level < 1) {
		return Bands{}, fmt.Errorf("densityest: the level is %v, and must be between 0 and 1", level)
	}
	if len(states) == 0 {
		return Bands{}, errors.New("densityest: the run kept no states; set KeepEvery")
	}
	if m = m.ownerOf(states[0]); len(states[0]) != m.dim {
		return Bands{}, fmt.Errorf("densityest: the run has dimension %d, but the model has %d", len(states[0]), m.dim)
	}
	b := Bands{Grid: m.grid()}
	density := make([]float64, len(states))
	for _, y := range b.Grid {
		row, sum, slope := m.at(m.axis.unit(y)), 0.0, m.axis.slope(y)
		for i, x := range states {
			g := simd.Dot(row, x)
			density[i] = g * g * slope
			sum += density[i]
		}
		sortTails(density, (1-level)/2)
		b.Density = append(b.Density, sum/float64(len(states)))
		lower, upper := credible(density, level)
		b.Lower, b.Upper = append(b.Lower, lower), append(b.Upper, upper)
	}
	return b, nil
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
