package identity

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc"
)

// A Witness watches the functions of a run, so that it can say what they are.
type Witness struct {
	// Target and Settings are those to run. They differ only in being watched.
	Target   sphmc.Target
	Settings sphmc.Settings

	functions []function
	surface   *sample // for a prior that is given as a function
}

// A function is one of the user's, with a checksum for its value if that is a vector.
type function struct {
	eval   func(arg []float64) float64
	vector bool
	domain domain
	seen   *sample
}

// A Fact is the value of a function at an argument.
type Fact struct {
	function int
	arg      []float64
	value    float64
}

// Transfer saves or loads the fact.
func (f *Fact) Transfer(c *binfile.Codec) {
	c.Int(&f.function)
	c.Floats(&f.arg)
	c.Float(&f.value)
}

const (
	factNumbers  = 1 << 20                // in the arguments of all facts
	confirmTime  = 250 * time.Millisecond // for all facts
	searchFactor = 3                      // times that, to find the jumps
)

// Watch returns a witness of a run whose arguments have passed [sphmc.Check].
func Watch(target sphmc.Target, settings sphmc.Settings) *Witness {
	w := &Witness{Target: target, Settings: settings}
	state, mapped := domainsOf(target)
	follow := func(d domain, vector bool, eval func([]float64) float64) *sample {
		seen := newSample(factNumbers / (2 + len(settings.Observe)))
		w.functions = append(w.functions, function{eval, vector, d, seen})
		return seen
	}

	potential, gradient := target.Potential, target.Gradient
	if target.PerChain != nil {
		potential, gradient = target.PerChain()
	}
	var values, gradients *sample
	if potential != nil {
		values = follow(mapped, false, potential)
	}
	if gradient != nil {
		gradients = follow(mapped, true, func(u []float64) float64 {
			grad := make([]float64, len(u))
			gradient(grad, u)
			return checksum(grad)
		})
	}
	w.Target.Potential, w.Target.Gradient = values.scalar(target.Potential), gradients.gradient(target.Gradient)
	if target.PerChain != nil {
		w.Target.PerChain = func() (func([]float64) float64, func(_, _ []float64)) {
			potential, gradient := target.PerChain()
			return values.scalar(potential), gradients.gradient(gradient)
		}
	}
	if settings.LogLikelihood {
		seen := follow(mapped, true, func(u []float64) float64 { return checksum(target.Pointwise(u)) })
		w.Target.Pointwise = func(u []float64) []float64 {
			seen.add(u, math.NaN())
			return target.Pointwise(u)
		}
	}
	w.Settings.Observe = slices.Clone(settings.Observe)
	for i, o := range settings.Observe {
		d := state
		if o.Mapped {
			d = mapped
		}
		w.Settings.Observe[i].Func = follow(d, false, o.Func).scalar(o.Func)
	}
	if prior, ok := target.Prior.(*sphmc.SurfaceDensity); ok {
		w.surface = follow(domain{unit: true}, false, prior.LogDensity)
	}
	return w
}

func (s *sample) scalar(f func([]float64) float64) func([]float64) float64 {
	if f == nil {
		return nil
	}
	return func(arg []float64) float64 {
		v := f(arg)
		s.add(arg, v)
		return v
	}
}

func (s *sample) gradient(f func(grad, u []float64)) func(grad, u []float64) {
	if f == nil {
		return nil
	}
	return func(grad, u []float64) {
		s.add(u, math.NaN())
		f(grad, u)
	}
}

func checksum(values []float64) float64 {
	h := uint64(1)
	for _, v := range values {
		h = mix(h, v)
	}
	return float64(h >> 11)
}

// at returns NaN for a panic: some arguments are ones that no chain would give.
func (f function) at(arg []float64) (v float64) {
	defer func() {
		if recover() != nil {
			v = math.NaN()
		}
	}()
	return f.eval(slices.Clone(arg))
}

func same(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }

// Confirms reports whether every fact holds to the last bit. If so, the witness
// takes their arguments as seen, so that a resumed run forgets none.
func (w *Witness) Confirms(facts []Fact) bool {
	for _, fact := range facts {
		if fact.function < 0 || fact.function >= len(w.functions) || len(fact.arg) == 0 || !same(w.functions[fact.function].at(fact.arg), fact.value) {
			return false
		}
	}
	for _, fact := range facts {
		w.functions[fact.function].seen.add(fact.arg, fact.value)
	}
	return true
}

// Testify returns as many facts as can be confirmed quickly: on either side of
// the jumps that it finds, and at the arguments seen so far. The states are the
// run's, if it has any yet.
func (w *Witness) Testify(states [][]float64) (facts []Fact) {
	if w.surface != nil { // a prior cannot be watched
		rng := rand.New(rand.NewPCG(0, 0))
		for range 64 {
			w.surface.add(direction(w.Target.Prior.Dim(), rng), math.NaN())
		}
		for _, x := range states {
			w.surface.add(x, math.NaN())
		}
	}
	lists := make([][]Fact, len(w.functions))
	longest := 0
	for i, f := range w.functions {
		args := f.seen.arguments()
		if len(args) == 0 {
			continue
		}
		calls := max(2, int(confirmTime/time.Duration(len(w.functions))/f.cost(args)))
		room := min(calls, max(minChosen, 2*f.seen.numbers/len(args[0])))
		if !f.vector {
			search := searchFactor * calls
			if states != nil { // a finished run has paid far more than this, and is in no hurry
				search = max(search, 4*bisections)
			}
			args = append(f.jumps(args, search, max(2, room/2)), args...)
		}
		for _, arg := range args[:min(len(args), room)] {
			lists[i] = append(lists[i], Fact{i, arg, f.at(arg)})
		}
		longest = max(longest, len(lists[i]))
	}
	for k := range longest { // in turns, so that any function that has changed shows early
		for _, list := range lists {
			if k < len(list) {
				facts = append(facts, list[k])
			}
		}
	}
	return facts
}

// cost returns the least time of a few calls, which a busy machine does not
// raise. The first arguments are the extremes, where a function may return early.
func (f function) cost(args [][]float64) time.Duration {
	var times []time.Duration
	for _, arg := range args[max(0, len(args)-3):] {
		start := time.Now()
		if v := f.at(arg); !math.IsInf(v, 0) {
			times = append(times, time.Since(start))
		}
	}
	if len(times) == 0 {
		return time.Millisecond
	}
	return max(slices.Min(times), 100*time.Nanosecond)
}
