package plots

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/internal/signs"
	"github.com/spheremc/spheremc/internal/variables"
	"github.com/spheremc/spheremc/sphmc"
)

// A series is the draws of a quantity or of a coordinate.
type series struct {
	name       string
	chains     [][]float64
	every      int  // the draws from one entry of a chain to the next
	aligned    bool // it comes from states whose signs were made to agree
	unreliable bool
}

var (
	errNoResult = errors.New("there is no result")
	errNoStates = errors.New("the run kept no states; sample with a KeepEvery in the settings, such as 10")

	coordinates = regexp.MustCompile(`^x(?:\[(\d+)(?::(\d+))?\])?$`)
)

// choose returns the named series, or every quantity if there are no names.
func choose(res *sphmc.Result, names []string) (chosen []series, err error) {
	if res == nil || len(res.Chains) == 0 {
		return nil, errNoResult
	}
	known := make([]string, len(res.Quantities))
	for i, q := range res.Quantities {
		known[i] = q.Name
	}
	if len(names) == 0 {
		names = known
	}
	var states [][][]float64
	if len(res.Chains[0].States) > 0 {
		states = statesOf(res)
	}
	shown := shownDraws(res)
	for _, name := range withEntries(res, names) {
		i, parts := slices.Index(known, name), coordinates.FindStringSubmatch(name)
		switch {
		case i >= 0 && res.Symmetric && parts != nil && states == nil:
			return nil, fmt.Errorf("%s has a random sign at each draw, since the target is Symmetric, and only states can undo that: %w", name, errNoStates)
		case i >= 0 && (!res.Symmetric || parts == nil):
			q := res.Quantities[i]
			chosen = append(chosen, series{name: name, chains: shown(i), aligned: len(q.Draws[0]) > 0 && q.Period == 0 && &shown(i)[0][0] != &q.Draws[0][0], every: max(1, res.Draws/max(1, len(q.Draws[0]))), unreliable: !q.Reliable && !q.Constant})
		case len(res.Variables) > 0:
			return nil, fmt.Errorf("the model has no variable or entry %q; it has %s", name, list(known))
		case parts == nil:
			return nil, fmt.Errorf("the run has no quantity %q; it has %s, and coordinates such as x[1]", name, list(known))
		case states == nil:
			return nil, fmt.Errorf("%s is not one of the run's quantities, and %w", name, errNoStates)
		default:
			first, last, err := span(parts, len(states[0][0]))
			if err != nil {
				return nil, err
			}
			for k := first; k <= last; k++ {
				chosen = append(chosen, coordinate(res, states, k))
			}
		}
	}
	if len(chosen) == 0 {
		return nil, errors.New("the run has no quantities")
	}
	return chosen, nil
}

// shownDraws returns a quantity's as its summary takes them: an angle's about their
// mean direction, and an axis's turned to one side.
func shownDraws(res *sphmc.Result) func(i int) [][]float64 {
	all := fitted.Shown(res)
	return func(i int) [][]float64 {
		if period := res.Quantities[i].Period; period > 0 {
			centred, _, _ := variables.Centre(all[i], period)
			return centred
		}
		return all[i]
	}
}

var entryRange = regexp.MustCompile(`^(.*)\[(?:(\d+):(\d+)|:,(.+))\]$`)

// withEntries replaces the name of a variable, a range such as b[1:20] or a column such as U[:,2] by those of its entries.
func withEntries(res *sphmc.Result, names []string) (entries []string) {
	for _, name := range names {
		base, parts := name, entryRange.FindStringSubmatch(name)
		if parts != nil {
			base = parts[1]
		}
		i := slices.IndexFunc(res.Variables, func(v sphmc.Variable) bool { return v.Name == base })
		if i < 0 {
			entries = append(entries, name)
			continue
		}
		v := variables.Variable(res.Variables[i])
		first, last := 1, v.Len()
		if parts != nil && parts[4] == "" {
			first, _ = strconv.Atoi(parts[2]) // an overflow is out of range too
			last, _ = strconv.Atoi(parts[3])
		} else if parts != nil && len(v.Labels) == 2 {
			last = (slices.Index(v.Labels[1], parts[4]) + 1) * len(v.Labels[0])
			first = last - len(v.Labels[0]) + 1
		}
		if first < 1 || last < first || last > v.Len() {
			entries, last = append(entries, name), first-1
		}
		for k := first; k <= last; k++ {
			entries = append(entries, v.Entry(k-1))
		}
	}
	return entries
}

func list(names []string) string {
	const most = 10
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", list(names[:most]), len(names)-most)
	}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = strconv.Quote(name)
	}
	return strings.Join(quoted, ", ")
}

// span returns the coordinates, from 1, of a name that has been split into its parts.
func span(parts []string, dim int) (first, last int, err error) {
	if parts[1] == "" {
		return 1, dim, nil
	}
	first, _ = strconv.Atoi(parts[1]) // an overflow is out of range too
	if last = first; parts[2] != "" {
		last, _ = strconv.Atoi(parts[2])
	}
	if first < 1 || last < first || last > dim {
		return 0, 0, fmt.Errorf("there is no %s: the coordinates run from x[1] to x[%d]", parts[0], dim)
	}
	return first, last, nil
}

// statesOf returns the kept states by chain.
func statesOf(res *sphmc.Result) (states [][][]float64) {
	for _, c := range res.Chains {
		states = append(states, c.States)
	}
	if res.Symmetric {
		return signs.Align(states)
	}
	return states
}

func coordinate(res *sphmc.Result, states [][][]float64, k int) series {
	s := series{name: fmt.Sprintf("x[%d]", k), every: max(1, res.KeepEvery), aligned: res.Symmetric, unreliable: !res.Reliable}
	for _, chain := range states {
		draws := make([]float64, len(chain))
		for i, x := range chain {
			draws[i] = x[k-1]
		}
		s.chains = append(s.chains, draws)
	}
	return s
}

// together returns at most so many draws of each series, pooled over the chains.
// Entry i of each is from one draw, though only some draws have their states kept.
func together(all []series, most int) [][]float64 {
	every := 1
	for _, s := range all {
		every = max(every, s.every)
	}
	length := len(all[0].chains[0]) * all[0].every / every
	for _, s := range all {
		length = min(length, len(s.chains[0])*s.every/every)
	}
	step := max(1, min(length, (length*len(all[0].chains)+most-1)/most))
	draws := make([][]float64, len(all))
	for i, s := range all {
		for _, chain := range s.chains {
			for n := step; n <= length; n += step {
				draws[i] = append(draws[i], chain[n*every/s.every-1])
			}
		}
	}
	return draws
}

// title says what a reader must know of the run and of the series.
func title(what string, res *sphmc.Result, shown []series) string {
	if slices.ContainsFunc(shown, func(s series) bool { return s.aligned }) {
		what += ", with the signs of the states aligned"
	}
	return flagged(res.Reliable, what)
}
