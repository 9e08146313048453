package densityest

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// Bands are the posterior mean of the density and a pointwise credible band,
// in the data's own units.
type Bands struct {
	Grid, Density, Lower, Upper []float64
}

const gridPoints = 501

// Bands summarises the kept states of a run on m's target, on a grid over the
// domain, which is even unless the axis is stretched. The band has equal tails
// and the given level, such as 0.95. The run's verdict applies to it.
func (m *Model) Bands(states [][]float64, level float64) (Bands, error) {
	if !(level > 0 && level < 1) {
		return Bands{}, fmt.Errorf("densityest: the level is %v, and must be between 0 and 1", level)
	}
	if len(states) == 0 {
		return Bands{}, errors.New("densityest: the run kept no states; set KeepEvery")
	}
	if len(states[0]) != m.dim {
		return Bands{}, fmt.Errorf("densityest: the run has dimension %d, but the model has %d", len(states[0]), m.dim)
	}
	b := Bands{Grid: m.axis.grid(gridPoints)}
	row, density := make([]float64, m.dim), make([]float64, len(states))
	for _, y := range b.Grid {
		cosines(row, m.axis.unit(y))
		sum, slope := 0.0, m.axis.slope(y)
		for i, x := range states {
			g := simd.Dot(row, x)
			density[i] = g * g * slope
			sum += density[i]
		}
		slices.Sort(density)
		b.Density = append(b.Density, sum/float64(len(states)))
		lower, upper := credible(density, level)
		b.Lower, b.Upper = append(b.Lower, lower), append(b.Upper, upper)
	}
	return b, nil
}
