package notebook

import (
	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/sphmc"
)

// Density returns what the model's Estimate does with the kernel Auto, and
// samples only if the store lacks that run.
func (nb *Notebook) Density(model *densityest.Model, settings sphmc.Settings) *densityest.Estimate {
	return estimate(nb, model, settings, func(e *densityest.Estimate) *sphmc.Result { return e.Run })
}

// Density2D is [Notebook.Density] for points on a rectangle or on the sphere.
func (nb *Notebook) Density2D(model *densityest.Model2D, settings sphmc.Settings) *densityest.Estimate2D {
	return estimate(nb, model, settings, func(e *densityest.Estimate2D) *sphmc.Result { return e.Run })
}
