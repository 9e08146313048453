package figure

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// scale is an axis whose range and ticks are settled. Its coordinates are the
// data's values, or their decimal logarithms.
type scale struct {
	Axis
	lo, hi float64
	ticks  []tick
}

type tick struct {
	At    float64 `json:"at"`
	Label string  `json:"label"` // empty for a minor tick
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// coord is the coordinate of v, or NaN if v cannot be shown.
func (a Axis) coord(v float64) float64 {
	if a.Log {
		v = math.Log10(v)
	}
	if !finite(v) {
		return math.NaN()
	}
	return v
}

// unit maps a coordinate to [0, 1] across the axis.
func (s scale) unit(coord float64) float64 { return (coord - s.lo) / (s.hi - s.lo) }

// extent is the range of the coordinates seen so far. An end that is snug gets
// no margin, so that bars stand on the axis and curves fill the width.
type extent struct {
	lo, hi         float64
	snugLo, snugHi bool
}

func emptyExtent() extent { return extent{lo: math.Inf(1), hi: math.Inf(-1)} }

func (e *extent) add(a Axis, snug bool, values ...float64) {
	for _, v := range values {
		c := a.coord(v)
		if c < e.lo || c == e.lo && !snug && c != 0 {
			e.lo, e.snugLo = c, snug
		}
		if c > e.hi || c == e.hi && !snug && c != 0 {
			e.hi, e.snugHi = c, snug
		}
	}
}

func (e extent) padded() (lo, hi float64) {
	if e.lo > e.hi {
		return 0, 1
	}
	pad := 0.05 * (e.hi - e.lo)
	if pad <= 1e-15*math.Abs(e.lo) {
		pad = max(0.5, 0.05*math.Abs(e.lo))
		return e.lo - pad, e.hi + pad
	}
	if !e.snugLo {
		e.lo -= pad
	}
	if !e.snugHi {
		e.hi += pad
	}
	return e.lo, e.hi
}

func (a Axis) check() error {
	switch {
	case math.IsNaN(a.Min) || math.IsNaN(a.Max):
		return errors.New("its range holds a NaN")
	case a.Log && a.Dates:
		return errors.New("it cannot be both logarithmic and of dates")
	case a.Log && (a.Min < 0 && finite(a.Min) || a.Max < 0):
		return errors.New("it is logarithmic, but its range is negative")
	case a.Max != 0 && a.Min >= a.Max:
		return fmt.Errorf("its Min, %g, is not below its Max, %g", a.Min, a.Max)
	case len(a.TickLabels) > 0 && len(a.TickLabels) != len(a.Ticks):
		return fmt.Errorf("it has %d TickLabels for %d Ticks", len(a.TickLabels), len(a.Ticks))
	}
	return nil
}

// newScale settles the axis for the data, with about the given number of ticks.
func newScale(a Axis, data extent, ticks int) (scale, error) {
	if err := a.check(); err != nil {
		return scale{}, err
	}
	s := scale{Axis: a}
	if a.Dates && data.lo == data.hi {
		data.lo, data.hi = data.lo-day/year, data.hi+day/year
	}
	s.lo, s.hi = data.padded()
	reach := func(end, span float64) float64 {
		if a.Dates {
			return span
		}
		return max(span, math.Abs(end))
	}
	span := s.hi - s.lo
	if hi := a.coord(a.Max); finite(hi) && (a.Max != 0 || a.Min < 0) {
		s.hi = hi
		if s.lo >= hi {
			s.lo = hi - reach(hi, span)
		}
	}
	if lo := a.coord(a.Min); finite(lo) && (a.Min != 0 || a.Max != 0) {
		s.lo = lo
		if s.hi <= lo {
			s.hi = lo + reach(lo, span)
		}
	}
	if span = s.hi - s.lo; !finite(span) || span < 1e-300 {
		return scale{}, errors.New("its range is beyond what floating point can divide; rescale the data")
	}
	if a.Dates && max(-s.lo, s.hi) > 2e5 {
		return scale{}, fmt.Errorf("its dates run from the year %g to %g; give decimal years, such as 2024.5", s.lo, s.hi)
	}
	s.ticks = slices.DeleteFunc(s.candidateTicks(ticks), func(t tick) bool {
		u := s.unit(t.At)
		return !(u > -1e-9 && u < 1+1e-9)
	})
	for i := range s.ticks {
		s.ticks[i].At = min(max(s.ticks[i].At, s.lo), s.hi)
	}
	return s, nil
}
