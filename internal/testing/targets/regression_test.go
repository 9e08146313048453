package targets

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// The large regressions are weighed on the plane tangent at the direction that made
// their data, times the standard normals of the robust one's b and log s.
func TestRegressionTruths(t *testing.T) {
	for _, name := range []string{"robust-20", "tall-logistic-20"} {
		t.Run(name, func(t *testing.T) {
			c, rng := Get(name), seeded(uint64(*effort))
			if c.Target.PerChain != nil {
				c.Target.Potential, _ = c.Target.PerChain()
			}
			d, scalars, e := c.Target.Prior.Dim(), len(c.Target.Parameters), newEvaluator(c.Target)
			chart, prior := gnomonic{basis: frame(d, rng, c.Peaks[0])}, priorOf(c)
			unknowns := func(v []float64) []float64 {
				if scalars == 0 {
					return chart.point(v)
				}
				return append(chart.point(v), v[d-1], math.Exp(v[d]))
			}
			energy := func(v []float64) float64 {
				x := unknowns(v)
				phi := e.Potential(slices.Concat(e.image(x[:d]), x[d:])) - prior.LogDensity(x[:d]) - normal{1, 1}[:scalars].LogDensity(v[d-1:])
				return phi + float64(d)/2*math.Log1p(floats.Dot(v[:d-1], v[:d-1]))
			}
			q := newStudent(energy, newton(energy, append(make([]float64, d-1), []float64{0.5, -0.4}[:scalars]...)))
			for i, p := range c.Target.Parameters {
				o := coordinate(d + i)
				o.Name = p.Name
				c.Observe = append(c.Observe, o)
			}
			got, draws := newTally(), 1000**effort
			for range draws {
				v := q.Rand(rng)
				got.add(&c, -energy(v)-q.LogDensity(v), unknowns(v), nil)
			}
			compare(t, c, got, draws)
		})
	}
}

// newton returns the minimum of f near v, by steps with the Hessian at v.
func newton(f func([]float64) float64, v []float64) []float64 {
	const steps, h = 6, 1e-5
	unroot, n := newStudent(f, v).unroot, len(v)
	for range steps {
		g, white := make([]float64, n), make([]float64, n)
		for i := range g {
			g[i] = (f(floats.AddScaledTo(white, v, h, axis(n, i))) - f(floats.AddScaledTo(white, v, -h, axis(n, i)))) / (2 * h)
		}
		unroot.MulTransVec(white, g)
		unroot.MulVec(g, white)
		floats.Sub(v, g)
	}
	return v
}
