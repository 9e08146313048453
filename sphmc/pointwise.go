package sphmc

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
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
	return nil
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

// pointwise goes on through chain i's kept states, unless ctx ends first.
func (r *run) pointwise(ctx context.Context, res *Result, i int) error {
	m, first, chain := r.model, len(res.Quantities)-len(r.model.Scalars), &res.Chains[i]
	p, u := m.NewPoint(0), make([]float64, m.Mapped.Len+len(m.Scalars))
	return r.chains[i].guard(func() {
		for j := len(chain.LogLikelihood); j < len(chain.States) && ctx.Err() == nil; j++ {
			m.Load(&p, chain.States[j], new(space.Reference))
			m.StoreMapped(u[:m.Mapped.Len], m.Unit(&p), &p)
			for k, q := range res.Quantities[first:] {
				u[m.Mapped.Len+k] = q.Draws[i][(j+1)*res.KeepEvery-1]
			}
			terms := slices.Clone(m.target.Pointwise(u))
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
