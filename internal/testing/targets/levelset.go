package targets

import (
	"fmt"

	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

// A levelSet holds pressures at 0.2, 0.4, 0.6 and 0.8, with answers from 8
// million weighted prior draws. Unlike the other stored answers, their standard
// errors are not negligible beside those of a long chain.
type levelSet struct {
	pressures          [4]float64
	noise              float64
	logZ, permeability estimate
}

var levelSets = [...]levelSet{
	{[4]float64{0.33, 0.75, 1.16, 1.58}, 0.05, estimate{-5.11, 0.005}, estimate{0.558, 0.003}},
	{[4]float64{0.33, 0.75, 1.16, 1.58}, 0.03, estimate{-6.35, 0.007}, estimate{0.1996, 0.0006}},
	{[4]float64{0.41, 0.78, 1.21, 1.62}, 0.02, estimate{-6.36, 0.007}, estimate{2.72, 0.02}},
	{[4]float64{0.02, 0.04, 0.06, 0.08}, 0.02, estimate{-16.89, 0.03}, estimate{0.6437, 0.0003}},
}

// defaultProblem is the setting of `spheremc levelset`, without observations.
func defaultProblem() pde.Problem {
	p := must(pde.Paper{Dim: 100}.Problem())
	p.Observations = nil
	return p
}

func (l levelSet) build() Case {
	p := defaultProblem()
	for i, v := range l.pressures {
		p.Observations = append(p.Observations, pde.Observation{Position: float64(i+1) / 5, Value: v, Noise: l.noise})
	}
	model := must(pde.New(p))
	t := model.Target()
	c := Case{Target: sphmc.Target{Prior: t.Prior, Map: t.Map, Potential: t.Potential}} // whose log Z has no constant
	c.store([]estimate{l.logZ, l.permeability}, model.Permeability())
	return c
}

// LevelSet draws a medium from the prior of the default level-set problem, and
// observes its pressure at j/(gauges+1) for j = 1, …, gauges, with noise of the
// given standard deviation. It returns the data and the medium's effective
// permeability. The medium depends on the seed alone.
//
// It panics if gauges is negative or noise is not positive.
func LevelSet(seed uint64, gauges int, noise float64) (problem pde.Problem, permeability float64) {
	if gauges < 0 || !(noise > 0) {
		panic(fmt.Sprintf("targets: a level set cannot have %d gauges of noise %v", gauges, noise))
	}
	problem, rng := defaultProblem(), seeded(seed)
	model := must(pde.New(problem))
	prior := must(sphmc.NewDiagonalACG(problem.Basis.Eigenvalues()[:problem.Dim]))
	truth := model.Profile(prior.Rand(rng))
	for j := range gauges {
		position := float64(j+1) / float64(gauges+1)
		at := position * float64(len(truth.Pressure)-1)
		node := int(at)
		pressure := truth.Pressure[node] + (at-float64(node))*(truth.Pressure[node+1]-truth.Pressure[node])
		problem.Observations = append(problem.Observations, pde.Observation{Position: position, Value: pressure + noise*rng.NormFloat64(), Noise: noise})
	}
	return problem, model.Permeability().Func(truth.LevelSet)
}
