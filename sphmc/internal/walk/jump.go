package walk

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// logWeight is the logarithm of the lifted target's density over the component's,
// at an evaluated point that has its η. Its exponential's mean under the component
// is the mass that the component covers, with the mirror images.
func (w *Walker) logWeight(p *space.Point, c *Component) float64 {
	return c.ref.LogDet + c.Fold.LogOrder() - w.Beta*p.Phi - w.Correction(p, c.ref, w.work)
}

// LogWeight returns that of the state, over the mixture.
func (w *Walker) LogWeight() float64 {
	return w.logWeight(&w.X, w.component) - math.Log(w.component.share)
}

// RayWeight is about the log-weight of the state's direction under its component.
// Unlike LogWeight, it is not at the mercy of the radius.
func (w *Walker) RayWeight() float64 {
	z := w.Z(&w.X)
	return w.component.Fold.LogOrder() - w.X.Phi + w.Affinity(z, new(space.Reference), w.wide) - w.Affinity(z, w.component.ref, w.wide)
}

// reach sets y to the point of component j with the standard coordinates xi, and
// returns its log-weight, which is −Inf if the point is not the component's.
func (w *Walker) reach(j int, xi []float64) float64 {
	c, y := &w.mixture.Components[j], &w.Y
	if w.Unstandardise(y, xi, c.ref); !c.covers(y.Data, w.Lambda) || w.cell(w.Z(y)) != j {
		return math.Inf(-1)
	}
	w.Refresh(y, c.ref)
	if w.evaluate(y); w.strays(y) {
		return math.Inf(-1)
	}
	return w.logWeight(y, c)
}

// jump proposes the point that lies in another component as x does in its own,
// z′ = mⱼ + TⱼTᵢ⁻¹(z − mᵢ), with the Metropolis correction.
func (w *Walker) jump() {
	j := w.mixture.pick(w.Rand.Float64(), func(c *Component) float64 { return c.pull })
	if j == w.At {
		return
	}
	w.Standardise(w.force, &w.X, w.component.ref)
	logRatio := w.reach(j, w.force) - w.logWeight(&w.X, w.component) + math.Log(w.component.pull/w.mixture.Components[j].pull)
	if w.Rand.Float64() < math.Exp(logRatio) {
		w.accept()
		w.At = j
	}
	w.choose(w.At)
}

// Sound draws from the mixture, and returns the log-weight, whose
// exponential has the mean Z. It leaves the state alone.
func (w *Walker) Sound(rng *rand.Rand) float64 {
	j := w.mixture.pick(rng.Float64(), func(c *Component) float64 { return c.share })
	return w.sound(j, rng) - math.Log(w.mixture.Components[j].share)
}

func (w *Walker) sound(j int, rng *rand.Rand) float64 {
	simd.Normals(w.force, [4]uint64{rng.Uint64(), rng.Uint64(), rng.Uint64(), rng.Uint64()})
	defer w.choose(w.At)
	return w.reach(j, w.force)
}

// Weigh estimates the logarithm of the mass in component j's cell, from n of its
// draws. The mass is unbiased, so its logarithm is seldom much too high.
func (w *Walker) Weigh(j, n int, rng *rand.Rand) float64 {
	logWeights := make([]float64, n)
	for i := range logWeights {
		logWeights[i] = w.sound(j, rng)
	}
	return floats.LogSumExp(logWeights) - math.Log(float64(n))
}
