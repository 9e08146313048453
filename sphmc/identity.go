package sphmc

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// An identity tells a checkpoint's run from any other. Functions cannot be
// compared, so the target and the observables are known by their values at
// fixed points, to within rounding, which lets a run move to another processor.
type identity struct {
	settings []setting
	probes   []float64
}

type setting struct{ name, value, field string }

const probePoints = 16

// graphKind begins the kind of a target that is known by its graph.
const graphKind = "graph "

func (r *run) identify() (identity, error) {
	s, m := r.settings, r.model
	names := make([]string, len(s.Observe))
	for i, o := range s.Observe {
		names[i] = o.Name
	}
	step := "tuned"
	if r.plan.Tuning.Acceptance == 0 {
		step = fmt.Sprint(r.plan.Tuning.First)
	}
	sampler, warmup := r.plan.name, fmt.Sprint(s.Warmup)
	if e := r.explorer; e != nil {
		if sampler = (Auto{}).String(); s.Search > 0 {
			sampler += fmt.Sprintf(" with a Search of %d", s.Search)
		}
		if s.Evidence {
			sampler += " with Evidence"
		}
		if e.Warmup == 0 {
			warmup = "automatic"
		}
	}
	kind := fmt.Sprintf("ambient=%t surface=%t symmetric=%t", m.Ambient, m.prior.logDensity.Value != nil, m.Symmetric)
	if n := len(m.Scalars); n > 0 {
		kind += fmt.Sprintf(" parameters=%d", n)
	}
	if m.graph != nil {
		kind = graphKind + m.graph.Digest
	}
	if m.Walls != nil {
		kind += " non-negative"
	}
	id := identity{settings: []setting{
		{"dimension", fmt.Sprint(m.Cov.Dim()), ""},
		{"number of rows of the map", fmt.Sprint(m.Mapped.Len), ""},
		{"kind of target", kind, ""},
		{"sampler", sampler, ""},
		{"step", step, ""},
		{"seed", fmt.Sprint(s.Seed), "Seed"},
		{"number of chains", fmt.Sprint(s.Chains), "Chains"},
		{"warm-up", warmup, "Warmup"},
		{"interval of kept states", fmt.Sprint(s.KeepEvery), "KeepEvery"},
		{"list of observables", fmt.Sprintf("%q", names), "Observe"},
	}}
	c := r.chains[0]
	source := space.Generator(0, space.ProbeStream, 0, 0)
	rng := rand.New(&source)
	err := c.guard(func() {
		for range probePoints {
			id.probes = c.probe(id.probes, m.drawStart(rng))
			id.probes = c.probe(id.probes, m.withParameters(m.gaussianX(rng), rng))
		}
	})
	return id, err
}

// probe appends what the model says of x: its size under the prior, its
// coordinates, its potential and its observables.
func (c *chain) probe(values, x []float64) []float64 {
	w, y := c.walker, &c.walker.Y
	w.Place(y, x)
	mixture := 0.0
	for i, z := range w.Z(y) {
		mixture += z * math.Cos(float64(i)) / math.Sqrt(y.ZZ)
	}
	values = append(values, math.Log(y.ZZ), math.Log(y.XX), mixture, y.Phi)
	if numeric.Finite(y.Phi) {
		c.record.evaluate(w.Space, w.Unit(y), y, func(_ int, v float64) { values = append(values, v) })
	}
	return values
}

func (id identity) header() fitted.Header {
	h := fitted.Header{Probes: slices.Clone(id.probes)}
	for i, s := range id.settings {
		h.Settings[i] = s.value
	}
	return h
}

// transfer saves the identity, or checks the saved one against it.
func (id identity) transfer(f *binfile.Codec) {
	h := id.header()
	h.TransferIdentity(f)
	f.Fail(id.match(h))
}

// match says how the saved identity differs from id, if it does.
func (id identity) match(saved fitted.Header) error {
	if kind := id.settings[2].value; strings.HasPrefix(kind, graphKind) && saved.Settings[2] != kind {
		return mismatch{text: "it is of another model: a variable, an operation, a prior or the data differ"}
	}
	for i, s := range id.settings {
		if value := saved.Settings[i]; value != s.value {
			return mismatch{fmt.Sprintf("its %s is %s, not %s", s.name, value, s.value), s.field, value}
		}
	}
	same := func(a, b float64) bool { return numeric.NearlyEqual(a, b) || math.IsNaN(a) && math.IsNaN(b) }
	if !slices.EqualFunc(id.probes, saved.Probes, same) {
		return errOtherModel
	}
	return nil
}

var errOtherModel = mismatch{text: "it is of another model: the prior, map, potential, start or an observable differs"}

// A mismatch is [ErrOtherRun], and a [SettingError] too if one field is to blame.
type mismatch struct{ text, field, saved string }

func (m mismatch) Error() string { return m.text }

func (m mismatch) Unwrap() []error {
	if m.field == "" {
		return []error{ErrOtherRun}
	}
	return []error{ErrOtherRun, &SettingError{m.field, "must be the checkpoint's, which is " + m.saved}}
}
