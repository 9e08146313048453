package walk

import (
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/adapt"
)

// An informed kernel's warm-up falls into windows that end at these
// percentages of it. Before the first end the chain finds the bulk with a
// plain kernel, each later end fits a reference to the window's states, and
// after the last only the step size changes.
var windowEnds = []int{10, 15, 22, 32, 50, 85}

// MinInformedWarmup is the shortest warm-up in which a reference is fitted.
const MinInformedWarmup = 200

// A Warmup adapts one walker to its own past.
type Warmup struct {
	Steps  int
	walker *Walker
	window adapt.Window
}

// NewWarmup prepares w for a warm-up of so many steps. Plain steps take HMC to
// the bulk: from far away, a trajectory would gain the energy to jump into
// minor modes.
func NewWarmup(w *Walker, steps int) Warmup {
	u := Warmup{Steps: steps, walker: w}
	if w.Kernel.Duration > 0 {
		w.plainUntil = u.windowEnd(1)
	}
	return u
}

func (u *Warmup) windowEnd(i int) int { return u.Steps * windowEnds[i] / 100 }

// Learn learns from the step just taken.
func (u *Warmup) Learn() {
	w := u.walker
	w.Tune()
	done := w.Steps + 1
	if w.Kernel.Room > 0 && u.Steps >= MinInformedWarmup {
		u.gather(done)
	}
	if w.Kernel.Softens {
		u.soften(done)
	}
	if done == u.Steps {
		w.Tuners[0].Freeze()
	}
}

func (u *Warmup) gather(done int) {
	i := 0
	for i < len(windowEnds) && done > u.windowEnd(i) {
		i++
	}
	if i == len(windowEnds) || done <= u.windowEnd(0)/2 {
		return
	}
	u.collect()
	if done < u.windowEnd(i) {
		return
	}
	w := u.walker
	if i > 0 {
		if fit, ok := u.window.Fit(w.component.Fit, w.Dim()); ok {
			w.install(fit)
			w.Refresh(&w.X, w.component.ref)
			w.Tuners[0].Restart()
		}
	}
	next := 0
	if i+1 < len(windowEnds) {
		next = u.window.NextSize(w.Kernel.Room, u.windowEnd(i+1)-done)
	}
	u.window = adapt.NewWindow(next, w.Kernel.Duration > 0)
}

// collect adds the state to the window. That of a symmetric target goes beside
// the earlier ones, so that the fit covers one mode and not two.
func (u *Warmup) collect() {
	w, side := u.walker, 1.0
	w.Lift()
	if w.Symmetric {
		side = u.window.Side(w.X.Data, w.Lambda, w.work)
	}
	if w.Combine(&w.Y, 1, &w.X, 0, &w.X); side < 0 {
		w.rescale(&w.Y, -1)
	}
	var gradient []float64
	if w.Kernel.Duration > 0 {
		gradient = w.force
		w.Phi.Differentiate(gradient, &w.Y)
	}
	u.window.Add(w.Y.Data, gradient, w.work)
}

// install makes a fit the walker's one component. That of a symmetric target
// describes only the mode on its mean's side.
func (w *Walker) install(fit adapt.Fit) {
	component := Component{Fit: fit, Anchor: fit.Mean, Fold: Symmetry{Whole: w.Symmetric && len(fit.Mean) > 0, From: len(w.Scalars)}}
	component.ref = w.NewReference(fit.Mean, fit.T, fit.Inverse())
	w.mixture = NewMixture(w.Space, []Component{component}, Symmetry{})
	w.choose(0)
	w.X.Data = w.X.Data[:len(w.Y.Data)]
}

// Transfer saves or loads the walker, apart from its count of steps, and what
// the warm-up has gathered.
func (u *Warmup) Transfer(f *binfile.Codec) {
	w, fit := u.walker, u.walker.component.Fit
	w.transfer(f)
	fit.Transfer(f)
	switch k := len(fit.Mean); {
	case k > w.Kernel.Room || len(fit.T) != k*k || len(w.X.Data) != w.Width+k:
		f.Fail(ErrInconsistent)
	case f.Reading():
		w.install(fit)
	}
	u.window.Transfer(f)
}
