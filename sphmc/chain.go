package sphmc

import (
	"fmt"

	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// A chain is a walker that first warms up, and then fills a record.
type chain struct {
	index  int
	walker *walk.Walker
	warmup walk.Warmup
	record record
}

func newChain(m *model, p plan, s Settings, index int) *chain {
	p.Plain = sliceStep
	w := walk.New(m.Target, p.Kernel, s.Seed, index)
	return &chain{index: index, walker: w, warmup: walk.NewWarmup(w, s.Warmup), record: newRecord(m, s)}
}

// step takes the chain's next step, of warm-up or of sampling.
func (c *chain) step() {
	w := c.walker
	w.Step()
	if w.Steps < c.warmup.Steps {
		c.warmup.Learn()
	} else {
		c.record.add(w)
	}
	w.Steps++
}

// guard runs f, and returns a failure or a panic of the user's code as an
// error that names the chain and the step.
func (c *chain) guard(f func()) error {
	if err := space.Guard(f); err != nil {
		return fmt.Errorf("sphmc: chain %d, step %d: %w", c.index+1, c.walker.Steps, err)
	}
	return nil
}
