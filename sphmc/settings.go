package sphmc

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"time"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/explore"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// NoWarmup is the [Settings.Warmup] that starts sampling at once, without tuning.
const NoWarmup = -1

// Sizes beyond these are refused before anything is allocated.
const (
	maxChains   = 1024
	maxSearch   = 1 << 24
	maxSteps    = min(1<<40, math.MaxInt>>7)
	maxRunBytes = 8 << 30 // recorded draws, kept states and noise of one run
)

// Settings control a run. The zero value is a good one.
type Settings struct {
	// Chains is the number of chains; the default is 4.
	Chains int

	// Warmup is the number of steps that each chain spends on finding the
	// posterior and tuning; the default is 20,000, or 3,000 for HMC. By default
	// Auto takes as many as the target needs. With under 200 it only samples.
	Warmup int

	// Draws is the number of steps that each chain records after warm-up; the
	// default is 50,000, or 5,000 for HMC. If it is unset, Auto takes from 250 up,
	// by what a step costs, and goes on until its verdict is reliable or cannot become so.
	Draws int

	// ESS, in place of Draws, makes any kernel go on until its verdict is
	// reliable and every quantity has this effective sample size.
	ESS int

	// MaxDraws caps a run that goes on in those ways; the default is 1,000,000
	// a chain, or 200,000 for HMC, or what fits in 2 GiB.
	MaxDraws int

	// Search is the number of descents from the prior with which Auto looks for
	// modes. The default is 600, or fewer without a gradient, with a short Warmup,
	// or for a ready-made likelihood that shows one peak.
	Search int

	// Evidence asks Auto for [Result.Evidence].
	Evidence bool

	// Seed determines the run. One build on one kind of processor repeats it
	// bit for bit, whatever the number of workers.
	Seed uint64

	// Observe lists the quantities to record and summarise. The default is the
	// first coordinates, x[1] to at most x[8].
	Observe []Observable

	// KeepEvery keeps the state of every KeepEvery-th draw in [Chain.States].
	// The default keeps none.
	KeepEvery int

	// LogLikelihood asks for [Chain.LogLikelihood], which cross-validation needs,
	// from the target's Pointwise. KeepEvery then defaults to 20.
	LogLikelihood bool

	// Workers is the number of chains that run at once; the default is one per core.
	Workers int

	// Progress is called about ten times a second, never concurrently, with
	// the number of steps done and planned over all chains, warm-up included.
	// The plan grows if the run goes on.
	Progress func(done, total int)

	// Checkpoint names a file in which the run is saved at intervals, on
	// cancellation and at its end. If the file exists, the run resumes from it,
	// to exactly the draws of an unbroken run. A larger Draws extends a
	// finished run. A checkpoint of another target, kernel, seed or layout is
	// refused and left as it is.
	Checkpoint string

	// CheckpointEvery is the time between saves; the default is 30 seconds.
	CheckpointEvery time.Duration

	// Shared divides the run among all processes that make the same call with
	// the same Checkpoint, such as the tasks of a job array. They may come and go
	// at any time. Each that stays to the end gets the result of an unshared
	// run; one that is not needed gets [ErrSpare]. Until then the saves are in
	// the folder Checkpoint+".shared", and a call without Shared joins in too.
	Shared bool
}

