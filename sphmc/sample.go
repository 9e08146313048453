package sphmc

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/explore"
	"github.com/spheremc/spheremc/sphmc/internal/share"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// Sample runs chains on the target and summarises them. A nil kernel means [Auto].
//
// Check [Result.Reliable]: chains that have not converged are not an error.
// If ctx is cancelled, Sample saves the checkpoint, if there is one, and
// returns an error that wraps ctx's. If only the final save fails, it returns
// the result together with that error. To divide a run among processes, see [Settings.Shared].
func Sample(ctx context.Context, target Target, kernel Kernel, settings Settings) (*Result, error) {
	if target.earlier != nil {
		if res, err := target.earlier(ctx, target, kernel, settings); res != nil || err != nil {
			return res, err
		}
	}
	r, err := newRun(target, kernel, settings)
	if err != nil {
		return nil, err
	}
	return r.sample(ctx)
}

// Check returns the error that [Sample] would give for its arguments, if any,
// without evaluating the potential.
func Check(target Target, kernel Kernel, settings Settings) error {
	_, err := newRun(target, kernel, settings)
	return err
}

// A run drives the chains of one call of Sample.
type run struct {
	model    *model
	plan     plan
	settings Settings
	length   length
	explorer *explore.Explorer // nil unless the kernel is Auto
	chains   []*chain

	sparseLooks  bool // see [fitted.Header]
	identity     identity
	doubts       []verdict.Doubt // about the whole run, at the latest look
	goal         int             // the draws of a chain at the next look
	reported     int
	samplingTime time.Duration
	nextSave     time.Time
	loaded       int              // the steps of all chains in the checkpoint, when it was read
	ticks        <-chan time.Time // when progress is due

	folder    *share.Folder // nil unless the run is shared
	elsewhere []int         // the steps of each chain's last save there
}

func newRun(target Target, kernel Kernel, settings Settings) (*run, error) {
	m, err := newModel(target)
	if err != nil {
		return nil, err
	}
	if kernel == nil {
		kernel = Auto{}
	}
	r := &run{model: m}
	if r.plan, err = kernel.plan(m); err != nil {
		return nil, fmt.Errorf("sphmc: cannot use %v: %w", kernel, err)
	}
	settings = r.simplify(settings)
	automatic := r.plan.explores && !begunWithoutExploring(settings)
	r.plan.explores = automatic && (settings.Warmup == 0 || settings.Warmup >= walk.MinInformedWarmup)
	if r.settings, err = settings.resolve(m, r.plan); err != nil {
		return nil, err
	}
	if r.plan.explores {
		r.explorer = r.newExplorer(settings.Warmup)
	}
	r.length = r.newLength(r.settings, r.plan.long)
	return r, nil
}

func (r *run) sample(ctx context.Context) (*Result, error) {
	r.ticks = time.Tick(100 * time.Millisecond)
	for {
		if res, err := r.complete(ctx); !errors.Is(err, share.ErrBehind) {
			return res, err
		}
		r.reset()
	}
}

func (r *run) newChains() {
	r.chains, r.samplingTime = make([]*chain, r.settings.Chains), 0
	for i := range r.chains {
		r.chains[i] = newChain(r.model, r.plan, r.settings, i)
	}
	clear(r.elsewhere)
}

// reset forgets the run so far, so that it can be loaded anew.
func (r *run) reset() {
	if r.newChains(); r.explorer != nil {
		r.explorer = r.newExplorer(r.explorer.Warmup)
	}
}

// complete takes the run from its last save to its end.
func (r *run) complete(ctx context.Context) (*Result, error) {
	if err := r.open(); err != nil {
		return nil, err
	}
	for r.goal = 0; ; {
		if r.goal == 0 {
			if err := r.prepare(ctx); err != nil {
				return nil, err
			}
		}
		if err := r.advance(ctx, r.goal); err != nil {
			return nil, err
		}
		res := r.result()
		if more := r.judge(res); r.reopen() {
			r.goal = 0
			continue
		} else if more {
			r.goal = r.length.look(r.goal + 1)
			continue
		}
		r.reportProgress()
		if err := r.shareLogLikelihood(ctx, res); err != nil {
			return nil, err
		}
		saveErr := r.saveEnd(res.Draws)
		err := r.addLogLikelihood(ctx, res)
		if err == nil {
			err = r.weigh(ctx, res)
		}
		if err != nil {
			return nil, errors.Join(err, saveErr)
		}
		return res, saveErr
	}
}

// prepare brings the chains through their warm-up, and sets the first look ahead of them.
func (r *run) prepare(ctx context.Context) error {
	r.goal = r.length.first
	if err := r.explore(ctx); err != nil {
		return err
	}
	r.goal = r.length.first
	for _, c := range r.chains {
		r.goal = max(r.goal, r.length.look(c.record.draws()))
	}
	return r.advance(ctx, 0)
}

// open resumes the chains, or starts them.
func (r *run) open() (err error) {
	if r.chains == nil {
		if r.newChains(); r.settings.Checkpoint != "" {
			if r.identity, err = r.identify(); err != nil {
				return err
			}
			r.join()
		}
	}
	resumed, err := r.resume()
	if err != nil || resumed {
		return err
	}
	for _, c := range r.chains {
		if err := c.guard(func() { r.model.begin(c.walker) }); err != nil {
			return err
		}
	}
	if r.explorer != nil {
		if err := r.beginExploring(); err != nil {
			return err
		}
	}
	if r.folder != nil {
		return nil
	}
	return r.save() // an unwritable checkpoint shows before any work is done
}

// advance brings every chain through its warm-up, and to so many draws.
func (r *run) advance(ctx context.Context, draws int) error {
	return r.work(ctx, stage{
		draws: draws,
		run:   func(ctx context.Context, i int) error { return r.chains[i].advance(ctx, draws) },
		reached: func(i int) (int, bool) {
			c := r.chains[i]
			return *c.steps(), *c.steps() >= c.warmup.Steps+draws
		},
		transfer: func(i int, f *binfile.Codec) {
			if r.chains[i].transfer(f, draws); f.Reading() {
				f.Fail(r.chains[i].verify())
			}
		},
	})
}

// warmup returns the steps that each chain took before its first draw.
func (r *run) warmup() int {
	if e := r.explorer; e != nil {
		return max(e.Warmup, e.Spent())
	}
	return r.settings.Warmup
}

// reportProgress counts an exploration as the nominal warm-up, whatever it takes.
func (r *run) reportProgress() {
	s := r.settings
	if s.Progress == nil {
		return
	}
	done := 0
	for i, c := range r.chains {
		steps := int(c.shown.Load())
		if r.folder != nil {
			steps = max(steps, r.elsewhere[i])
		}
		done += steps
	}
	if e := r.explorer; e != nil && e.Done() {
		// The steps that are left of the warm-up count for none of it.
		done = s.Chains*s.Warmup + max(0, done-s.Chains*r.chains[0].warmup.Steps)
	} else if e != nil {
		done = int(e.Progress() * float64(s.Chains*s.Warmup))
	}
	r.reported = max(r.reported, done) // a run that explores again starts over
	s.Progress(r.reported, max(r.reported, s.Chains*(s.Warmup+r.goal)))
}
