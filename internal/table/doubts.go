package table

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
)

var dateName = regexp.MustCompile(`(?i)dat(e|um)|time|day|when`)

// doubts returns notes on values that are valid but may not be what was meant.
func (c *reader) doubts(values []float64, data *Data) (notes []string) {
	last, sum := len(values)-1, 0.0
	for _, x := range values[:last] {
		sum += x
	}
	if last >= 3 && sum != 0 && math.Abs(values[last]/sum-1) < 1e-6 {
		notes = append(notes, fmt.Sprintf("%s of %s is the sum of the values above it; delete it if it is a total",
			data.Where(last), c.label(c.index)))
	}
	compact := !slices.ContainsFunc(values, func(x float64) bool { // such as 20240131
		return x < 1800_01_01 || x > 2200_12_31 || x != math.Trunc(x) || int(x)/100%100 > 12 || int(x)%100 > 31
	})
	serial := slices.Min(values) > 10_000 && dateName.MatchString(c.columns[c.index].name) // as spreadsheets count days
	if compact || serial {
		notes = append(notes, fmt.Sprintf("read %s as numbers; if they are dates, write them as in 2024-01-31", c.label(c.index)))
	}
	return notes
}

// codeShape matches the numbers that programs write for a missing value.
var codeShape = regexp.MustCompile(`^(-?9+(\.9+)?|-?9{2,}[78]|-[78]{2,}|-1|-9{2,}\.25|-?3276[78]|65535|-?214748364[78]|-?[\d.]+e\+(20|3\d|308))$`)

// codes returns a warning for each extreme value that looks like a code for a
// missing one: it has the shape of a code or is repeated, and lies apart.
func (c *reader) codes(values []float64) (warnings []string) {
	// ends holds the lowest and the highest distinct values, each from the outside in.
	const depth = 4
	var ends [2][]float64
	for _, x := range values {
		for side, x := range [2]float64{x, -x} {
			if end := ends[side]; len(end) < depth || x < end[depth-1] {
				if i, found := slices.BinarySearch(end, x); !found {
					ends[side] = slices.Insert(end, i, x)[:min(depth, len(end)+1)]
				}
			}
		}
	}
	if len(ends[0]) < 3 {
		return nil
	}
	spell := func(x float64) string {
		if math.Abs(x) < 1e15 {
			return strconv.FormatFloat(x, 'f', -1, 64)
		}
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	signs := [2]float64{1, -1}
	var shaped [2]int // how many at each end have the shape
	for side, end := range ends {
		for shaped[side] < len(end)-1 && codeShape.MatchString(spell(signs[side]*end[shaped[side]])) {
			shaped[side]++
		}
	}
	for side, end := range ends {
		far := -ends[1-side][shaped[1-side]]
		for k := range max(1, shaped[side]) {
			x, next := signs[side]*end[k], end[max(1, shaped[side])]
			gap, span := next-end[k], far-next
			count, beside := 0, 0
			for _, v := range values {
				switch v {
				case x:
					count++
				case signs[side] * next:
					beside++
				}
			}
			suspect := count >= 3 && gap > 3*span && len(end) == depth && x != 0
			if k < shaped[side] { // data reach 9, 99 and -1 of themselves, so those need more evidence
				apart := gap > span/2 && gap >= 3 || x < -1 && side == 0 && next >= 0
				suspect = suspect || apart && (count > 1 || x < -1 || x > 99) || count > 4*beside && span >= 10 && (x < 0 || x > 990)
			}
			if suspect && span > 0 {
				warnings = append(warnings, fmt.Sprintf("%s holds the value %s, apart from the rest, in %d of its %d rows; "+
					"if that stands for a missing value, give --na %[2]s", c.label(c.index), spell(x), count, len(values)))
			}
		}
	}
	return warnings
}
