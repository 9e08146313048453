package sphmc

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// addLogLikelihood evaluates the target's Pointwise at the kept states that lack it.
func (r *run) addLogLikelihood(ctx context.Context, res *Result) error {
	for i := 0; i < len(res.Chains) && r.settings.LogLikelihood; i++ {
		if err := r.pointwise(ctx, res, i); err != nil {
			return err
		}
		if c := &res.Chains[i]; len(c.LogLikelihood) < len(c.States) {
			return fmt.Errorf("sphmc: the pointwise log-likelihood stopped: %w", ctx.Err())
		}
	}
	for i := 0; i < len(res.Chains) && r.model.graph != nil; i++ {
		res.Chains[i].States = nil // which mean nothing to a user of the model
	}
	return r.doubtPointwise(res)
}

// shareLogLikelihood divides that work among the processes that have just ended a
// shared run. A failure of Pointwise is left to show once the run is saved.
func (r *run) shareLogLikelihood(ctx context.Context, res *Result) error {
	if r.folder == nil || !r.folder.Advanced() || !r.settings.LogLikelihood {
		return nil
	}
	err := r.share(ctx, stage{
		draws: res.Draws, epilogue: true,
		run: func(ctx context.Context, i int) error { return r.pointwise(ctx, res, i) },
		reached: func(i int) (int, bool) {
			c := &res.Chains[i]
			return len(c.LogLikelihood), len(c.LogLikelihood) == len(c.States)
		},
		transfer: func(i int, f *binfile.Codec) { f.Vectors(&res.Chains[i].LogLikelihood) },
	})
	if errors.As(err, new(stepError)) {
		return nil
	}
	return err
}

// argument sets u to that of the target's Pointwise at chain i's j-th kept state, with p as scratch.
func (r *run) argument(u []float64, p *space.Point, res *Result, i, j int) {
	m, first := r.model, 0
	if m.graph == nil {
		m.Load(p, res.Chains[i].States[j], new(space.Reference))
		m.StoreMapped(u[:m.Mapped.Len], m.Unit(p), p)
		u, first = u[m.Mapped.Len:], len(res.Quantities)-len(m.Scalars)
	}
	for k, q := range res.Quantities[first:] {
		u[k] = q.Draws[i][(j+1)*res.KeepEvery-1]
	}
}

// pointwise goes on through chain i's kept states, unless ctx ends first.
func (r *run) pointwise(ctx context.Context, res *Result, i int) error {
	m, chain := r.model, &res.Chains[i]
	p, u, logLikelihood := m.NewPoint(0), make([]float64, m.Mapped.Len+len(m.Scalars)), m.target.Pointwise
	if m.graph != nil {
		u, logLikelihood = make([]float64, len(res.Quantities)), m.graph.LogLikelihood
	}
	return r.chains[i].guard(func() {
		for j := len(chain.LogLikelihood); j < len(chain.States) && ctx.Err() == nil; j++ {
			r.argument(u, &p, res, i, j)
			terms := slices.Clone(logLikelihood(u))
			if j > 0 && len(terms) != len(chain.LogLikelihood[0]) {
				space.Fail("Pointwise gave %d values, and then %d", len(chain.LogLikelihood[0]), len(terms))
			}
			if bytes := 8 * float64(len(terms)) * float64(len(chain.States)*len(res.Chains)); bytes > maxRunBytes {
				space.Fail("the pointwise log-likelihood needs %.3g GiB, over the limit of %d GiB; raise KeepEvery", bytes/(1<<30), maxRunBytes>>30)
			}
			chain.LogLikelihood = append(chain.LogLikelihood, terms)
		}
	})
}

// doubtPointwise warns if the target's Pointwise cannot be the terms of its potential.
// That spoils cross-validation, but no estimate.
func (r *run) doubtPointwise(res *Result) error {
	const compared = 8 // states
	m, terms, finding := r.model, res.Chains[0].LogLikelihood, ""
	if m.graph != nil || len(terms) == 0 {
		return nil
	}
	p, u, potential := m.NewPoint(0), make([]float64, m.Mapped.Len+len(m.Scalars)), m.likelihood().Value
	err := r.chains[0].guard(func() {
		var first float64
		for j := 0; j < len(terms) && potential != nil; j += 1 + len(terms)/compared {
			r.argument(u, &p, res, 0, j)
			phi := potential(u)
			if gap := phi + floats.Sum(terms[j]); j == 0 {
				first = gap
			} else if !(math.Abs(gap-first) <= 1e-6+1e-9*(math.Abs(phi)+math.Abs(gap))) {
				finding = fmt.Sprintf("the sum of the pointwise log-likelihood does not move with −Φ: the gap between them changes by %.3g", gap-first)
			}
		}
	})
	if len(terms[0]) < 2 {
		finding = "the pointwise log-likelihood has no more than one term for all the data"
	}
	if finding != "" {
		res.Doubts = append(res.Doubts, diag.Doubt{Kind: diag.BadData, Finding: finding, Advice: advice.To("have Pointwise return each datum's term of −Φ, or cross-validation will be wrong")})
		res.Warnings = diag.Warnings(res.Doubts)
	}
	return err
}
