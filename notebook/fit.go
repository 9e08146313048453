package notebook

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"reflect"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/notebook/internal/identity"
	"github.com/spheremc/spheremc/notebook/internal/store"
	"github.com/spheremc/spheremc/sphmc"
)

// A fit is a run with its place in the store.
type fit struct {
	store.Fit
	nb       *Notebook
	key      string
	settings sphmc.Settings
	found    bool  // it was there already, finished or not
	nameless error // why no later call can be known to be the same
}

var keyOf = identity.Key // tests replace it, as their program has no source of its own

// open finds the run in the store, or makes a place for it. It is of the target or
// else of the model, which is one of the library's, and of any more values.
func (nb *Notebook) open(model any, target sphmc.Target, kernel sphmc.Kernel, settings sphmc.Settings, more ...any) *fit {
	if settings.Checkpoint != "" || settings.Shared {
		Check(errors.New("a notebook's fit keeps its own checkpoint; leave Checkpoint and Shared unset, or call sphmc.Sample"))
	}
	f := &fit{nb: nb, settings: settings}
	settings.Progress, settings.Workers, settings.CheckpointEvery = nil, 0, 0 // which change no draw
	if f.key, f.nameless = keyOf(model, append([]any{target, kernel, settings}, more...)...); f.nameless != nil {
		f.key = fmt.Sprintf("%.16x", rand.Text())
	}
	if f.Fit, f.found = nb.fits().Find(f.key); !f.found {
		f.add()
	}
	return f
}

func (f *fit) add() {
	var err error
	if f.Fit, err = f.nb.fits().Add(f.key); err != nil {
		Check(fmt.Errorf("the store cannot be written: %w; set the notebook's Dir, or SPHEREMC_STORE, to a folder that can", err))
	}
	f.found = false
}

// announce says, once in a cell, that the fit comes from the store.
func (f *fit) announce() {
	if !f.nb.said[f.key] {
		f.nb.say("This fit comes from the store.")
	}
	f.nb.said[f.key] = true
}

// A sampler runs with the settings, and returns the run if it has finished.
type sampler func(context.Context, sphmc.Settings) (*sphmc.Result, error)

// run samples under a progress bar, from the checkpoint if there is one. It ends
// the cell unless the run finishes, and returns any failure to save it.
func (f *fit) run(sample sampler) (*sphmc.Result, error) {
	label := "sampling"
	if f.found {
		label = "resuming"
	}
	ctx, task := f.nb.begin(label)
	res, err := sample(ctx, f.reporting(task))
	if res == nil && f.found && errors.Is(err, binfile.ErrDamaged) {
		_ = f.Remove()
		f.add()
		res, err = sample(ctx, f.reporting(task))
	}
	if task.end(); res != nil {
		if f.found {
			f.announce()
		}
		f.nb.said[f.key] = true
		return res, err
	}
	if unsaved := errors.Is(err, sphmc.ErrNotSaved); unsaved || !errors.Is(err, context.Canceled) {
		if !f.found && !unsaved { // the model is at fault
			_ = f.Remove()
		}
		Check(err)
	}
	switch {
	case f.nameless != nil:
		_ = f.Remove()
		f.nb.say("Stopped at %.0f%%. Nothing was saved, as %v.", 100*task.share, f.nameless)
	case f.nb.fits().Trim(f.Fit):
		f.nb.say("Stopped at %.0f%%. The chains so far are saved, and running the cell again goes on from there.", 100*task.share)
	default:
		f.nb.say("Stopped at %.0f%%. Nothing was saved, as the chains are larger than the notebook's MaxBytes.", 100*task.share)
	}
	exit(interrupted)
	return nil, nil
}

// reporting returns the run's settings, with its checkpoint and progress bar.
func (f *fit) reporting(t *task) sphmc.Settings {
	s := f.settings
	s.Checkpoint = f.Checkpoint()
	s.Progress = func(done, total int) {
		if t.report(done, total); f.settings.Progress != nil {
			f.settings.Progress(done, total)
		}
	}
	return s
}

// keep leaves the finished run in the store. A run that cannot be kept is still
// the user's, so that is said and the cell goes on.
func (f *fit) keep(err error) {
	switch {
	case f.nameless != nil:
		_ = f.Remove()
		f.nb.say("This fit is not stored, and every call samples again, as %v.", f.nameless)
	case err != nil:
		f.nb.say("This fit could not be stored, so the next cell will sample again: %v.", err)
	case !f.nb.fits().Trim(f.Fit):
		f.nb.say("This fit is larger than the notebook's MaxBytes, so it was not stored, and the next cell will sample again.")
	}
}

type estimator[E any] interface {
	Estimate(context.Context, sphmc.Kernel, sphmc.Settings) (*E, error)
}

// estimate stores the run as its finished checkpoint, so that the model's checks are made anew.
func estimate[E any](nb *Notebook, model estimator[E], settings sphmc.Settings, runOf func(*E) *sphmc.Result) (est *E) {
	if reflect.ValueOf(model).IsNil() {
		Check(errors.New("the fit has no model"))
	}
	f := nb.open(model, sphmc.Target{}, sphmc.Auto{}, settings)
	_, err := f.run(func(ctx context.Context, s sphmc.Settings) (_ *sphmc.Result, err error) {
		if est, err = model.Estimate(ctx, sphmc.Auto{}, s); est == nil {
			return nil, err
		}
		return runOf(est), err
	})
	f.keep(err)
	return est
}
