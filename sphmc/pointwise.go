package sphmc

import (
	"slices"

	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// addLogLikelihood evaluates the target's Pointwise at the kept states.
func (r *run) addLogLikelihood(res *Result) error {
	m, first := r.model, len(res.Quantities)-len(r.model.Scalars)
	for i := 0; i < len(res.Chains) && r.settings.LogLikelihood; i++ {
		chain, c := &res.Chains[i], r.chains[i]
		p, u := m.NewPoint(0), make([]float64, m.Mapped.Len+len(m.Scalars))
		err := c.guard(func() {
			for j, x := range chain.States {
				m.Load(&p, x, new(space.Reference))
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
		if err != nil {
			return err
		}
	}
	return nil
}
