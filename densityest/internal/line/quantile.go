package line

import (
	"math"
	"sort"
)

// Quantile returns, as a function of the state, the value below which the density
// has the probability p. It is for one goroutine.
func (m *Model) Quantile(p float64) func(x []float64) float64 {
	c := m.newCumulative()
	return func(x []float64) float64 { return m.Axis.Value(c.of(x).inverse(p)) }
}

// A cumulative is the distribution function of g² on [0, 1], tabulated finely
// enough to be linear in between.
type cumulative struct {
	transform *Transform
	sums      []float64
}

func (b Basis) newCumulative() *cumulative {
	nodes := PowerOfTwo(max(2048, 8*b.Dim))
	return &cumulative{b.Transform(nodes), make([]float64, nodes+1)}
}

// of sets the state.
func (c *cumulative) of(x []float64) *cumulative {
	size := float64(len(c.sums) - 1)
	for j, g := range c.transform.Values(x) {
		c.sums[j+1] = c.sums[j] + g*g/size
	}
	return c
}

// at rises by 1 in each period, if the basis is periodic.
func (c *cumulative) at(t float64) float64 {
	if !c.transform.Periodic {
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
