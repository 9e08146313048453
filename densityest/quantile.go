package densityest

import (
	"fmt"
	"math"
	"sort"

	"github.com/spheremc/spheremc/sphmc"
)

// A Quantile is the posterior of a quantile of the density, in the data's units.
type Quantile struct {
	Mean, SD     float64
	MCSE         float64 // the Monte Carlo standard error of Mean
	Lower, Upper float64 // a 95% credible interval with equal tails

	// Reliable is false if the estimate as a whole is not, or for the further
	// reasons in Warnings.
	Reliable bool
	Warnings []string
}

// Quantile returns the posterior of the value below which the density has the
// probability p. For periodic data, that is counted from the start of the domain.
func (e *Estimate) Quantile(p float64) (Quantile, error) {
	if !(p > 0 && p < 1) {
		return Quantile{}, fmt.Errorf("densityest: a quantile's probability is %v, and must be between 0 and 1", p)
	}
	m, name := e.Model, fmt.Sprintf("quantile %v", p)
	c := m.newCumulative()
	s := summarise(e.Run, e.Reliable, sphmc.Observable{Name: name, Func: func(x []float64) float64 { return m.axis.value(c.of(x).inverse(p)) }})
	if beyond := m.sample.n * min(p, 1-p); beyond < 1 {
		s.Reliable = false
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s: it lies beyond the data, where the prior and the domain decide it; it needs at least %.0f values", name, math.Ceil(m.sample.n/beyond-1e-6)))
	}
	return Quantile{s.Mean, s.SD, s.MCSE, s.Lower, s.Upper, s.Reliable, s.Warnings}, nil
}

// A cumulative is the distribution function of g² on [0, 1], tabulated finely
// enough to be linear in between.
type cumulative struct {
	transform *transform
	sums      []float64
}

func (b basis) newCumulative() *cumulative {
	nodes := powerOfTwo(max(2048, 8*b.dim))
	return &cumulative{b.transform(nodes), make([]float64, nodes+1)}
}

// of sets the state.
func (c *cumulative) of(x []float64) *cumulative {
	size := float64(len(c.sums) - 1)
	for j, g := range c.transform.values(x) {
		c.sums[j+1] = c.sums[j] + g*g/size
	}
	return c
}

// at rises by 1 in each period, if the basis is periodic.
func (c *cumulative) at(t float64) float64 {
	if !c.transform.periodic {
		t = max(0, min(1, t))
	}
	turns := math.Floor(t)
	position := (t - turns) * float64(len(c.sums)-1)
	j := min(int(position), len(c.sums)-2)
	return turns + c.sums[j] + (position-float64(j))*(c.sums[j+1]-c.sums[j])
}

func (c *cumulative) inverse(p float64) float64 {
	j := min(sort.SearchFloat64s(c.sums[1:], p), len(c.sums)-2)
	return min(1, (float64(j)+(p-c.sums[j])/(c.sums[j+1]-c.sums[j]))/float64(len(c.sums)-1))
}
