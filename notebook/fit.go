package notebook

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"github.com/spheremc/spheremc/notebook/internal/identity"
	"github.com/spheremc/spheremc/notebook/internal/store"
	"github.com/spheremc/spheremc/sphmc"
)

// A fit is a run with its place in the store.
type fit struct {
	nb      *Notebook
	key     string
	witness *identity.Witness
	store.Fit
	found bool // it was there already, finished or not
}

// open finds the run in the store, or makes a place for it. The model is
// whatever else the result depends on.
func (nb *Notebook) open(model reflect.Value, target sphmc.Target, kernel sphmc.Kernel, settings sphmc.Settings) *fit {
	if settings.Checkpoint != "" || settings.Shared {
		Check(errors.New("a notebook's fit keeps its own checkpoint; leave Checkpoint and Shared unset, or call sphmc.Sample"))
	}
	Check(sphmc.Check(target, kernel, settings))
	f := &fit{nb: nb, key: identity.Key(model, target, kernel, settings), witness: identity.Watch(target, settings)}
	if f.Fit, f.found = nb.fits().Find(f.key, f.witness); !f.found {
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
	res, err := sample(ctx, f.settings(task))
	if res == nil && f.found && strings.Contains(err.Error(), "cannot resume from") { // it is damaged, or knows of a change
		_ = f.Remove()
		f.add()
		res, err = sample(ctx, f.settings(task))
	}
	stopped := errors.Is(err, context.Canceled) && !strings.Contains(err.Error(), "was not saved")
	switch {
	case res != nil:
		task.end()
		return res, err
	case stopped:
		err = f.SaveFacts(f.witness.Testify(nil))
	case !f.found && !strings.Contains(err.Error(), "was not saved"): // the model is at fault
		_ = f.Remove()
	}
	task.end()
	Check(err)
	if f.nb.fits().Trim(f.Fit) {
		f.nb.say("Stopped at %.0f%%. The chains so far are saved, and running the cell again goes on from there.", 100*task.share)
	} else {
		f.nb.say("Stopped at %.0f%%. Nothing was saved, as the chains are larger than the notebook's MaxBytes.", 100*task.share)
	}
	exit(interrupted)
	return nil, nil
}

// settings returns the run's. They save its facts now and then, so that the
// checkpoint can be found even after a crash.
func (f *fit) settings(t *task) sphmc.Settings {
	s := f.witness.Settings
	theirs, start := s.Progress, time.Now()
	due := cmp.Or(s.CheckpointEvery, 30*time.Second)
	s.Checkpoint = f.Checkpoint()
	s.Progress = func(done, total int) {
		if t.report(done, total); theirs != nil {
			theirs(done, total)
		}
		if spent := time.Since(start); spent > due {
			_ = f.SaveFacts(f.witness.Testify(nil)) // the last save reports a failure
			due = 2 * time.Since(start)
		}
	}
	return s
}

// keep makes the finished run one that can be found. A run that cannot be kept
// is still the user's, so that is said and the cell goes on.
func (f *fit) keep(res *sphmc.Result, err error) {
	switch err = cmp.Or(err, f.SaveFacts(f.witness.Testify(res.States()))); {
	case err != nil:
		f.nb.say("This fit could not be stored, so the next cell will sample again: %v.", err)
	case !f.nb.fits().Trim(f.Fit):
		f.nb.say("This fit is larger than the notebook's MaxBytes, so it was not stored, and the next cell will sample again.")
	}
}
