package notebook

import (
	"slices"

	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

// A LevelSetModel is a [*pde.Model] or a [*pde.Model2D].
type LevelSetModel interface {
	Target() sphmc.Target
	Observables() []sphmc.Observable
	Misfit(*sphmc.Result) (pde.Misfit, error)
}

// LevelSet is [Notebook.Sample] with the model's Observables before those of the
// settings. The result is also unreliable if the model does not fit its data.
func (nb *Notebook) LevelSet(model LevelSetModel, settings sphmc.Settings) *sphmc.Result {
	settings.Observe = slices.Concat(model.Observables(), settings.Observe)
	return nb.sample(sphmc.Auto{}, model.Target(), settings, func(res *sphmc.Result) {
		misfit := Must(model.Misfit(res))
		if misfit.Warning == "" {
			return
		}
		res.Reliable, res.Warnings = false, slices.Insert(res.Warnings, 0, misfit.Warning)
		for i := range res.Quantities {
			q := &res.Quantities[i]
			q.Reliable, q.Warnings = false, append(q.Warnings, misfit.Warning)
		}
	})
}
