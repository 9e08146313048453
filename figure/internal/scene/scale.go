package scene

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Axis has the fields of figure.Axis, which explains them.
type Axis struct {
	Label      string
	Log, Dates bool
	Min, Max   float64
	Ticks      []float64
	TickLabels []string
	Hidden     bool
}

// Scale is an axis whose range and ticks are settled. Its coordinates are the
// data's values, or their decimal logarithms.
type Scale struct {
	Axis
	Lo, Hi float64
	Marks  []Tick
}

// Tick is a mark at a coordinate.
type Tick struct {
	At    float64 `json:"at"`
	Label string  `json:"label"` // empty for a minor tick
}

// Finite reports whether v is a number, and not infinite.
func Finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// coord is the coordinate of v, or NaN if v cannot be shown.
func (a Axis) coord(v float64) float64 {
	if a.Log {
		v = math.Log10(v)
	}
	if !Finite(v) {
		return math.NaN()
	}
	return v
}

// Unit maps a coordinate to [0, 1] across the axis.
func (s Scale) Unit(coord float64) float64 { return (coord - s.Lo) / (s.Hi - s.Lo) }

// Extent is the range of the coordinates seen so far. An end that is tight gets
// no margin, so that bars stand on the axis and curves fill the width.
type Extent struct {
	lo, hi           float64
	tightLo, tightHi bool
}

func emptyExtent() Extent { return Extent{lo: math.Inf(1), hi: math.Inf(-1)} }

func (e *Extent) add(a Axis, tight bool, values ...float64) {
	for _, v := range values {
		c := a.coord(v)
		if c < e.lo || c == e.lo && !tight && c != 0 {
			e.lo, e.tightLo = c, tight
		}
		if c > e.hi || c == e.hi && !tight && c != 0 {
			e.hi, e.tightHi = c, tight
		}
	}
}

// Tight is a range that gets no margin, unless it is a single point.
func Tight(lo, hi float64) Extent { return Extent{lo, hi, true, true} }

// Padded returns the range with its margins.
func (e Extent) Padded() (lo, hi float64) {
	if e.lo > e.hi {
		return 0, 1
	}
	pad := 0.05 * (e.hi - e.lo)
	if pad <= 1e-15*math.Abs(e.lo) {
		pad = max(0.5, 0.05*math.Abs(e.lo))
		return e.lo - pad, e.hi + pad
	}
	if !e.tightLo {
		e.lo -= pad
	}
	if !e.tightHi {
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
	case a.Log && (a.Min < 0 && Finite(a.Min) || a.Max < 0):
		return errors.New("it is logarithmic, but its range is negative")
	case a.Max != 0 && a.Min >= a.Max:
		return fmt.Errorf("its Min, %g, is not below its Max, %g", a.Min, a.Max)
	case len(a.TickLabels) > 0 && len(a.TickLabels) != len(a.Ticks):
		return fmt.Errorf("it has %d TickLabels for %d Ticks", len(a.TickLabels), len(a.Ticks))
	}
	return nil
}

// newScale settles the axis for the data, with about the given number of ticks.
func newScale(a Axis, data Extent, ticks int) (Scale, error) {
	if err := a.check(); err != nil {
		return Scale{}, err
	}
	s := Scale{Axis: a}
	if a.Dates && data.lo == data.hi {
		data.lo, data.hi = data.lo-day/year, data.hi+day/year
	}
	s.Lo, s.Hi = data.Padded()
	reach := func(end, span float64) float64 {
		if a.Dates {
			return span
		}
		return max(span, math.Abs(end))
	}
	span := s.Hi - s.Lo
	if hi := a.coord(a.Max); Finite(hi) && (a.Max != 0 || a.Min < 0) {
		s.Hi = hi
		if s.Lo >= hi {
			s.Lo = hi - reach(hi, span)
		}
	}
	if lo := a.coord(a.Min); Finite(lo) && (a.Min != 0 || a.Max != 0) {
		s.Lo = lo
		if s.Hi <= lo {
			s.Hi = lo + reach(lo, span)
		}
	}
	if span = s.Hi - s.Lo; !Finite(span) || span < 1e-300 {
		return Scale{}, errors.New("its range is beyond what floating point can divide; rescale the data")
	}
	if a.Dates && max(-s.Lo, s.Hi) > 2e5 {
		return Scale{}, fmt.Errorf("its dates run from the year %g to %g; give decimal years, such as 2024.5", s.Lo, s.Hi)
	}
	s.Marks = slices.DeleteFunc(s.candidateTicks(ticks), func(t Tick) bool {
		u := s.Unit(t.At)
		return !(u > -1e-9 && u < 1+1e-9)
	})
	for i := range s.Marks {
		s.Marks[i].At = min(max(s.Marks[i].At, s.Lo), s.Hi)
	}
	return s, nil
}

// Lerp goes the share t of the way from a to b.
func Lerp(a, b, t float64) float64 { return a + t*(b-a) }
