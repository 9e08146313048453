package sphmc

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/internal/binfile"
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
	err := atomicfile.Write(path, r.write)
	// However large the file, saving takes at most a tenth of the time.
	r.nextSave = time.Now().Add(max(r.settings.CheckpointEvery, 10*time.Since(start)))
	if err != nil {
		return fmt.Errorf("sphmc: the checkpoint was not saved, and any earlier one is intact: %w", err)
	}
	return nil
}

// saveEnd saves a finished run. The checkpoint of a shared one then takes its folder's place.
func (r *run) saveEnd(draws int) error {
	if r.folder == nil || r.folder.Advanced() {
		if err := r.save(); err != nil || r.folder == nil {
			return err
		}
	}
	r.folder.Clear(r.place(draws, true))
	return nil
}

func (r *run) write(w io.Writer) error { return r.format().Write(w, r.transfer) }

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
	r.nextSave = time.Now().Add(r.settings.CheckpointEvery)
	return true, err
}

// load reads a checkpoint into a run that has not begun.
func (r *run) load(path string) error {
	err := checkpointFormat.Read(path, r.transfer)
	for _, c := range r.chains {
		if err == nil && (r.explorer == nil || c.ladder != nil) {
			err = c.verify()
		}
	}
	if err == nil || errors.As(err, new(stepError)) {
		return err
	}
	return fmt.Errorf("sphmc: cannot resume from %s: %w", path, err)
}

// transfer writes or reads the run, and so defines the format.
func (r *run) transfer(f *binfile.Codec) {
	r.identity.transfer(f)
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
