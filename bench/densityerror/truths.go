package main

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

type distribution interface {
	Prob(y float64) float64
	CDF(y float64) float64
	Quantile(p float64) float64
}

type part struct {
	weight float64
	distribution
}

type mixture []part

func (m mixture) Prob(y float64) (sum float64) {
	for _, p := range m {
		sum += p.weight * p.Prob(y)
	}
	return sum
}

func (m mixture) CDF(y float64) (sum float64) {
	for _, p := range m {
		sum += p.weight * p.CDF(y)
	}
	return sum
}

func (m mixture) Quantile(p float64) float64 {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, part := range m {
		lo, hi = min(lo, part.Quantile(p)), max(hi, part.Quantile(p))
	}
	for range 40 {
		if mid := (lo + hi) / 2; m.CDF(mid) < p {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo
}

// normals takes the weight, mean and standard deviation of each in turn.
func normals(numbers ...float64) (m mixture) {
	for i := 0; i < len(numbers); i += 3 {
		m = append(m, part{numbers[i], distuv.Normal{Mu: numbers[i+1], Sigma: numbers[i+2]}})
	}
	return m
}

type truth struct {
	name string
	distribution
	rounding float64 // of the data, or 0
}

// The trimodal density and the asymmetric claw are those of Marron and Wand (1992).
var truths = []truth{
	{"normal", distuv.UnitNormal, 0},
	{"two peaks", normals(0.5, 0, 0.3, 0.5, 3, 1), 0},
	{"trimodal", normals(0.45, -1.2, 0.6, 0.45, 1.2, 0.6, 0.1, 0, 0.25), 0},
	{"asymmetric claw", normals(0.5, 0, 1, 8.0/31, -1.5, 0.4, 4.0/31, -0.5, 0.2, 2.0/31, 0.5, 0.1, 1.0/31, 1.5, 0.05, 0.5/31, 2.5, 0.025), 0},
	{"rounded peaks", normals(0.3, 15, 1.5, 0.5, 40, 3, 0.2, 90, 2), 1},
	{"far clusters", normals(0.65, -20, 1, 0.3, 300, 5, 0.05, 4000, 2), 0},
	{"spike on a plain", mixture{{0.8, distuv.Uniform{Max: 100}}, {0.2, distuv.Normal{Mu: 37, Sigma: 0.05}}}, 0},
	{"uniform", distuv.Uniform{Min: 10, Max: 11}, 0},
	{"step", mixture{{0.5, distuv.Uniform{Max: 1}}, {0.5, distuv.Uniform{Max: 0.3}}}, 0},
	{"exponential", distuv.Exponential{Rate: 1}, 0},
	{"Weibull, shape 0.5", distuv.Weibull{K: 0.5, Lambda: 1}, 0},
	{"Pareto, shape 1.5", distuv.Pareto{Xm: 1, Alpha: 1.5}, 0},
	{"log-normal", distuv.LogNormal{Sigma: 1}, 0},
	{"Laplace", distuv.Laplace{Scale: 1}, 0},
	{"Student, 3 df", distuv.StudentsT{Sigma: 1, Nu: 3}, 0},
	{"Cauchy", distuv.StudentsT{Sigma: 1, Nu: 1}, 0},
}
