package draws

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/internal/signs"
	"github.com/spheremc/spheremc/sphmc"
)

// A table is what both formats hold: rows draws of each chain.
type table struct {
	*sphmc.Result
	rows, stride int

	quantities []column
	statistics []statistic
	dim        int // of x; zero if there is none
	x          func(chain, row, i int) float64
	inX        []bool                          // for each of the result's quantities, whether x stands for it
	aligned    func(chain, row, i int) float64 // x without its random signs; nil if it has none
	data       int                             // the number with a pointwise log-likelihood, which may be zero
}

// A kind is a column's type, as Zarr spells it.
type kind string

const (
	float   kind = "<f8"
	integer kind = "<i8"
	boolean kind = "|b1"
)

type column struct {
	name string
	kind kind
	at   func(chain, draw int) float64
}

// A statistic is a column with its name in ArviZ's style, and another in Stan's.
type statistic struct {
	column
	stanName string
}

// draw returns the index, from 0, of the draw in a row.
func (t *table) draw(row int) int { return (row+1)*t.stride - 1 }

func newTable(res *sphmc.Result) (*table, error) {
	if err := validate(res); err != nil {
		return nil, err
	}
	t := &table{Result: res, rows: res.Draws, stride: 1, statistics: statistics(res)}
	t.inX = make([]bool, len(res.Quantities))
	if terms := res.Chains[0].LogLikelihood; len(terms) > 0 {
		t.data = len(terms[0])
	}
	if len(res.Variables) > 0 {
		t.stride = max(1, min(res.KeepEvery, res.Draws))
		t.rows = res.Draws / t.stride
	} else if states := res.Chains[0].States; len(states) > 0 {
		t.rows, t.stride, t.dim = len(states), res.KeepEvery, len(states[0])
		t.x = func(chain, row, i int) float64 { return res.Chains[chain].States[row][i] }
		for i, q := range res.Quantities {
			t.inX[i] = t.repeatsX(q)
		}
	} else {
		// The default observables, x[1] to x[8], are the start of x.
		for t.dim < len(res.Quantities) && res.Quantities[t.dim].Name == coordinate(t.dim) {
			t.inX[t.dim] = true
			t.dim++
		}
		t.x = func(chain, row, i int) float64 { return res.Quantities[i].Draws[chain][row] }
	}
	for i, q := range res.Quantities {
		if t.inX[i] {
			continue
		}
		t.quantities = append(t.quantities, column{q.Name, float, func(chain, draw int) float64 { return q.Draws[chain][draw] }})
	}
	if res.Symmetric && t.dim > 0 {
		t.align()
	}
	return t, nil
}

const alignedX = "x_aligned"

func (t *table) align() {
	states := make([][][]float64, len(t.Chains))
	for c := range states {
		states[c] = slices.Clone(t.Chains[c].States)
		for row := len(states[c]); row < t.rows; row++ { // none were kept
			x := make([]float64, t.dim)
			for i := range x {
				x[i] = t.x(c, row, i)
			}
			states[c] = append(states[c], x)
		}
	}
	states = signs.Align(states)
	t.aligned = func(chain, row, i int) float64 { return states[chain][row][i] }
}

func (t *table) logLikelihood(chain, row, i int) float64 {
	return t.Chains[chain].LogLikelihood[row][i]
}

func coordinate(i int) string { return "x[" + strconv.Itoa(i+1) + "]" }

// coordinateIndex undoes coordinate, and is negative for any other name.
func coordinateIndex(name string) int {
	n, err := strconv.Atoi(strings.Trim(name, "x[]"))
	if err != nil || name != coordinate(n-1) {
		return -1
	}
	return n - 1
}

// repeatsX reports whether q has both the name and the values of a coordinate.
func (t *table) repeatsX(q sphmc.Quantity) bool {
	i := coordinateIndex(q.Name)
	if i < 0 || i >= t.dim {
		return false
	}
	for chain, series := range q.Draws {
		for row := range t.rows {
			// After a rejection the two may have been rounded at different steps.
			if v := t.x(chain, row, i); !(math.Abs(series[t.draw(row)]-v) <= 1e-12*math.Abs(v)) {
				return false
			}
		}
	}
	return true
}

// statistics has no lp, because Φ leaves out the prior, and no step_size,
// because HMC jitters its step and the other kernels integrate nothing.
func statistics(res *sphmc.Result) []statistic {
	chains := res.Chains
	step := func(c, _ int) float64 { return chains[c].Step }
	list := []statistic{
		{column{"potential", float, func(c, i int) float64 { return chains[c].Potential[i] }}, "potential__"},
		{column{"accepted", boolean, func(c, i int) float64 { return indicator(chains[c].Accepted[i]) }}, "accepted__"},
		{column{"n_evals", integer, func(c, i int) float64 { return float64(chains[c].Evals[i]) }}, "n_evals__"},
	}
	switch {
	case strings.HasSuffix(res.Sampler, sphmc.HMC{}.String()) || res.Divergences > 0:
		return append(list,
			statistic{column{"diverging", boolean, func(c, i int) float64 { return indicator(chains[c].Divergent[i]) }}, "divergent__"},
			statistic{column{"max_step_size", float, step}, "max_step_size__"})
	case !math.IsNaN(chains[0].Step):
		return append(list, statistic{column{"proposal_scale", float, step}, "proposal_scale__"})
	}
	return list
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// validate guards against a Result whose fields have been changed.
func validate(res *sphmc.Result) error {
	if res == nil || len(res.Chains) == 0 || res.Draws < 1 {
		return errors.New("the result has no draws")
	}
	n, first, terms := res.Draws, res.Chains[0].States, res.Chains[0].LogLikelihood
	ok, kept := listsItsVariables(res) && (len(first) == 0 || res.KeepEvery > 0 && len(first) <= n/res.KeepEvery), len(first)
	if len(res.Variables) > 0 {
		kept = n / max(1, res.KeepEvery)
	}
	for _, c := range res.Chains {
		ok = ok && len(c.Potential) == n && len(c.Evals) == n && len(c.Accepted) == n && len(c.Divergent) == n &&
			len(c.States) == len(first) && (len(first) == 0 || allOfLength(c.States, len(first[0]))) &&
			len(c.LogLikelihood) == len(terms) && (len(terms) == 0 || len(terms) == kept && allOfLength(c.LogLikelihood, len(terms[0])))
	}
	for _, q := range res.Quantities {
		ok = ok && len(q.Draws) == len(res.Chains) && allOfLength(q.Draws, n)
	}
	if !ok {
		return errors.New("the lengths of the result's chains, states and quantities do not fit together")
	}
	return nil
}

func allOfLength(lists [][]float64, n int) bool {
	return !slices.ContainsFunc(lists, func(list []float64) bool { return len(list) != n })
}
