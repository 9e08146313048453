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
)

var checkpointFormat = binfile.Format{Magic: "spheremc checkpoint\n", Version: 1}

// save writes the checkpoint, if there is one. The chains must be at rest.
func (r *run) save() error {
	path := r.settings.Checkpoint
	if path == "" {
		return nil
	}
	start := time.Now()
	err := atomicfile.Write(path, func(w io.Writer) error { return checkpointFormat.Write(w, r.transfer) })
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
		r.done.Add(int64(c.steps))
		c.install()
		// The states show a change of the potential where it matters most.
		if err := c.guard(func() { c.propose(1, 0, &c.x) }); err != nil {
			return false, err
		}
		if !nearlyEqual(c.y.phi, c.x.phi) {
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
	for _, c := range r.chains {
		f.Int(&c.steps)
		if draws := c.steps - c.warmup; draws > r.settings.Draws {
			f.Fail(fmt.Errorf("it holds %d draws of a chain already, more than the %d asked for", draws, r.settings.Draws))
		}
		c.transferKernel(f)
		c.record.transfer(f)
		if !c.consistent(r.settings) {
			f.Fail(errors.New("its contents do not fit together"))
		}
	}
}

func (c *chain) transferKernel(f *binfile.Codec) {
	generator, _ := c.pcg.MarshalBinary()
	f.Bytes(&generator)
	f.Fail(c.pcg.UnmarshalBinary(generator))
	f.Floats(&c.x.data)
	f.Float(&c.x.zz, &c.x.xx, &c.x.phi, &c.x.drift, &c.sign)
	f.Float(&c.tuner.step, &c.tuner.average)
	f.Int(&c.tuner.count)
	f.Floats(&c.ref.m, &c.ref.t)
	f.Int(&c.ref.forced)
	w := &c.window
	f.Int(&w.count)
	f.Floats(&w.force)
	for _, m := range []*moments{&w.states, &w.scores} {
		f.Floats(&m.origin, &m.sum, &m.products)
	}
}

func (r *record) transfer(f *binfile.Codec) {
	for i := range r.series {
		f.Floats(&r.series[i])
	}
	f.Floats(&r.states, &r.potential)
	f.Uint16s(&r.evals)
	f.Bools(&r.accepted, &r.divergent)
	f.Float(&r.jumps, &r.axialJumps)
	f.Int(&r.monitors.stride)
	for i := range r.monitors.series {
		f.Floats(&r.monitors.series[i])
	}
}

// consistent checks the sizes that are used outside the guard of a step.
func (c *chain) consistent(s Settings) bool {
	r, k, draws := &c.record, c.ref.fitted(), max(0, c.steps-c.warmup)
	ok := k <= c.maxFitted() && len(c.ref.t) == k*k && len(c.x.data) == c.width+k &&
		len(r.potential) == draws && len(r.states) == s.kept(draws)*c.dim()
	for _, series := range r.monitors.series {
		ok = ok && (len(series) > 0) == (draws > 0)
	}
	return ok
}
