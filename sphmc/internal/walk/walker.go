// Package walk holds a chain's moving state, and the moves in which the kernels
// are written. It knows nothing of what is recorded.
package walk

import (
	"cmp"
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
	Room      int  // the most coordinates that warm-up may fit; 0 unless the kernel is informed

	// Plain is a step that moves at any scale, and that takes some of the turns
	// of an informed kernel and of HMC.
	Plain      func(*Walker)
	PlainEvery int // the steps from one such turn to the next; zero means 8

	// Duration is that of a trajectory, if a step follows the gradient.
	Duration float64
	Swift    bool // trajectories use the components' cheap force
	Softens  bool // trajectories feel a softened potential, and a step may be several
}

// A Target is a posterior in whitened coordinates. Chains share it.
type Target struct {
	*space.Space
	Symmetric bool // x and −x are declared equally probable
}

// A Walker is one state that a kernel moves.
type Walker struct {
	Target
	Kernel Kernel
	Phi    *space.Potential
	Rand   *rand.Rand
	Beta   float64 // the walker samples exp(−βΦ) times the prior

	// Leash, if set, confines the walker to the points that it admits.
	Leash func(*space.Point) bool

	// Crossed, if set, hears of each move that is refused for ending in another cell.
	Crossed func(to int)

	// These are all that its future depends on.
	Steps  int
	PCG    rand.PCG
	X      space.Point
	Sign   float64       // the reported state is Sign·X
	At     int           // the component in whose cell X lies
	Tuners []adapt.Tuner // by component

	Softening adapt.Softening // and this, if the kernel softens

	Y       space.Point // the proposal
	Outcome Outcome     // of the latest step

	mixture             *Mixture
	component           *Component // mixture.Components[At]
	noise               space.Noise
	work, force, folded []float64
	wide                []float64 // twice as long, and begins with work
	hmc                 *trajectories
	home                departure
	ball                *ball
	lifted              *liftedTarget
	plainUntil          int  // all steps before this one are plain
	plain               bool // this step is
}

// An Outcome is what one step did.
type Outcome struct {
	Acceptance      float64 // the probability, which the tuner sees
	Moved, Diverged bool
	Jump            float64
}

// New returns a walker without a state, whose reference is the prior. Its random
// numbers depend on the seed and the stream alone.
func New(t Target, k Kernel, phi *space.Potential, seed uint64, stream int) *Walker {
	w := &Walker{Target: t, Kernel: k, Phi: phi, Beta: 1, Sign: 1, Tuners: []adapt.Tuner{k.Tuning.Tuner()}}
	w.PCG = space.Generator(seed, space.ScalarStream, stream, 0)
	w.Rand = rand.New(&w.PCG)
	w.X, w.Y = w.newPoint(), w.newPoint()
	w.wide, w.force, w.folded = numeric.Scratch(2*t.Dim()), numeric.Scratch(t.Dim()), numeric.Scratch(t.Dim())
	w.work = w.wide[:t.Dim()]
	w.noise = t.NewNoise(seed, stream, w.Kernel.Room, w.shapeAt)
	w.install(adapt.Prior(t.Dim()))
	return w
}

func (w *Walker) newPoint() space.Point { return w.NewPoint(w.Kernel.Room) }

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
		w.Refresh(&w.X, w.component.ref)
	}
}

// plainAt reports whether a step is left to the plain kernel, which frees an
// informed chain from where the fit is poor.
func (w *Walker) plainAt(step int) bool {
	plainEvery := cmp.Or(w.Kernel.PlainEvery, 8)
	return w.Kernel.Room > 0 && w.Kernel.Plain != nil && step%plainEvery == plainEvery-1 || step < w.plainUntil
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

// Tune learns from the step just taken.
func (w *Walker) Tune() {
	if w.plain {
		return
	}
	acceptance := w.Outcome.Acceptance / w.component.AcceptanceCeiling(w.Dim(), w.Kernel.Duration)
	if w.isSwift() {
		// A few kicks are cheap beside the exact end, so there the goal is that much higher.
		const raise, few = 0.14, 0.5
		acceptance -= raise * min(1, w.StepSize()/few)
	}
	w.Tuners[w.At].Update(acceptance)
}

// transfer saves or loads the generator, the state and the tuners.
func (w *Walker) transfer(f *binfile.Codec) {
	space.TransferGenerator(f, &w.PCG)
	w.X.Transfer(f)
	f.Float(&w.Sign)
	for i := range w.Tuners {
		w.Tuners[i].Transfer(f)
	}
	if w.Kernel.Softens {
		w.Softening.Transfer(f)
	}
}

// ErrInconsistent is the fault of a checkpoint whose sizes contradict each other.
var ErrInconsistent = errors.New("its contents do not fit together")

// Monitor adds the state to m. If the walker may be at either of x and −x, it
// adds the one whose first coordinate is positive.
func (w *Walker) Monitor(m *verdict.Monitors) {
	unit, z := 1.0, w.X.Data[len(w.Scalars):]
	if !w.Ambient {
		unit = w.Unit(&w.X)
	}
	if w.Symmetric && !w.mixture.Group.Whole {
		unit = math.Copysign(unit, z[0])
	}
	m.Add(w.X.Phi, w.RR(&w.X)*unit*unit, func(i int) float64 { return unit * w.Cov.SD[i] * z[i] })
}
