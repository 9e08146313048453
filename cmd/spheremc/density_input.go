package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/internal/table"
)

// densityInput is the file's data, whose first column holds the values.
type densityInput struct {
	*table.Data
	weights []float64     // nil if there are none
	counted bool          // the weights are counts
	labels  *table.Column // of the groups, or nil
	opts    densityest.Options
}

func (f *densityFlags) read(cmd *cobra.Command, path string) (*densityInput, error) {
	t, err := table.Open(path, cmd.InOrStdin(), f.table)
	if err != nil {
		return nil, err
	}
	picks := []table.Pick{{Name: f.column, Flag: "--column"}, {Name: f.counts, Flag: "--counts"}, {Name: f.weights, Flag: "--weights"}, {Name: f.group, Flag: "--group", Text: true}}
	picks = slices.DeleteFunc(picks, func(p table.Pick) bool { return p.Name == "" && p.Flag != "--column" })
	data, err := t.Select(picks...)
	if err != nil {
		return nil, err
	}
	in := &densityInput{Data: data, counted: f.counts != ""}
	if f.group != "" {
		in.labels = &data.Columns[len(picks)-1]
	}
	if f.counts != "" || f.weights != "" {
		err = in.takeWeights()
	} else {
		in.suggestCounts()
	}
	err = cmp.Or(err, f.chooseOptions(cmd, in))
	in.Notes = slices.DeleteFunc(in.Notes, func(note string) bool { return slices.Contains(in.Warnings, note) })
	printNotes(cmd, in.Notes)
	return in, err
}

func (f *densityFlags) chooseOptions(cmd *cobra.Command, in *densityInput) error {
	values, told := in.Columns[0], cmd.Flags().Changed("periodic")
	in.opts = densityest.Options{Domain: f.domain.values, Dim: f.dim, Rounding: f.rounding, Periodic: f.periodic, Dates: values.Dates}
	period := f.domain.values[1] - f.domain.values[0]
	switch {
	case values.Kind == table.TimeOfDay && !f.domain.given && (f.periodic || !told):
		in.opts.Domain, in.opts.Periodic = [2]float64{0, 24}, true
		in.Notes = append(in.Notes, "times of day are taken as periodic; --periodic=false or a --domain undoes that")
	case f.periodic && !f.domain.given:
		return misuse{errors.New("--periodic needs a --domain of one period, such as 0,360")}
	case f.periodic:
		if checkInside(in.Data, f.domain.values) != nil {
			in.Notes = append(in.Notes, "values outside the domain are wrapped into it")
		}
	case f.domain.given:
		if !told && (period == 360 || period == 24 || math.Abs(period-2*math.Pi) < 0.01) {
			in.Notes = append(in.Notes, "if the two ends of the domain are the same point, as for angles or times of day, give --periodic")
		}
		return checkInside(in.Data, f.domain.values)
	}
	return nil
}

// takeWeights checks the second column. Whole --weights in a table of
// frequencies can only be meant as counts.
func (in *densityInput) takeWeights() error {
	in.weights = in.Columns[1].Values
	whole := true
	for i, w := range in.weights {
		switch whole = whole && w == math.Round(w); {
		case w < 0:
			return fmt.Errorf("%s: %q is %v, and cannot be negative", in.Where(i), in.Columns[1].Name, w)
		case in.counted && !whole:
			return fmt.Errorf("%s: the count %v is not a whole number; for shares or survey weights, give --weights", in.Where(i), w)
		}
	}
	switch {
	case in.counted || !whole:
	case in.tabulated():
		in.counted = true
		in.Notes = append(in.Notes, "the weights are whole numbers for evenly spaced values, so they are taken as counts")
	default:
		in.Notes = append(in.Notes, fmt.Sprintf("if %q says how many times each value was observed, give it as --counts, not --weights", in.Columns[1].Name))
	}
	return nil
}

// tabulated reports whether the values look like the classes of a frequency
// table: none occurs twice in a group, and most are one step apart.
func (in *densityInput) tabulated() bool {
	const mostClasses = 10_000
	values := in.Columns[0].Values
	if len(values) > mostClasses {
		return false
	}
	type class struct {
		label string
		value float64
	}
	seen := map[class]bool{}
	for i, y := range values {
		c := class{value: y}
		if in.labels != nil {
			c.label = in.labels.Labels[i]
		}
		if seen[c] {
			return false
		}
		seen[c] = true
	}
	sorted := slices.Compact(slices.Sorted(slices.Values(values)))
	var gaps []float64
	for i := 1; i < len(sorted); i++ {
		gaps = append(gaps, sorted[i]-sorted[i-1])
	}
	slices.Sort(gaps)
	return len(gaps) >= 3 && gaps[len(gaps)*2/3] < 1.15*gaps[0]
}

var countName = regexp.MustCompile(`(?i)^(n|w|wt|wgt|weights|tally|cases)$|(^|[^a-z])(counts?|freq|frequency|frequencies)($|[^a-z])`)

// suggestCounts notes another column that may say how often each value occurs.
func (in *densityInput) suggestCounts() {
	i := slices.IndexFunc(in.Others, countName.MatchString)
	if i < 0 && (len(in.Others) == 0 || !in.tabulated()) {
		return
	}
	in.Notes = append(in.Notes, fmt.Sprintf("each row counts once; if the column %q holds counts or weights, name it with --counts or --weights", in.Others[max(i, 0)]))
}

// An openPair is a [pair] whose ends may be infinite, and in either order.
type openPair struct{ pair }

func (p *openPair) Set(s string) error {
	parts := strings.Split(s, ",")
	infinite := map[int]float64{}
	for i, part := range parts {
		switch strings.ToLower(strings.TrimSpace(part)) {
		case "inf", "+inf", "infinity", "+infinity":
			parts[i], infinite[i] = "0", math.Inf(1)
		case "-inf", "-infinity":
			parts[i], infinite[i] = "0", math.Inf(-1)
		}
	}
	if err := p.pair.Set(strings.Join(parts, ",")); err != nil {
		return err
	}
	for i, end := range infinite {
		p.values[i] = end
	}
	return nil
}
