package identity

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

// A domain is that of a function's argument: a vector, and then the parameters.
type domain struct {
	unit       bool // the vector is on the sphere
	parameters []sphmc.Parameter
}

// domainsOf returns that of the state, and that of its image under the map.
func domainsOf(t sphmc.Target) (state, mapped domain) {
	_, ambient := t.Prior.(*sphmc.Gaussian)
	return domain{!ambient, t.Parameters}, domain{!ambient && t.Map == nil, t.Parameters}
}

// along returns a + t·(b − a), brought into the domain.
func (d domain) along(a, b []float64, t float64) []float64 {
	p := make([]float64, len(a))
	for i := range p {
		p[i] = a[i] + t*(b[i]-a[i])
	}
	n := len(p) - len(d.parameters)
	if d.unit {
		floats.Scale(1/floats.Norm(p[:n], 2), p[:n])
	}
	for i, parameter := range d.parameters {
		if lo, hi := parameter.Prior.Support(); p[n+i] <= lo || p[n+i] >= hi {
			p[n+i] = a[n+i]
		}
	}
	return p
}

// jumps returns pairs of arguments that all but coincide and have different
// values, so that a threshold cannot move at all without changing one of them. It
// looks between the arguments seen and far beyond, for a threshold that the run
// did not reach. It makes at most about so many calls.
func (f function) jumps(args [][]float64, calls, most int) (found [][]float64) {
	const lines, enough = 512, 256
	reach := [...]float64{1, 1, 4, 64}
	for i := 0; i < lines && calls >= bisections && len(found)+2 <= min(most, enough); i++ {
		// Every other line starts at an extreme, which is the way to a rare event.
		a, b := args[(i/2+2)%len(args)], args[i/2%min(2, len(args))]
		if i%2 == 1 {
			b = args[(i/2+3)%len(args)]
		}
		far := reach[i/4%len(reach)]
		pair, used := f.bisect(func(t float64) []float64 { return f.domain.along(a, b, far*t) })
		found, calls = append(found, pair...), calls-used
	}
	return found
}

const bisections = 56 // enough to exhaust a float64

// bisect follows the larger change along a path on [0, 1]. It gives up if that
// shrinks with the interval, as it does where f is continuous.
func (f function) bisect(path func(t float64) []float64) (pair [][]float64, calls int) {
	lo, hi := 0.0, 1.0
	atLo, atHi := f.at(path(lo)), f.at(path(hi))
	before := math.Inf(1)
	for calls = 2; calls < bisections; calls++ {
		now := gap(atLo, atHi)
		if now == 0 || calls%8 == 0 && calls > 8 && now < before/32 {
			return nil, calls
		} else if calls%8 == 0 {
			before = now
		}
		mid := (lo + hi) / 2
		if v := f.at(path(mid)); gap(atLo, v) >= gap(v, atHi) {
			hi, atHi = mid, v
		} else {
			lo, atLo = mid, v
		}
	}
	return [][]float64{path(lo), path(hi)}, calls
}

func gap(a, b float64) float64 {
	if same(a, b) {
		return 0
	}
	if g := math.Abs(a - b); !math.IsNaN(g) {
		return g
	}
	return math.Inf(1)
}
