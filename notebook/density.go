package notebook

import (
	"context"
	"errors"
	"reflect"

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

type estimator[E densityest.Estimate | densityest.Estimate2D] interface {
	Target() sphmc.Target
	Estimate(context.Context, sphmc.Kernel, sphmc.Settings) (*E, error)
}

// estimate stores the run as its finished checkpoint, so that the density and its checks are made anew.
func estimate[E densityest.Estimate | densityest.Estimate2D](nb *Notebook, model estimator[E], settings sphmc.Settings, runOf func(*E) *sphmc.Result) (est *E) {
	if reflect.ValueOf(model).IsNil() {
		Check(errors.New("the density has no model"))
	}
	f := nb.open(reflect.ValueOf(model), model.Target(), sphmc.Auto{}, settings)
	res, err := f.run(func(ctx context.Context, s sphmc.Settings) (_ *sphmc.Result, err error) {
		if est, err = model.Estimate(ctx, sphmc.Auto{}, s); est == nil {
			return nil, err
		}
		return runOf(est), err
	})
	f.keep(res, err)
	return est
}
