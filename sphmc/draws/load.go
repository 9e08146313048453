package draws

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/internal/runjson"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// Load reads an export of this or an earlier release. The result has the
// exported draws alone, so its Draws is their number and its KeepEvery is 1 or
// 0, and the quantities' summaries are computed from them.
//
// It has the run's verdict, unless thinning has left too few draws. A CSV
// file does not hold the run's verdict, so it is never reliable. Warnings says
// what else the export could not tell; a number that it lacks is NaN.
func Load(path string) (*sphmc.Result, error) {
	res, err := load(filepath.Clean(path))
	if err != nil {
		return nil, fmt.Errorf("draws: cannot load %s: %w", path, err)
	}
	return res, nil
}

func load(path string) (*sphmc.Result, error) {
	f, err := formatOf(path)
	if err != nil {
		return nil, err
	}
	e, err := f.read(path)
	if err != nil {
		return nil, err
	}
	return e.result()
}

// An export is what was read from either format. Arrays run over chains, rows
// and, for x and the log-likelihood, one more axis.
type export struct {
	chains, rows     int
	quantities       []sphmc.Quantity
	statistics       map[string][][]float64 // by their names in Zarr
	x, logLikelihood [][][]float64
	aligned          bool // it has sign-aligned states

	// CSV has neither, and Zarr from the first release has no record.
	run    *groupAttributes
	record *record
}

var errDamaged = errors.New("it is damaged")

func (e *export) result() (*sphmc.Result, error) {
	nan := math.NaN()
	res := &sphmc.Result{Sampler: "unknown sampler", Draws: e.rows, RMSJD: nan, AxialRMSJD: nan, MissedBasin: 1, Temperatures: 1}
	if err := e.fillChains(res); err != nil {
		return nil, err
	}
	if e.run != nil {
		e.run.restore(res)
	}
	r := e.record
	if r != nil {
		r.restore(res)
	} else {
		r = e.guess(res)
	}
	for c := 0; c < len(e.logLikelihood) && len(res.Variables) > 0; c++ {
		res.KeepEvery, res.Chains[c].LogLikelihood = 1, e.logLikelihood[c]
	}
	if r.States && e.x != nil {
		res.KeepEvery = 1
		for c := range res.Chains {
			res.Chains[c].States = e.x[c]
			if e.logLikelihood != nil {
				res.Chains[c].LogLikelihood = e.logLikelihood[c]
			}
		}
	}
	if err := e.fillQuantities(res, r.Quantities); err != nil {
		return nil, err
	}
	res.Warnings = diag.Warnings(res.Doubts)
	return res, nil
}

func (e *export) fillChains(res *sphmc.Result) error {
	for _, name := range []string{"potential", "accepted", "n_evals"} {
		if e.statistics[name] == nil {
			return fmt.Errorf("%w: it lacks the sampler's %s", errDamaged, name)
		}
	}
	steps, diverging := float64(e.chains*e.rows), e.statistics["diverging"]
	for c := range e.chains {
		chain := sphmc.Chain{Step: math.NaN(), Potential: e.statistics["potential"][c], Divergent: make([]bool, e.rows)}
		for _, name := range []string{"proposal_scale", "max_step_size"} {
			if step := e.statistics[name]; step != nil {
				chain.Step = step[c][0]
			}
		}
		for i, moved := range e.statistics["accepted"][c] {
			chain.Accepted, chain.Evals = append(chain.Accepted, moved != 0), append(chain.Evals, uint16(e.statistics["n_evals"][c][i]))
			if diverging != nil && diverging[c][i] != 0 {
				chain.Divergent[i] = true
				res.Divergences++
			}
		}
		res.Acceptance += floats.Sum(e.statistics["accepted"][c]) / steps
		res.EvalsPerStep += floats.Sum(e.statistics["n_evals"][c]) / steps
		res.Chains = append(res.Chains, chain)
	}
	return nil
}

