package sphmc

import (
	"math"
	"strconv"
)

// monitors follow the quantities that are slowest in a stuck chain, whatever
// the user observes: a quantity of interest can decorrelate quickly while the
// chain as a whole stands still. Their series are thinned to a bounded length.
type monitors struct {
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

func newMonitors(d int) monitors {
	m := monitors{series: make([][]float64, firstAxisMonitor+min(d, monitoredAxes)), stride: 1}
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

func (c *chain) monitor() {
	m := &c.record.monitors
	if len(m.series[0]) == monitorLength {
		for i, s := range m.series {
			for j := range monitorLength / 2 {
				s[j] = s[2*j]
			}
			m.series[i] = s[:monitorLength/2]
		}
		m.stride *= 2
	}
	unit := 1.0
	if !c.ambient {
		unit = c.unit(&c.x)
	}
	if c.target.Symmetric {
		unit = math.Copysign(unit, c.x.data[0])
	}
	m.series[potentialMonitor] = append(m.series[potentialMonitor], c.x.phi)
	m.series[roughnessMonitor] = append(m.series[roughnessMonitor], c.x.zz*unit*unit)
	for i := firstAxisMonitor; i < len(m.series); i++ {
		axis := i - firstAxisMonitor
		m.series[i] = append(m.series[i], unit*c.sd[axis]*c.x.data[axis])
	}
}
