package notebook

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/study"
)

// Sample returns what [sphmc.Sample] does with the kernel Auto. It samples, under
// a progress bar, only if the store lacks that run, and resumes one that was stopped.
//
// Unless the settings have a KeepEvery, it keeps enough states to plot.
func (nb *Notebook) Sample(target sphmc.Target, settings sphmc.Settings) *sphmc.Result {
	return nb.SampleWith(sphmc.Auto{}, target, settings)
}

// SampleWith is [Notebook.Sample] with another kernel.
func (nb *Notebook) SampleWith(kernel sphmc.Kernel, target sphmc.Target, settings sphmc.Settings) *sphmc.Result {
	if kernel == nil {
		kernel = sphmc.Auto{}
	}
	Check(sphmc.Check(target, kernel, settings))
	if settings.KeepEvery == 0 && !settings.LogLikelihood {
		settings.KeepEvery = keepEvery(target, settings)
	}
	f := nb.open(nil, target, kernel, settings)
	if res := f.Result(); res != nil {
		f.announce()
		return res
	}
	res, _ := f.run(func(ctx context.Context, s sphmc.Settings) (*sphmc.Result, error) {
		return sphmc.Sample(ctx, target, kernel, s)
	})
	f.keep(f.SaveResult(res)) // which makes the last checkpoint, and its failure, of no account
	return res
}

// keepEvery aims at 1,000 states a chain. If the length is not known, they take
// about as much room as the quantities do, or a few times that.
func keepEvery(t sphmc.Target, s sphmc.Settings) int {
	switch {
	case s.Draws > 0:
		return max(1, s.Draws/1000)
	case t.Rugged && t.Gradient != nil: // whose draws are few and dear
		return 1
	}
	return min(max(5, t.Prior.Dim()/10), 100, cmp.Or(s.MaxDraws, 100))
}

// Study returns the results of a sweep, as [study.Store.Run] does on the notebook's store.
func (nb *Notebook) Study(jobs []study.Job) []study.Result {
	store := study.Store{Dir: nb.Dir}
	_, missing, err := store.Load(jobs)
	Check(err)
	ctx, task := nb.begin(fmt.Sprintf("running %d of %d jobs", len(missing), len(jobs)))
	results, err := store.Run(ctx, jobs, task.report)
	if task.end(); errors.Is(err, context.Canceled) {
		stored, _, err := store.Load(jobs)
		Check(err)
		nb.say("Stopped. %d of the %d jobs are saved, and running the cell again goes on from there.", len(stored), len(jobs))
		exit(interrupted)
	}
	Check(err)
	return results
}
