package sphmc

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

var checkpointFormat = binfile.Format{Magic: "spheremc checkpoint\n", Version: 2}

// format returns the earliest that can hold the run. Version 2 adds the exploration.
func (r *run) format() binfile.Format {
	format := checkpointFormat
	if r.explorer == nil {
		format.Version = 1
	}
	return format
}

// begunWithoutExploring reports whether the checkpoint is of a run that had no
// exploration. Auto then finishes it as it began: with its first choice of
// kernel alone, and a fixed length.
func begunWithoutExploring(s Settings) bool { return checkpointFormat.Peek(s.Checkpoint) == 1 }

// save writes the checkpoint, if there is one. The chains must be at rest.
func (r *run) save() error {
	path := r.settings.Checkpoint
	if path == "" {
		return nil
	}
	start := time.Now()
	err := atomicfile.Write(path, func(w io.Writer) error { return r.format().Write(w, r.transfer) })
	if err != nil {
		return fmt.Errorf("sphmc: the checkpoint was not saved, and any earlier one is intact: %w", err)
	}
	// However large the file, saving takes at most a tenth of the time.
	r.nextSave = time.Now().Add(max(r.settings.CheckpointEvery, 10*time.Since(start)))
	return nil
}

// resume restores the chains from the checkpoint, and reports whether there was one.
func (r *run) resume() (resumed bool, err error) {
	path := r.settings.Checkpoint
	if path == "" {
		return false, nil
	}
	if r.identity, err = r.identify(); err != nil {
		return false, err
	}
	atomicfile.Sweep(path)
	err = checkpointFormat.Read(path, r.transfer)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	if err != nil {
		return false, fmt.Errorf("sphmc: cannot resume from %s: %w", path, err)
	}
	for _, c := range r.chains {
		if r.explorer != nil && c.ladder == nil {
			break
		}
		w := c.walker
		r.done.Add(int64(*c.steps()))
		// The states show a change of the potential where it matters most.
		if err := c.guard(func() { w.Propose(1, 0, &w.X) }); err != nil {
			return false, err
		}
		if !numeric.NearlyEqual(w.Y.Phi, w.X.Phi) {
			return false, fmt.Errorf("sphmc: cannot resume from %s: %s", path, otherModel)
		}
	}
	r.nextSave = time.Now().Add(r.settings.CheckpointEvery)
	return true, nil
}

// transfer writes or reads the run, and so defines the format.
func (r *run) transfer(f *binfile.Codec) {
	saved := identity{slices.Clone(r.identity.settings), slices.Clone(r.identity.probes)}
	for i := range saved.settings {
		f.String(&saved.settings[i].value)
	}
	f.Floats(&saved.probes)
	if difference := r.identity.difference(saved); difference != "" {
		f.Fail(errors.New(difference))
	}
	nanoseconds := int(r.samplingTime)
	f.Int(&nanoseconds)
	r.samplingTime = time.Duration(nanoseconds)
	if e := r.explorer; e != nil {
		steps := e.Spent() // as in version 1, the first chain's come next, for a reader that wants no more
		if c := r.chains[0]; c.ladder != nil {
			steps += c.ladder.Steps
		}
		f.Int(&steps)
		if e.Transfer(f); !e.Done() {
			return
		}
		if f.Reading() {
			f.Fail(space.Guard(r.mountLadders))
		}
	}
	for _, c := range r.chains {
		c.transfer(f, r.length.most)
	}
}
