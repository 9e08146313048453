package targets

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

// offset adds a constant to Φ.
func offset(c Case, constant float64) Case {
	potential := c.Target.Potential
	c.Target.Potential = func(u []float64) float64 { return potential(u) + constant }
	c.LogZ -= constant
	return c
}

// inUnits multiplies x by unit, in a case without a Map whose prior is N(0, diag(variances)).
func inUnits(c Case, variances []float64, unit float64) Case {
	d := len(variances)
	back := make([][]float64, d)
	for i := range back {
		back[i] = scaled(1/unit, axis(d, i))
	}
	c.Target.Prior, c.Target.Map = must(sphmc.NewDiagonalGaussian(scaled(unit*unit, variances))), fromRows(back...)
	c.Observe, c.Peaks = slices.Clone(c.Observe), nil
	for i := range c.Observe {
		c.Observe[i].Mapped = true
	}
	return c
}

// farScalar has a parameter θ ~ N(0, 1) beside a direction. The likelihood is flat but for a
// bump in θ of some width, which lies far out in the prior and holds a share of the mass.
// Within it, x is von Mises–Fisher about e₁.
func farScalar(d int, at, width, share float64) Case {
	const kappa = 5
	variance := 1 + width*width
	logHeight := math.Log(share/(1-share)) + at*at/(2*variance) + math.Log(math.Sqrt(variance)/width) - logVMF(d, kappa)
	logBump := func(u []float64) float64 { return logHeight + kappa*u[0] - (u[d]-at)*(u[d]-at)/(2*width*width) }
	within := func(u []float64) float64 { return 1 / (1 + math.Exp(-logBump(u))) }
	c := Case{LogZ: -math.Log1p(-share), Target: sphmc.Target{
		Prior:     uniform(d),
		Potential: func(u []float64) float64 { return -floats.LogSumExp([]float64{0, logBump(u)}) },
		Gradient: func(grad, u []float64) {
			clear(grad)
			grad[0], grad[d] = -kappa*within(u), within(u)*(u[d]-at)/(width*width)
		},
	}}
	c.observe(coordinate(0), share*meanVMF(d, kappa))
	c.observe(sphmc.Observable{Name: "within the bump", Func: within}, share)
	c.unknown("θ", sphmc.Normal(0, 1), share*at/variance)
	return c
}
