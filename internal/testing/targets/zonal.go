package targets

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"
)

// A marginal is a quadrature rule for the posterior of one number.
type marginal struct {
	nodes, weights []float64 // the weights add up to 1
	logZ           float64
}

func newMarginal(nodes, logWeights []float64) marginal {
	m := marginal{nodes: nodes, logZ: floats.LogSumExp(logWeights)}
	for _, w := range logWeights {
		m.weights = append(m.weights, math.Exp(w-m.logZ))
	}
	return m
}

func (m marginal) mean(f func(t float64) float64) (sum float64) {
	for i, t := range m.nodes {
		sum += m.weights[i] * f(t)
	}
	return sum
}

func (m marginal) moment(power float64) float64 {
	return m.mean(func(t float64) float64 { return math.Pow(t, power) })
}

// zonal returns the posterior of t = μᵀx for a potential φ(t) and the uniform
// prior, under which θ = arccos t has density ∝ sinᵈ⁻²θ. It uses Gauss–Legendre
// panels of at most 0.001 in θ, which also end at each t where an integrand jumps.
func zonal(d int, phi func(t float64) float64, jumps ...float64) marginal {
	edges := floats.Span(make([]float64, 3200), 0, math.Pi)
	for _, t := range jumps {
		edges = append(edges, math.Acos(t))
	}
	slices.Sort(edges)
	var at, weight [6]float64
	quad.Legendre{}.FixedLocations(at[:], weight[:], 0, 1)
	var nodes, logWeights []float64
	logNorm := logArea(d-1) - logArea(d)
	for i, from := range edges[:len(edges)-1] {
		width := edges[i+1] - from
		for k := range at {
			sin, t := math.Sincos(from + width*at[k])
			nodes = append(nodes, t)
			logWeights = append(logWeights, logNorm+math.Log(width*weight[k])+float64(d-2)*math.Log(sin)-phi(t))
		}
	}
	return newMarginal(nodes, logWeights)
}
