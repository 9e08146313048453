package sphmc

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc/internal/share"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// readHeader is [fitted.ReadHeader].
func readHeader(checkpoint string) (h fitted.Header, err error) {
	if checkpoint == "" {
		return h, fs.ErrNotExist
	}
	const tries = 100 // a shared run's files come and go
	for range tries {
		path := cmp.Or(share.Beside(checkpoint).Source(), checkpoint)
		if err = fitted.Checkpoint.ReadStart(path, h.Transfer); path == checkpoint || !share.Fleeting(err) {
			break
		}
	}
	return h, err
}

// begunWithoutExploring reports whether the checkpoint is of a run that had no
// exploration. Auto then finishes it as it began: with its first choice of
// kernel alone, and a fixed length.
func begunWithoutExploring(s Settings) bool {
	h, err := readHeader(s.Checkpoint)
	return err == nil && !h.Explores
}

// save writes the checkpoint, if there is one. The chains must be at rest.
func (r *run) save() error {
	path := r.settings.Checkpoint
	if path == "" {
		return nil
	}
	start := time.Now()
	err := atomicfile.Write(path, r.write)
	// However large the file, saving takes at most a tenth of the time.
	r.nextSave = time.Now().Add(max(r.settings.CheckpointEvery, 10*time.Since(start)))
	if err != nil {
		return fmt.Errorf("%w: %w", ErrNotSaved, err)
	}
	return nil
}

// saveEnd saves a finished run. The checkpoint of a shared one then takes its folder's place.
func (r *run) saveEnd(draws int) error {
	if r.folder == nil && r.steps() == r.loaded { // it was only read, perhaps from where nothing can be written
		return nil
	}
	if r.folder == nil || r.folder.Advanced() {
		if err := r.save(); err != nil || r.folder == nil {
			return err
		}
	}
	r.folder.Clear(r.place(draws, true))
	return nil
}

func (r *run) write(w io.Writer) error { return fitted.Checkpoint.Write(w, r.transfer) }

// resume restores the chains from their last save, and reports whether there was one.
func (r *run) resume() (resumed bool, err error) {
	path := r.settings.Checkpoint
	if path == "" {
		return false, nil
	}
	if atomicfile.Sweep(path); r.folder != nil {
		return r.catchUp()
	}
	err = r.load(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	}
	r.nextSave, r.loaded = time.Now().Add(r.settings.CheckpointEvery), r.steps()
	return true, err
}

func (r *run) steps() (n int) {
	for _, c := range r.chains {
		n += *c.steps()
	}
	return n
}

// load reads a checkpoint into a run that has not begun.
func (r *run) load(path string) error {
	err := fitted.Checkpoint.Read(path, r.transfer)
	for _, c := range r.chains {
		if err == nil && (r.explorer == nil || c.ladder != nil) {
			err = c.verify()
		}
	}
	if err == nil && r.explorer != nil {
		err = r.chains[0].guard(r.explorer.Restart)
	}
	if err == nil || errors.As(err, new(stepError)) {
		return err
	}
	return fmt.Errorf("sphmc: cannot resume from %s: %w", path, err)
}

// transfer writes or reads the run, and so defines the format.
func (r *run) transfer(f *binfile.Codec) {
	h := r.identity.header()
	h.Explores, h.SparseLooks, h.Saved = r.explorer != nil, r.sparseLooks, slices.Clone(r.model.target.fitted.Saved)
	h.Transfer(f)
	f.Fail(r.identity.match(h))
	nanoseconds := int(r.samplingTime)
	f.Int(&nanoseconds)
	r.samplingTime = time.Duration(nanoseconds)
	if h.SparseLooks && !r.sparseLooks {
		r.sparseLooks = true
		r.length = r.newLength(r.settings, r.plan.long)
	}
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
