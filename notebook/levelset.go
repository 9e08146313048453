package notebook

import (
	"slices"

	"github.com/spheremc/spheremc/internal/amend"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// Materials returns what the model's Estimate does with the kernel Auto, and
// samples only if the store lacks that run.
func (nb *Notebook) Materials(model *pde.Model, settings sphmc.Settings) *pde.Estimate {
	return estimate(nb, model, settings, func(e *pde.Estimate) *sphmc.Result { return e.Run })
}

// Materials2D is [Notebook.Materials] on a rectangle.
func (nb *Notebook) Materials2D(model *pde.Model2D, settings sphmc.Settings) *pde.Estimate2D {
	return estimate(nb, model, settings, func(e *pde.Estimate2D) *sphmc.Result { return e.Run })
}

// A LevelSetModel is a [*pde.Model] or a [*pde.Model2D].
type LevelSetModel interface {
	Target() sphmc.Target
	Observables() []sphmc.Observable
	Misfit(*sphmc.Result) (pde.Misfit, error)
}

// LevelSet returns the Run of [Notebook.Materials] or [Notebook.Materials2D]. A
// model of another type is sampled with its Observables, and checked by its Misfit.
func (nb *Notebook) LevelSet(model LevelSetModel, settings sphmc.Settings) *sphmc.Result {
	switch m := model.(type) {
	case *pde.Model:
		return nb.Materials(m, settings).Run
	case *pde.Model2D:
		return nb.Materials2D(m, settings).Run
	}
	settings.Observe = slices.Concat(model.Observables(), settings.Observe)
	res := nb.Sample(model.Target(), settings)
	if misfit := Must(model.Misfit(res)); misfit.Warning != "" {
		return amend.Distrust(res, diag.Doubt{Kind: diag.Misfit, Finding: misfit.Warning})
	}
	return res
}
