package verdict

import (
	"strconv"

	"github.com/spheremc/spheremc/internal/binfile"
)

// Monitors follow the quantities that are slowest in a stuck chain, whatever
// the user observes: a quantity of interest can decorrelate quickly while the
// chain as a whole stands still. Their series are thinned to a bounded length.
type Monitors struct {
	series [][]float64
	stride int // a power of two
}

// The order of the series.
const (
	potentialMonitor = iota
	roughnessMonitor
	firstAxisMonitor
)

const (
	monitoredAxes = 8
	monitorLength = 4096
)

// NewMonitors returns empty monitors for a chain in d dimensions.
func NewMonitors(d int) Monitors {
	m := Monitors{series: make([][]float64, firstAxisMonitor+min(d, monitoredAxes)), stride: 1}
	for i := range m.series {
		m.series[i] = make([]float64, 0, monitorLength)
	}
	return m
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

// Due reports whether the draw with this index is one to add.
func (m *Monitors) Due(draw int) bool { return draw&(m.stride-1) == 0 }

// Add takes in a draw's potential, its xᵀC⁻¹x, and its coordinates along the prior's axes.
func (m *Monitors) Add(potential, roughness float64, axis func(i int) float64) {
	if len(m.series[0]) == monitorLength {
		for i, s := range m.series {
			for j := range monitorLength / 2 {
				s[j] = s[2*j]
			}
			m.series[i] = s[:monitorLength/2]
		}
		m.stride *= 2
	}
	m.series[potentialMonitor] = append(m.series[potentialMonitor], potential)
	m.series[roughnessMonitor] = append(m.series[roughnessMonitor], roughness)
	for i := firstAxisMonitor; i < len(m.series); i++ {
		m.series[i] = append(m.series[i], axis(i-firstAxisMonitor))
	}
}

// Transfer saves or loads the monitors.
func (m *Monitors) Transfer(f *binfile.Codec) {
	f.Int(&m.stride)
	for i := range m.series {
		f.Floats(&m.series[i])
	}
}

// Consistent reports whether loaded monitors suit a chain of so many draws.
func (m *Monitors) Consistent(draws int) bool {
	for _, series := range m.series {
		if (len(series) > 0) != (draws > 0) {
			return false
		}
	}
	return true
}
