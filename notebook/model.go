package notebook

import (
	"context"

	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/sphmc"
)

// Fit returns what the model's Fit does, and samples only if the store lacks that run.
// The store knows the model by its graph and its data, on whichever lines they are written.
func (nb *Notebook) Fit(m *model.Model, settings sphmc.Settings) *model.Fit {
	return nb.fitModel(m, "posterior", m.Fit, settings)
}

// Prior does the same for the model's Prior.
func (nb *Notebook) Prior(m *model.Model, settings sphmc.Settings) *model.Fit {
	return nb.fitModel(m, "prior", m.Prior, settings)
}

func (nb *Notebook) fitModel(m *model.Model, which string, sample func(context.Context, sphmc.Settings) (*model.Fit, error), settings sphmc.Settings) (fit *model.Fit) {
	digest, opaque, err := fitted.Identify(m)
	Check(err)
	f := nb.open(which+digest, sphmc.Target{}, sphmc.Auto{}, settings, opaque...)
	_, err = f.run(func(ctx context.Context, s sphmc.Settings) (_ *sphmc.Result, err error) {
		if fit, err = sample(ctx, s); fit == nil {
			return nil, err
		}
		return fit.Run, err
	})
	f.keep(err)
	return fit
}
