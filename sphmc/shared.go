package sphmc

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"runtime"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/share"
)

// ErrSpare is what [Sample] returns to a process of a [Settings.Shared] run that
// has had nothing to do for a minute or more, and that the others will not need. Nothing
// has failed: they finish the run.
var ErrSpare = errors.New("sphmc: other processes have all the work of this shared run, and will finish it")

// join finds the folder of a run that is shared, or that was begun so.
func (r *run) join() {
	s := r.settings
	if f := share.Beside(s.Checkpoint); s.Shared || f.InUse() {
		r.folder, r.elsewhere = f, make([]int, s.Chains)
		f.Terms = share.Terms{
			Length:    fmt.Sprintf("Draws %d, ESS %d and MaxDraws %d", s.Draws, s.ESS, s.MaxDraws),
			Processor: runtime.GOARCH + " " + simd.Name(),
			Model:     fmt.Sprintf("%.8x", sha256.Sum256(fmt.Appendf(nil, "%x", r.identity.probes))),
		}
	}
}

// share does this process's part of a stage, and loads the others' parts.
func (r *run) share(ctx context.Context, st stage) error {
	workers := r.settings.Workers
	if st.epilogue { // Pointwise has no PerChain for its scratch space
		workers = 1
	}
	longest, err := r.folder.Do(ctx, share.Work{
		Stage: r.place(st.draws, st.epilogue), Units: len(r.chains), Workers: workers,
		Last: st.epilogue || st.draws >= r.length.most, SaveEvery: r.settings.CheckpointEvery,
		Reached: st.reached, Run: st.run, WriteStart: r.write, Ticks: r.ticks,
		Transfer: func(i int, f *binfile.Codec) {
			r.identity.transfer(f)
			st.transfer(i, f)
		},
		Report: func(saved []int) {
			if !st.epilogue && (r.explorer == nil || r.explorer.Done()) {
				copy(r.elsewhere, saved)
			}
			r.reportProgress()
		},
	}, r.settings.Shared)
	if st.draws > 0 && !st.epilogue {
		r.samplingTime += longest
	}
	switch {
	case err == nil || errors.Is(err, share.ErrBehind):
		return err
	case errors.Is(err, share.ErrSpare):
		return ErrSpare
	case errors.Is(err, ctx.Err()):
		return fmt.Errorf("sphmc: sampling stopped: %w", err)
	case errors.As(err, new(stepError)):
		return err
	}
	return fmt.Errorf("sphmc: cannot share the run in %s: %w", r.folder.Dir, err)
}

// place numbers the stage that ends at so many draws.
func (r *run) place(draws int, epilogue bool) share.Stage {
	s := share.Stage{Draws: draws, Epilogue: epilogue}
	if r.explorer != nil {
		s.Round = r.explorer.Round()
	}
	return s
}

// catchUp loads the latest that the folder or the checkpoint holds, and reports whether there is any.
func (r *run) catchUp() (resumed bool, err error) {
	const tries = 100
	for range tries {
		path := r.folder.Source()
		if path == "" {
			return false, nil
		}
		if err = r.load(path); !share.Fleeting(err) {
			break
		}
		r.reset()
	}
	return true, err
}
