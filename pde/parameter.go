package pde

import (
	"math"

	"github.com/spheremc/spheremc/sphmc"
)

func isSet(prior sphmc.ScalarPrior) bool { return prior != sphmc.ScalarPrior{} }

func (p *Problem) parameters() (list []sphmc.Parameter) {
	if isSet(p.NoiseFactor) {
		list = append(list, sphmc.Parameter{Name: "noise factor", Prior: p.NoiseFactor})
	}
	if isSet(p.Contrast) {
		list = append(list, sphmc.Parameter{Name: "contrast", Prior: p.Contrast})
	}
	return list
}

// levels returns those at the given values of the parameters.
func (p *Problem) levels(parameters []float64) [2]float64 {
	if !isSet(p.Contrast) {
		return p.Levels
	}
	middle, half := (p.Levels[0]+p.Levels[1])/2, parameters[len(parameters)-1]/2
	clamp := func(level float64) float64 { return max(-maxLevel, min(level, maxLevel)) }
	return [2]float64{clamp(middle - half), clamp(middle + half)}
}

// resistances holds exp(−level) for the two materials.
type resistances [2]float64

func resistancesOf(levels [2]float64) resistances {
	return resistances{math.Exp(-levels[0]), math.Exp(-levels[1])}
}

// split takes apart the argument of the potential, or of a mapped observable.
func (m *Model) split(u []float64) (g, parameters []float64, r resistances) {
	n := len(u) - len(m.target.Parameters)
	if r = m.resistance; isSet(m.problem.Contrast) {
		r = resistancesOf(m.problem.levels(u[n:]))
	}
	return u[:n], u[n:], r
}
