package sphmc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/internal/binfile"
)

// A stage takes every chain, or its worker of the exploration, to where they next meet.
type stage struct {
	draws    int  // of a chain at its end; 0 in warm-up
	epilogue bool // it follows the last of those, and adds nothing to the checkpoint

	// run takes steps until they are all taken. It asks ctx before every one,
	// so that none begins after a cancellation.
	run      func(ctx context.Context, i int) error
	reached  func(i int) (steps int, done bool)
	transfer func(i int, f *binfile.Codec)
}

// work does a stage, pausing for saves.
func (r *run) work(ctx context.Context, st stage) error {
	if r.folder != nil {
		return r.share(ctx, st)
	}
	for {
		start, live := time.Now(), ctx.Err() == nil
		done, err := r.shift(ctx, st)
		if st.draws > 0 && live {
			r.samplingTime += time.Since(start)
		}
		switch {
		case done || err != nil:
			return err
		case ctx.Err() != nil:
			return errors.Join(fmt.Errorf("sphmc: sampling stopped: %w", ctx.Err()), r.save())
		}
		// A reader that holds on to the checkpoint only puts this save off.
		if err := r.save(); err != nil && !atomicfile.Busy(err) {
			return err
		}
	}
}

// shift runs the chains in parallel until they are done, one fails, ctx is
// cancelled or a save is due.
func (r *run) shift(ctx context.Context, st stage) (bool, error) {
	ctx, halt := context.WithCancel(ctx)
	defer halt()
	if r.settings.Checkpoint != "" {
		defer time.AfterFunc(time.Until(r.nextSave), halt).Stop()
	}
	done, errs, finished := make([]bool, len(r.chains)), make([]error, len(r.chains)), make(chan struct{})
	go func() {
		defer close(finished)
		inParallel(len(r.chains), r.settings.Workers, func(i int) {
			if errs[i] = st.run(ctx, i); errs[i] != nil {
				halt()
			}
			_, done[i] = st.reached(i)
		})
	}()
	for {
		select {
		case <-finished:
			return !slices.Contains(done, false), cmp.Or(errs...)
		case <-r.ticks:
			r.reportProgress()
		}
	}
}

// inParallel calls f with each of 0 to n−1, on so many goroutines.
func inParallel(n, workers int, f func(i int)) {
	var next atomic.Int64
	var group sync.WaitGroup
	for range min(workers, n) {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				f(i)
			}
		})
	}
	group.Wait()
}
