// Package walk holds a chain's moving state, and the moves in which the kernels
// are written. It knows nothing of what is recorded.
package walk

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/adapt"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/verdict"
)

// A Kernel is a step, with what it needs of a walker.
type Kernel struct {
	Step      func(*Walker)
	Tuning    adapt.Tuning
	Isotropic bool // the noise is N(0, I), not N(0, C)
	Informed  bool // warm-up fits a reference

	// Plain is a step that moves at any scale, and that takes some of the turns
	// of an informed kernel and of HMC.
	Plain func(*Walker)

	// Duration is that of a trajectory, if a step follows the gradient.
	Duration float64
}

// A Target is a posterior in whitened coordinates. Chains share it.
type Target struct {
	*space.Space
	Symmetric    bool // x and −x are equally probable
	NewPotential func() *space.Potential
}

// A Walker is one state that a kernel moves.
type Walker struct {
	Target
	Kernel Kernel
	Phi    *space.Potential
	Rand   *rand.Rand

	// These are all that its future depends on.
	Steps int
	PCG   rand.PCG
	X     space.Point
	Sign  float64 // the reported state is Sign·X
	Tuner adapt.Tuner
	fit   adapt.Fit

	Y       space.Point // the proposal
	Outcome Outcome     // of the latest step

	ref         *space.Reference // follows from fit
	noise       space.Noise
	work, force []float64
	hmc         *[2]Trajectory
	lifted      *liftedTarget
	plainUntil  int  // all steps before this one are plain
	plain       bool // this step is
}

// An Outcome is what one step did.
type Outcome struct {
	Acceptance      float64 // the probability, which the tuner sees
	Moved, Diverged bool
	Jump            float64
}

// New returns a walker without a state. Its random numbers depend on the seed
// and the stream alone.
func New(t Target, k Kernel, seed uint64, stream int) *Walker {
	w := &Walker{Target: t, Kernel: k, Phi: t.NewPotential(), Sign: 1, Tuner: k.Tuning.Tuner()}
	w.PCG = space.Generator(seed, space.ScalarStream, stream)
	w.Rand = rand.New(&w.PCG)
	w.X, w.Y = w.newPoint(), w.newPoint()
	w.work, w.force = numeric.Scratch(t.Dim()), numeric.Scratch(t.Dim())
	w.noise = t.NewNoise(seed, stream, w.maxFitted(), w.shapeAt)
	w.install(adapt.Prior(t.Dim()))
	return w
}

func (w *Walker) newPoint() space.Point { return w.NewPoint(w.maxFitted()) }

// Step takes the walker's next step. The caller then counts it in Steps.
func (w *Walker) Step() {
	w.Outcome, w.Phi.Evals = Outcome{}, 0
	w.plain = w.plainAt(w.Steps)
	if w.plain {
		w.Kernel.Plain(w)
	} else {
		w.fold()
		w.Kernel.Step(w)
	}
	if w.X.Stale() {
		w.Refresh(&w.X, w.ref)
	}
}

// plainEvery is the number of steps between an informed kernel's plain steps.
const plainEvery = 8

// plainAt reports whether a step is left to the plain kernel, which frees an
// informed chain from where the fit is poor.
func (w *Walker) plainAt(step int) bool {
	return w.Kernel.Informed && step%plainEvery == plainEvery-1 || step < w.plainUntil
}

func (w *Walker) shapeAt(step int) space.Shape {
	switch {
	case w.Kernel.Isotropic:
		return space.Isotropic
	case w.plainAt(step):
		return space.LikePrior
	}
	return space.LikeReference
}

// Transfer saves or loads the walker, apart from its count of steps.
func (w *Walker) Transfer(f *binfile.Codec) {
	generator, _ := w.PCG.MarshalBinary()
	f.Bytes(&generator)
	f.Fail(w.PCG.UnmarshalBinary(generator))
	w.X.Transfer(f)
	f.Float(&w.Sign)
	w.Tuner.Transfer(f)
	w.fit.Transfer(f)
	switch k := len(w.fit.Mean); {
	case k > w.maxFitted() || len(w.fit.T) != k*k || len(w.X.Data) != w.Width+k:
		f.Fail(ErrInconsistent)
	case f.Reading():
		w.install(w.fit)
	}
}

// ErrInconsistent is the fault of a checkpoint whose sizes contradict each other.
var ErrInconsistent = errors.New("its contents do not fit together")

// Monitor adds the state to m. Of x and −x in a symmetric target, it adds the
// one whose first coordinate is positive.
func (w *Walker) Monitor(m *verdict.Monitors) {
	unit := 1.0
	if !w.Ambient {
		unit = w.Unit(&w.X)
	}
	if w.Symmetric {
		unit = math.Copysign(unit, w.X.Data[0])
	}
	m.Add(w.X.Phi, w.X.ZZ*unit*unit, func(i int) float64 { return unit * w.SD[i] * w.X.Data[i] })
}
