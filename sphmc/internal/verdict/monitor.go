package verdict

import "strconv"

// Monitors follow the quantities that are slowest in a stuck chain, whatever
// the user observes: a quantity of interest can decorrelate quickly while the
// chain as a whole stands still.
type Monitors struct{ Thinned }

// The order of the series.
const (
	potentialMonitor = iota
	roughnessMonitor
	firstAxisMonitor
)

const monitoredAxes = 8

// NewMonitors returns empty monitors for a chain in d dimensions.
func NewMonitors(d int) Monitors {
	return Monitors{NewThinned(firstAxisMonitor + min(d, monitoredAxes))}
}

func monitorName(i int) string {
	switch i {
	case potentialMonitor:
		return "the potential"
	case roughnessMonitor:
		return "xᵀC⁻¹x"
	}
	return "the coordinate along the prior's axis " + strconv.Itoa(i-firstAxisMonitor+1)
}

// Add takes in a draw's potential, its xᵀC⁻¹x, and its coordinates along the prior's axes.
func (m *Monitors) Add(potential, roughness float64, axis func(i int) float64) {
	m.Thinned.Add(func(i int) float64 {
		switch i {
		case potentialMonitor:
			return potential
		case roughnessMonitor:
			return roughness
		}
		return axis(i - firstAxisMonitor)
	})
}
