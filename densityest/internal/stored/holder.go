// Package stored keeps a fitted model in its checkpoints. A fit differs in its last
// digits between builds, and may improve between releases, so a run is resumed
// under the model that it holds. For the same reason no fit is made until it is needed.
package stored

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/earlier"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
)

// A Model is what was fitted to some data.
type Model interface {
	Target() sphmc.Target
	LogConstant() float64 // as in [fitted.Model]
	Transfer(*binfile.Codec)
}

// version is that of the models' bytes.
const version = 1

// A Recipe says how to come by the model of some data.
type Recipe[M Model] struct {
	Kind    string // begins the saved bytes, and tells one M's from another's
	Data    string // the digest of the data
	Options string // all else that the fit depends on, in words that never change

	Fit  func() (M, error)
	Load func(*binfile.Codec) M // nil if the model is the same everywhere, and is not stored

	// Legacy, if not nil, returns the model of the first release.
	Legacy func() (M, error)
}

// A Holder has one model, and knows the states of others that it has run. It is
// safe for concurrent use.
type Holder[M Model] struct {
	recipe   Recipe[M]
	model    func() (M, error)
	constant func() float64
	saved    atomic.Pointer[[]byte] // nil until the model is made
	loans    loans[M]
}

// Hold returns a holder that follows the recipe when it is first asked for its model.
func Hold[M Model](r Recipe[M]) *Holder[M] {
	return r.hold(func() (m M, saved []byte, err error) {
		if m, err = r.Fit(); err != nil || r.Load == nil {
			return m, nil, err
		}
		return m, append([]byte(r.Kind), binfile.Marshal(func(c *binfile.Codec) {
			r.transferKey(c)
			m.Transfer(c)
		})...), nil
	})
}

func (r Recipe[M]) hold(obtain func() (M, []byte, error)) *Holder[M] {
	h := &Holder[M]{recipe: r}
	h.model = sync.OnceValues(func() (M, error) {
		m, saved, err := obtain()
		h.saved.Store(&saved)
		return m, err
	})
	h.constant = sync.OnceValue(func() float64 {
		m, _ := h.model()
		return m.LogConstant()
	})
	return h
}

// transferKey saves what the model was made of, or checks the saved against it.
func (r Recipe[M]) transferKey(c *binfile.Codec) {
	saved, v := r, version
	if c.Int(&v); v > version {
		c.Fail(fmt.Errorf("its model has format version %d, and this release reads up to %d; upgrade spheremc", v, version))
	}
	if c.String(&saved.Data); saved.Data != r.Data {
		c.Fail(fmt.Errorf("%w, on other data", sphmc.ErrOtherRun))
	}
	if c.String(&saved.Options); saved.Options != r.Options {
		c.Fail(fmt.Errorf("%w, with the options {%s}, not {%s}", sphmc.ErrOtherRun, saved.Options, r.Options))
	}
}

func (r Recipe[M]) load(saved []byte) (m M, err error) {
	body, ok := bytes.CutPrefix(saved, []byte(r.Kind))
	if !ok {
		return m, fmt.Errorf("%w, which is not of a %s", sphmc.ErrOtherRun, r.Kind)
	}
	err = binfile.Unmarshal(body, func(c *binfile.Codec) {
		if r.transferKey(c); c.Reading() {
			m = r.Load(c)
		}
	})
	return m, err
}

// Own returns the holder's model.
func (h *Holder[M]) Own() (M, error) { return h.model() }

// For returns the holder of the model under which a checkpoint was begun. That is
// h if there is no checkpoint, or if it does not tell; the sampler then checks the rest.
func (h *Holder[M]) For(checkpoint string) (*Holder[M], error) {
	r := h.recipe
	header, err := fitted.ReadHeader(checkpoint)
	switch own := h.saved.Load(); {
	case err != nil || r.Load == nil:
		return h, nil
	case len(header.Saved) == 0:
		// The first release's model was declared Symmetric, and no later one is.
		if r.Legacy == nil || !strings.Contains(header.Settings[2], "symmetric=true") {
			return h, nil
		}
		return r.hold(func() (M, []byte, error) {
			m, err := r.Legacy()
			return m, nil, err
		}), nil
	case own != nil && bytes.Equal(*own, header.Saved):
		return h, nil
	}
	m, err := r.load(header.Saved)
	if err != nil {
		return nil, fmt.Errorf("densityest: cannot resume from %s: %w", checkpoint, err)
	}
	return r.hold(func() (M, []byte, error) { return m, header.Saved, nil }), nil
}

// target leaves out the constant of log Z unless it is wanted, since it takes a pass over the data.
func (h *Holder[M]) target(evidence bool) (sphmc.Target, error) {
	m, err := h.model()
	if err != nil {
		return sphmc.Target{}, err
	}
	t, behind := m.Target(), fitted.Model{Saved: *h.saved.Load(), Data: h.recipe.Data}
	if evidence {
		behind.LogConstant = h.constant()
	}
	fitted.Attach(&t, behind)
	return t, nil
}

// Target returns the posterior, on which [sphmc.Sample] finishes a checkpoint under
// the model that began it, and reports a fit that failed.
func (h *Holder[M]) Target() sphmc.Target {
	t, failure := h.target(true)
	earlier.Attach(&t, func(ctx context.Context, kernel sphmc.Kernel, settings sphmc.Settings) (*sphmc.Result, error) {
		begun, err := h.For(settings.Checkpoint)
		if err != nil || begun == h {
			return nil, cmp.Or(err, failure)
		}
		return h.Sample(ctx, begun, kernel, settings)
	})
	return t
}

// Sample runs the model that [Holder.For] returned, with the caller's observables and then the probes.
func (h *Holder[M]) Sample(ctx context.Context, begun *Holder[M], kernel sphmc.Kernel, settings sphmc.Settings, probes ...sphmc.Observable) (*sphmc.Result, error) {
	t, err := begun.target(settings.Evidence)
	if err != nil {
		return nil, err
	}
	if begun != h {
		settings.Observe = h.loans.during(settings.Observe, begun)
	}
	settings.Observe = slices.Concat(settings.Observe, probes)
	run, err := sphmc.Sample(ctx, t, kernel, settings)
	if run != nil && begun != h {
		for _, x := range run.States() {
			h.loans.change(x, begun, 1)
		}
	}
	return run, err
}

// Owner returns the model whose state x is.
func (h *Holder[M]) Owner(x []float64) (M, error) { return cmp.Or(h.loans.lender(x), h).model() }

// Follow returns a function that is, at each state, the one that of makes for the state's model.
func (h *Holder[M]) Follow(of func(M) func(x []float64) float64) func(x []float64) float64 {
	var made sync.Map // by holder
	return func(x []float64) float64 {
		owner := cmp.Or(h.loans.lender(x), h)
		f, ok := made.Load(owner)
		if !ok {
			m, err := owner.model()
			if err != nil {
				return math.NaN()
			}
			f, _ = made.LoadOrStore(owner, of(m))
		}
		return f.(func([]float64) float64)(x)
	}
}
