package explore

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/search"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// leash keeps a candidate's walkers from its rivals' ground. One that wandered off
// by luck would leave its mode without a component.
//
// A candidate at a peak that is search.Firm, or one of few, stays nearer to it than to other
// such peaks. Candidates that descend to one peak from different levels, as a narrow
// mode and a broad one about it do, each stay on their side of the middle level.
func (e *Explorer) leash(t *candidate) func(*space.Point) bool {
	var own, rivals [][]float64
	floor, ceiling := math.Inf(-1), math.Inf(1)
	for i := range e.survey.candidates {
		u := &e.survey.candidates[i]
		switch middle := (t.potential.mean + u.potential.mean) / 2; {
		case u.id == t.id || !e.kin(t, u) || alike(t, u):
		case u.potential.mean < middle:
			floor = max(floor, middle)
		case u.potential.mean > middle:
			ceiling = min(ceiling, middle)
		}
	}
	for i, p := range e.survey.peaks {
		switch {
		case p.Hits < search.Firm && len(e.survey.peaks) > waveSize || t.strays:
		case e.survey.owners[i] == t.id:
			own = append(own, p.Z)
		case slices.ContainsFunc(e.survey.candidates, func(u candidate) bool { return u.id == e.survey.owners[i] }):
			rivals = append(rivals, p.Z)
		}
	}
	nearest := func(z []float64, ps [][]float64) float64 {
		best := math.Inf(-1)
		for _, p := range ps {
			best = max(best, e.Nearness(z, p))
		}
		return best
	}
	z := numeric.Scratch(e.Dim())
	return func(p *space.Point) bool {
		e.Normalise(z, p)
		return floor <= p.Phi && p.Phi <= ceiling && (len(own) == 0 || len(rivals) == 0 || nearest(z, own) >= nearest(z, rivals))
	}
}

// kin reports whether one of two candidates came from the chains' starts, and
// descends to a peak of the other's.
func (e *Explorer) kin(t, u *candidate) bool {
	descends := func(t, u *candidate) bool {
		return t.strays && t.peak >= 0 && (t.peak == u.peak || e.survey.owners[t.peak] == u.id)
	}
	return descends(t, u) || descends(u, t)
}

// alike reports whether two candidates were at about the same level in their last round: the
// bulk of the narrower one's potential comes within a ridge of the other's first deviation.
func alike(t, u *candidate) bool {
	const bulk = 3 // deviations
	a, b := t.potential, u.potential
	return math.Abs(a.mean-b.mean) <= search.Ridge+bulk*min(a.sd(), b.sd())+max(a.sd(), b.sd())
}

// mingled reports whether t's walkers have come to centre where u's do, which
// also holds on a curved ridge that no Gaussian fits. The squared distance is a
// product over the two halves of the round, so that their noise cancels.
func (e *Explorer) mingled(t, u *candidate) bool {
	const near = 2 // squared deviations, half of those at which two equal Gaussians part into two humps
	if t.age < fitted || u.age < youth || t.component.Fold.LogOrder() != u.component.Fold.LogOrder() {
		return false
	}
	var gaps [2][]float64
	for half := range gaps {
		gaps[half] = slices.Clone(t.centres[half])
		u.component.Fold.Align(gaps[half], u.centres[half], e.Lambda)
		simd.Combine(gaps[half], 1, gaps[half], -1, u.centres[half])
	}
	return u.component.Reference(e.Space).Metric(gaps[0], gaps[1]) < near
}
