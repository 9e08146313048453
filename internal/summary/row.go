package summary

import (
	"fmt"
	"math"
	"strconv"

	"github.com/spheremc/spheremc/sphmc/diag"
)

// Header names the cells of a [Row].
func Header() []string {
	return []string{"quantity", "mean", "MCSE", "sd", "2.5%", "median", "97.5%", "ESS", "R-hat", "verdict"}
}

// Row gives a quantity's quantiles to three digits of its spread, and its mean to
// two of its Monte Carlo error if that is finer.
func Row(name string, s diag.Summary) []string {
	spread := s.SD
	if width := s.Upper - s.Lower; width > 0 { // a heavy tail inflates the SD
		spread = min(spread, width)
	}
	place := func(v float64) string { return Round(v, spread/100) }
	mean := place(s.Mean)
	if s.MCSE < spread/10 {
		mean = Round(s.Mean, s.MCSE/10)
	}
	verdict := Verdict(s.Reliable)
	if s.Constant {
		verdict = "constant"
	}
	return []string{
		name, mean, Number("%.2g", s.MCSE), Number("%.3g", s.SD), place(s.Lower), place(s.Median), place(s.Upper),
		Number("%.0f", s.ESS), Number("%.3f", s.RHat), verdict,
	}
}

// Number formats v, unless it is not a number.
func Number(format string, v float64) string {
	if math.IsNaN(v) {
		return "undefined"
	}
	return fmt.Sprintf(format, v)
}

// Round writes v as far as the leading digit of unit, or if that is not positive to five digits.
func Round(v, unit float64) string {
	if !(unit > 0) || math.IsInf(unit, 1) || math.IsNaN(v) {
		return Number("%.5g", v)
	}
	last := int(math.Floor(math.Log10(unit)))
	if math.Abs(v) < math.Pow10(last)/2 {
		v = 0 // without a sign
	}
	if last < -8 || last > 6 {
		return strconv.FormatFloat(v, 'g', min(max(1, 1+int(math.Floor(math.Log10(max(math.Abs(v), unit))))-last), 15), 64)
	}
	return strconv.FormatFloat(v, 'f', max(0, -last), 64)
}
