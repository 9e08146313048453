// Package summary sets a quantity's estimates as a row of text, the same in a
// terminal and on a page.
package summary

import (
	"fmt"
	"math"

	"github.com/spheremc/spheremc/sphmc/diag"
)

// Header names the cells of a [Row].
func Header() []string {
	return []string{"quantity", "mean", "MCSE", "sd", "2.5%", "median", "97.5%", "ESS", "R-hat", "verdict"}
}

// Row gives the places of a quantity to three digits of its spread.
func Row(name string, s diag.Summary) []string {
	place := func(v float64) string {
		digits := 5.0
		if spread := min(s.SD, s.Upper-s.Lower); spread > 0 && v != 0 {
			digits = min(max(3+math.Floor(math.Log10(math.Abs(v)))-math.Floor(math.Log10(spread)), 3), 15)
		}
		return number(fmt.Sprintf("%%.%.0fg", digits), v)
	}
	mean := place(s.Mean)
	if five := number("%.5g", s.Mean); len(five) > len(mean) { // it is known more closely than a draw is
		mean = five
	}
	verdict := "reliable"
	if s.Constant {
		verdict = "constant"
	} else if !s.Reliable {
		verdict = "UNRELIABLE"
	}
	return []string{
		name, mean, number("%.2g", s.MCSE), number("%.3g", s.SD), place(s.Lower), place(s.Median), place(s.Upper),
		number("%.0f", s.ESS), number("%.3f", s.RHat), verdict,
	}
}

func number(format string, v float64) string {
	if math.IsNaN(v) {
		return "undefined"
	}
	return fmt.Sprintf(format, v)
}