// resolve checks s and fills in its defaults, but for the length. Warmup becomes a plain count.
func (s Settings) resolve(m *model, p plan) (Settings, error) {
	for _, field := range []struct {
		name          string
		value, lo, hi int
	}{
		{"Chains", s.Chains, 0, maxChains},
		{"Warmup", s.Warmup, NoWarmup, maxSteps},
		{"Draws", s.Draws, 0, maxSteps},
		{"ESS", s.ESS, 0, maxSteps},
		{"MaxDraws", s.MaxDraws, 0, maxSteps},
		{"Search", s.Search, 0, maxSearch},
		{"KeepEvery", s.KeepEvery, 0, maxSteps},
		{"Workers", s.Workers, 0, maxSteps},
	} {
		if field.value < field.lo {
			return s, &SettingError{field.name, fmt.Sprintf("is %d, and cannot be negative", field.value)}
		}
		if field.value > field.hi {
			return s, &SettingError{field.name, fmt.Sprintf("is %d, over the limit of %d", field.value, field.hi)}
		}
	}
	if s.CheckpointEvery < 0 {
		return s, &SettingError{"CheckpointEvery", fmt.Sprintf("is %v, and cannot be negative", s.CheckpointEvery)}
	}
	needsAuto := fmt.Sprintf("needs the sampler auto, with a warm-up of at least %d steps", walk.MinInformedWarmup)
	switch {
	case s.Draws > 0 && (s.ESS > 0 || s.MaxDraws > 0):
		return s, &SettingError{"Draws", "fixes the length of the run, so it cannot go with ESS or MaxDraws"}
	case s.Shared && s.Checkpoint == "":
		return s, &SettingError{"Shared", "needs a Checkpoint, on a file system that all the processes see"}
	case s.LogLikelihood && m.target.Pointwise == nil && m.graph == nil:
		return s, &SettingError{"LogLikelihood", "needs a target with Pointwise"}
	case m.graph != nil && len(s.Observe) > 0:
		return s, &SettingError{"Observe", "cannot be used with a model; name the quantity there, with Derived"}
	case !p.explores && s.Search > 0:
		return s, &SettingError{"Search", needsAuto}
	case !p.explores && s.Evidence:
		return s, &SettingError{"Evidence", needsAuto}
	}
	warmup := explore.NominalSlice
	if p.long {
		warmup = explore.NominalHMC
	}
	s.Chains = cmp.Or(s.Chains, 4)
	s.Warmup = max(0, cmp.Or(s.Warmup, warmup))
	s.Workers = cmp.Or(s.Workers, runtime.GOMAXPROCS(0))
	s.CheckpointEvery = cmp.Or(s.CheckpointEvery, 30*time.Second)
	s.Observe = m.observables(s.Observe)
	if s.LogLikelihood && s.KeepEvery == 0 {
		s.KeepEvery = min(cmp.Or(s.Draws, maxSteps), 20)
	}
	return s, cmp.Or(checkObservables(s.Observe, m), s.checkMemory(m, (&run{model: m}).newLength(s, p.long).first))
}

const defaultCoordinates = 8

// observables returns all that a run records, given those that were asked for.
// Those of a graph have no Func.
func (m *model) observables(list []Observable) []Observable {
	if m.graph != nil {
		for _, v := range m.graph.Variables {
			for i := range v.Len() {
				list = append(list, Observable{Name: v.Entry(i), Period: m.graph.Periods[len(list)]})
			}
		}
		return list
	}
	if len(list) == 0 {
		list = coordinates(min(m.Cov.Dim(), defaultCoordinates))
	}
	for i, p := range m.target.Parameters {
		list = append(slices.Clip(list), Observable{Name: p.Name, Period: p.Period, Func: func(x []float64) float64 { return x[m.Cov.Dim()+i] }})
	}
	return list
}

func coordinates(n int) []Observable {
	observe := make([]Observable, n)
	for i := range observe {
		observe[i] = Observable{Name: "x[" + strconv.Itoa(i+1) + "]", Func: func(x []float64) float64 { return x[i] }}
	}
	return observe
}

func checkObservables(observe []Observable, m *model) error {
	seen := make(map[string]bool, len(observe))
	for i, o := range observe {
		switch {
		case o.Name == "":
			return fmt.Errorf("sphmc: the observable at index %d has no Name", i)
		case seen[o.Name]:
			return fmt.Errorf("sphmc: two observables or parameters are named %q", o.Name)
		case !(o.Period == 0 || isPositive(o.Period)):
			return fmt.Errorf("sphmc: the Period of %q is %v, and must be positive and finite, or 0 for none", o.Name, o.Period)
		case o.Func == nil && m.graph == nil:
			return fmt.Errorf("sphmc: observable %q has no Func", o.Name)
		case o.Mapped && m.target.Map == nil:
			return fmt.Errorf("sphmc: observable %q is Mapped, but the target has no Map", o.Name)
		}
		seen[o.Name] = true
	}
	return nil
}

// kept returns the number of states that a chain keeps of so many draws.
func (s Settings) kept(draws int) int {
	if s.KeepEvery == 0 {
		return 0
	}
	return draws / s.KeepEvery
}

// bytesPerDraw returns what a draw of one chain takes.
func (s Settings) bytesPerDraw(m *model) float64 {
	const statistics = 12
	bytes := float64(8*len(s.Observe) + statistics)
	if s.KeepEvery > 0 {
		bytes += float64(8*m.Dim()+24) / float64(s.KeepEvery)
	}
	return bytes
}

func (s Settings) checkMemory(m *model, draws int) error {
	perChain := float64(draws)*s.bytesPerDraw(m) + float64(8*simd.Batch*m.Width)
	if bytes := perChain * float64(s.Chains); bytes > maxRunBytes {
		return fmt.Errorf("sphmc: the run needs %.3g GiB for its draws and kept states, over the limit of %d GiB; use fewer chains or draws, or keep fewer states",
			bytes/(1<<30), maxRunBytes>>30)
	}
	return nil
}
