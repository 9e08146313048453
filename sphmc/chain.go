package sphmc

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync/atomic"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/explore"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A chain first warms up, and then fills a record. It is one walker, which
// adapts to its own past, until Auto mounts a ladder on it.
type chain struct {
	index  int
	walker *walk.Walker
	warmup walk.Warmup
	record record
	shown  atomic.Int64 // its steps, a little behind, for other goroutines to read

	ladder  *walk.Ladder // whose first rung is the walker
	modeOf  []int        // by component, if there are several modes
	labels  []byte       // the mode of each draw
	bridge  verdict.Thinned
	sounder *rand.Rand // draws from the mixture for the bridge, and leaves the chain's own numbers alone
	source  rand.PCG
}

func newChain(m *model, p plan, s Settings, index int) *chain {
	p.Plain = sliceStep
	w := walk.New(m.Target, p.Kernel, m.newPotential(), s.Seed, index)
	return &chain{index: index, walker: w, warmup: walk.NewWarmup(w, s.Warmup), record: newRecord(m, s)}
}

// mount replaces the walker with a ladder, which spends on tuning what the
// exploration has left of the warm-up.
func (c *chain) mount(l *walk.Ladder, e *explore.Explorer, s Settings) {
	c.ladder, c.walker, c.warmup = l, l.Rungs[0], walk.Warmup{Steps: max(0, e.Warmup-e.Spent())}
	if len(e.Modes()) > 1 {
		c.modeOf = e.ModeOf()
	}
	if s.Evidence {
		c.bridge, c.source = verdict.NewThinned(max(2, len(l.Rungs))), space.Generator(s.Seed, space.EvidenceStream, c.index, 0)
		c.sounder = rand.New(&c.source)
	}
}

// steps points to the number taken so far, with those of warm-up.
func (c *chain) steps() *int {
	if c.ladder != nil {
		return &c.ladder.Steps
	}
	return &c.walker.Steps
}

func (c *chain) reserve(draws int) {
	if c.record.reserve(draws); c.modeOf != nil {
		reserve(&c.labels, draws)
	}
}

// advance takes the chain through its warm-up and to so many draws, unless ctx ends first.
func (c *chain) advance(ctx context.Context, draws int) error {
	steps, until := c.steps(), c.warmup.Steps+draws
	c.reserve(draws)
	return c.guard(func() {
		for batch := 1; *steps < until && ctx.Err() == nil; batch = min(2*batch, 256) {
			for end := min(until, *steps+batch); *steps < end && ctx.Err() == nil; {
				c.step()
			}
			c.shown.Store(int64(*steps))
		}
	})
}

// step takes the chain's next step, of warm-up or of sampling.
func (c *chain) step() {
	w := c.walker
	if c.ladder != nil {
		c.climb()
		return
	}
	if w.Step(); w.Steps < c.warmup.Steps {
		c.warmup.Learn()
	} else {
		c.record.add(w, &w.X, w.Sign, w.Outcome.Moved)
	}
	w.Steps++
}

func (c *chain) climb() {
	l, w := c.ladder, c.walker
	l.Tuning = l.Steps < c.warmup.Steps
	if l.Step(); l.Tuning {
		if l.Steps == c.warmup.Steps {
			l.Freeze()
		}
		return
	}
	draw := c.record.draws()
	p, sign, changed := l.Show()
	c.record.add(w, p, sign, changed)
	if c.modeOf != nil {
		c.labels = append(c.labels, byte(c.modeOf[w.At]))
	}
	if c.bridge.Due(draw) {
		c.bridge.Add(func(i int) float64 {
			switch {
			case len(l.Rungs) > 1:
				return l.Rungs[i].X.Phi
			case i == 0:
				return w.LogWeight()
			}
			return w.Sound(c.sounder)
		})
	}
}

// transfer saves or loads the chain, which may hold so many draws at most.
func (c *chain) transfer(f *binfile.Codec, most int) {
	f.Int(c.steps())
	draws := max(0, *c.steps()-c.warmup.Steps)
	if draws > most {
		f.Fail(mismatch{text: fmt.Sprintf("it holds %d draws of a chain already, more than the %d asked for", draws, most)})
	}
	if c.ladder == nil {
		c.warmup.Transfer(f)
	} else {
		c.ladder.Transfer(f)
		f.Bytes(&c.labels)
		c.bridge.Transfer(f)
		space.TransferGenerator(f, &c.source)
	}
	c.record.transfer(f, draws)
	c.shown.Store(int64(*c.steps()))
}

// verify evaluates a loaded state, which shows a change of the potential where it matters most.
func (c *chain) verify() error {
	w := c.walker
	if err := c.guard(func() { w.Propose(1, 0, &w.X) }); err != nil {
		return err
	}
	if !numeric.NearlyEqual(w.Y.Phi, w.X.Phi) {
		return errOtherModel
	}
	return nil
}

func (c *chain) guard(f func()) error { return guard(c.index, c.steps(), f) }

// guard runs f, and returns a failure or a panic of the user's code as an
// error that names the chain and the step.
func guard(chain int, step *int, f func()) error {
	if err := space.Guard(f); err != nil {
		return stepError{fmt.Errorf("sphmc: chain %d, step %d: %w", chain+1, *step, err)}
	}
	return nil
}

// A stepError needs no word of the file that was in use.
type stepError struct{ error }

func (e stepError) Unwrap() error { return e.error }
