package densityest

import (
	"errors"
	"fmt"
)

// Bands are the posterior mean of the density and a pointwise credible band,
// in the data's own units.
type Bands struct {
	Grid, Density, Lower, Upper []float64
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
	fit, err := m.fit.Owner(states[0])
	if err != nil {
		return Bands{}, err
	}
	if len(states[0]) != fit.Dim {
		return Bands{}, fmt.Errorf("densityest: the run has dimension %d, but the model has %d", len(states[0]), fit.Dim)
	}
	return Bands(fit.Bands(states, level)), nil
}

// A Histogram shows a model's data on the scale of its density.
type Histogram struct {
	// Edges bound the bins, which are narrower under sharp peaks. They leave out
	// values so remote that they would hide the rest.
	Edges []float64

	Density []float64 // the share of the data in each bin, over its width
	Outside float64   // the share of the data that no bin holds

	// Log says that the data are so skewed that they need a logarithmic axis, to
	// which the bins are suited.
	Log bool
}

// Histogram returns that of the data, with their counts or weights. A rounded
// value is spread over its cell.
func (m *Model) Histogram() Histogram {
	fit, err := m.fit.Own()
	if err != nil {
		return Histogram{}
	}
	return Histogram(fit.Histogram())
}
