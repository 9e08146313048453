package pde

import (
	"errors"
	"fmt"
	"math"

	"github.com/spheremc/spheremc/sphmc"
)

func isSet(prior sphmc.ScalarPrior) bool { return prior != sphmc.ScalarPrior{} }

// media is what problems in one and in two dimensions share: the two materials,
// and the priors of the scalars that are unknown.
type media struct {
	given           [2]float64 // the levels
	noise, contrast sphmc.ScalarPrior
}

func (p *Problem) media() media { return media{p.Levels, p.NoiseFactor, p.Contrast} }

// maxLevel keeps sums of exp(−level) far from overflow.
const maxLevel = 300

func (m media) check() error {
	if !(math.Abs(m.given[0]) <= maxLevel && math.Abs(m.given[1]) <= maxLevel) {
		return fmt.Errorf("pde: the levels %v and %v are log-permeabilities, and must lie within ±%d", m.given[0], m.given[1], maxLevel)
	}
	if m.given[0] == m.given[1] && !isSet(m.contrast) {
		return fmt.Errorf("pde: both levels are %v, so the materials cannot be told apart", m.given[0])
	}
	if lo, _ := m.noise.Support(); lo < 0 {
		return errors.New("pde: the prior of the noise factor allows negative values; use one such as LogNormal")
	}
	return nil
}

// target returns the prior ACG(diag(λ)), with the parameters.
func (m media) target(eigenvalues []float64) (t sphmc.Target, err error) {
	if t.Prior, err = sphmc.NewDiagonalACG(eigenvalues); err != nil {
		return t, err
	}
	if isSet(m.noise) {
		t.Parameters = append(t.Parameters, sphmc.Parameter{Name: "noise factor", Prior: m.noise})
	}
	if isSet(m.contrast) {
		t.Parameters = append(t.Parameters, sphmc.Parameter{Name: "contrast", Prior: m.contrast})
	}
	return t, sphmc.Check(t, sphmc.Slice{}, sphmc.Settings{})
}

// levels returns those at the given values of the parameters.
func (m media) levels(parameters []float64) [2]float64 {
	if !isSet(m.contrast) {
		return m.given
	}
	middle, half := (m.given[0]+m.given[1])/2, parameters[len(parameters)-1]/2
	clamp := func(level float64) float64 { return max(-maxLevel, min(level, maxLevel)) }
	return [2]float64{clamp(middle - half), clamp(middle + half)}
}

func (m media) noiseFactor(parameters []float64) float64 {
	if !isSet(m.noise) {
		return 1
	}
	return parameters[0]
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
		r = resistancesOf(m.media.levels(u[n:]))
	}
	return u[:n], u[n:], r
}
