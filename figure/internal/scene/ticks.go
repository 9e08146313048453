package scene

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

func (s Scale) candidateTicks(n int) []Tick {
	values := s.Ticks
	switch {
	case s.Dates && len(values) > 0 && len(s.TickLabels) == 0:
		return chosenDateTicks(values)
	case len(values) > 0:
	case s.Dates && dateTicks(s.Lo, s.Hi, n) != nil:
		return dateTicks(s.Lo, s.Hi, n)
	case s.Dates:
		values = roundValues(s.Lo, s.Hi, max(1, min(n, int(s.Hi-s.Lo))))
	case !s.Log:
		values = roundValues(s.Lo, s.Hi, n)
	case s.Hi-s.Lo < 1:
		values = roundValues(math.Pow(10, s.Lo), math.Pow(10, s.Hi), n)
	default:
		return decadeTicks(s.Lo, s.Hi, n)
	}
	labels := s.TickLabels
	if len(labels) == 0 {
		labels = numberLabels(values)
	}
	ticks := make([]Tick, len(values))
	for i, v := range values {
		ticks[i] = Tick{s.coord(v), labels[i]}
	}
	return ticks
}

// roundValues gives about n multiples of 1, 2 or 5 times a power of ten in [lo, hi].
func roundValues(lo, hi float64, n int) []float64 {
	rough := (hi - lo) / float64(n)
	if !Finite(rough) || rough <= 0 {
		return nil
	}
	power := int(math.Floor(math.Log10(rough)))
	factor := 10.0
	for _, f := range []float64{5, 2, 1} {
		if rough <= 1.4*f*math.Pow10(power) {
			factor = f
		}
	}
	step := factor * math.Pow10(power)
	first := math.Ceil(lo/step - 1e-9)
	var values []float64
	for i := range 2 * n {
		if k := first + float64(i); k <= hi/step+1e-9 {
			// Parsing gives the double nearest to the decimal; a product may not.
			v, _ := strconv.ParseFloat(fmt.Sprintf("%.0fe%d", k*factor, power), 64)
			values = append(values, v)
		}
	}
	return values
}

// decadeTicks labels powers of ten, and their doubles and halves if there are few.
func decadeTicks(lo, hi float64, n int) []Tick {
	stride := int(math.Ceil((hi - lo) / float64(n+2)))
	plain := lo > -3.5 && hi < 4.5
	var ticks []Tick
	for power := int(math.Floor(lo)); float64(power) <= hi; power++ {
		for m := 1; m <= 9 && (m == 1 || hi-lo <= 8); m++ {
			t := Tick{At: float64(power) + math.Log10(float64(m))}
			if m == 1 && power%stride == 0 || hi-lo < 2.2 && (m == 2 || m == 5) {
				t.Label = scientific(fmt.Sprintf("%de%d", m, power))
				if plain {
					t.Label = strconv.FormatFloat(float64(m)*math.Pow10(power), 'f', max(0, -power), 64)
				}
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}

// numberLabels writes the values alike: all with powers of ten, or all with
// the same number of decimals.
func numberLabels(values []float64) []string {
	largest, decimals := 0.0, 0
	for _, v := range values {
		largest = max(largest, math.Abs(v))
		_, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
		decimals = max(decimals, len(fraction))
	}
	if decimals > 15 && largest >= 1e-3 {
		decimals = 3 // the caller's ticks are not decimal fractions: π/2, say
	}
	// Map coordinates such as 4100200 read better whole than as 4.1002×10⁶.
	whole := largest < 1e9 && slices.ContainsFunc(values, func(v float64) bool { return len(strconv.FormatFloat(math.Abs(v), 'e', -1, 64)) > len("1.2e+06") })
	labels := make([]string, len(values))
	for i, v := range values {
		switch {
		case v == 0:
			labels[i] = "0"
		case largest > 1e5 && !whole || largest < 1e-3:
			labels[i] = scientific(strconv.FormatFloat(v, 'e', -1, 64))
		default:
			labels[i] = strconv.FormatFloat(v, 'f', decimals, 64)
		}
		labels[i] = strings.Replace(labels[i], "-", "−", 1)
	}
	return labels
}

var superscripts = strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴",
	"5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

// scientific turns 2e-05 into 2×10⁻⁵.
func scientific(number string) string {
	mantissa, exponent, _ := strings.Cut(number, "e")
	n, _ := strconv.Atoi(exponent)
	power := "10" + superscripts.Replace(strconv.Itoa(n))
	if mantissa == "1" {
		return power
	}
	return mantissa + "×" + power
}