// fillQuantities summarises each quantity, and lets that only worsen its verdict.
func (e *export) fillQuantities(res *sphmc.Result, stored []quantityRecord) error {
	own, thinned := e.quantities, ""
	if e.run != nil && e.run.Thinning > 1 {
		thinned = fmt.Sprintf("in the export, which has one draw in %d, ", e.run.Thinning)
	}
	for _, s := range stored {
		q := sphmc.Quantity{Name: s.Name, Period: s.Period}
		switch i := coordinateIndex(s.Name); {
		case s.InX && e.x != nil && i >= 0 && i < len(e.x[0][0]):
			q.Draws = component(e.x, i)
		case !s.InX && len(own) > 0:
			q.Draws, own = own[0].Draws, own[1:]
		default:
			return fmt.Errorf("%w: it lacks the quantity %s", errDamaged, s.Name)
		}
		res.Quantities = append(res.Quantities, q)
	}
	if !listsItsVariables(res) {
		return fmt.Errorf("%w: its variables do not fit its quantities", errDamaged)
	}
	fitted.Summarise(res)
	for i, s := range stored {
		q := &res.Quantities[i]
		found := q.Doubts
		if e.record != nil && !q.Constant { // the run was judged on all its draws, and fewer can only be too few
			found = slices.DeleteFunc(found, func(d diag.Doubt) bool { return d.Kind != diag.TooShort })
			q.Reliable = len(found) == 0
		}
		q.Doubts = runjson.Restore(s.Doubts, s.Warnings)
		for _, d := range found {
			if !slices.ContainsFunc(q.Doubts, func(known diag.Doubt) bool { return strings.HasSuffix(known.Finding, d.Finding) }) {
				d.Finding = thinned + d.Finding
				q.Doubts = append(q.Doubts, d)
				if d.Quantity = q.Name; !slices.Contains(diag.Warnings(res.Doubts), d.String()) {
					res.Doubts = append(res.Doubts, d)
				}
			}
		}
		q.Warnings = diag.Warnings(q.Doubts)
		q.Reliable = q.Reliable && s.Reliable
		// A quantity that varied in the run must not pass as a constant.
		res.Reliable = res.Reliable && (q.Reliable || q.Constant && (!s.Reliable || e.record == nil))
	}
	return nil
}

func component(x [][][]float64, i int) [][]float64 {
	series := make([][]float64, len(x))
	for c, states := range x {
		for _, state := range states {
			series[c] = append(series[c], state[i])
		}
	}
	return series
}

// defaultObservables is the number of coordinates that a run records unless told otherwise.
const defaultObservables = 8

// guess stands in for the record that an export lacks, and says so in res.Doubts.
func (e *export) guess(res *sphmc.Result) *record {
	unknown := []string{"the modes", "the evidence"}
	doubt := "the run as a whole was unreliable"
	if e.run == nil {
		doubt = "a CSV export does not hold the run's verdict, which rests on more than these draws; export to .zarr to keep it"
		res.Doubts, unknown = append(res.Doubts, diag.Doubt{Kind: diag.Undefined, Finding: doubt}), append(unknown, "the sampler", "its thinning")
	}
	r, dim := &record{}, 0
	if e.x != nil {
		dim = len(e.x[0][0])
		res.Sphere = !slices.ContainsFunc(slices.Concat(e.x...), func(x []float64) bool { return !(math.Abs(floats.Norm(x, 2)-1) < 1e-9) })
		// Without states, x holds the default observables.
		r.States = res.Sphere || dim > defaultObservables || e.logLikelihood != nil || e.run != nil && e.run.Thinning > 1
	}
	if !r.States {
		unknown = append(unknown, "whether the prior was on the sphere")
	}
	if res.Symmetric = e.aligned; !e.aligned && dim > 0 {
		unknown = append(unknown, "whether x has random signs, which would make its coordinates seem to mix well")
	}
	res.Doubts = append(res.Doubts, diag.Doubt{Kind: diag.Undefined, Finding: "the export does not record " + strings.Join(unknown, ", nor ")})
	add := func(name string, inX bool) {
		q := quantityRecord{Name: name, InX: inX, Reliable: res.Reliable}
		if !q.Reliable {
			q.Warnings = []string{doubt}
		}
		r.Quantities = append(r.Quantities, q)
	}
	if !r.States || len(e.quantities) == 0 {
		for i := range min(dim, defaultObservables) {
			add(coordinate(i), true)
		}
	}
	for _, q := range e.quantities {
		add(q.Name, false)
	}
	return r
}
