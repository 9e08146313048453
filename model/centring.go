package model

import (
	"math"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/graph"
)

// A hierarchy β = μ + σ·z is easy to sample while the data say little of β. Where they
// say much, σ·z is pinned, and σ and z lie on a thin, curved ridge. So the sampler is given
// the u of z = mean + sd·u, where those are z's given μ and σ if the likelihood of each βᵢ
// were exp(pullᵢ·βᵢ − precisionᵢ·βᵢ²/2) (Kleppe 2019). That is non-centred where the data are
// weak and centred where they are strong. A term keeps the posterior exact for any values.

// A centring is that stand-in for the likelihood. One without a precision changes nothing.
type centring struct {
	precision, pull []float64
	axes            []float64 // by columns, along which those are; empty for the entries themselves
}

// centrings has one for each of a model's hierarchies, or none.
type centrings []centring

func (list *centrings) transfer(f *binfile.Codec) {
	binfile.Each(f, (*[]centring)(list), func(c *centring, f *binfile.Codec) { f.Floats(&c.precision, &c.pull, &c.axes) })
}

func (list centrings) marshal() []byte {
	if len(list) == 0 {
		return nil
	}
	return binfile.Marshal(list.transfer)
}

// unmarshal reports whether a checkpoint's bytes are centrings that fit the hierarchies.
func (list *centrings) unmarshal(saved []byte, hierarchies []hierarchy) bool {
	if len(saved) == 0 {
		return true
	}
	ok := binfile.Unmarshal(saved, list.transfer) == nil && len(*list) == len(hierarchies)
	for i := 0; ok && i < len(hierarchies); i++ {
		c, n := (*list)[i], hierarchies[i].coordinates()
		ok = len(c.precision) == 0 || len(c.precision) == n && len(c.pull) == n && (len(c.axes) == 0 || len(c.axes) == n*n)
	}
	return ok
}

// moments returns the μ and σ of a hierarchy, each a scalar or one column.
func (s *scope) moments(h hierarchy) (mu, sigma *graph.Node) {
	return graph.Concat(s.node(h.mu)), graph.Concat(s.node(h.sigma))
}

func column(values []float64) *graph.Node { return graph.Known(len(values), 1, values) }

// centre takes the hierarchy's coordinates in the scope for u, and binds z in their place. It returns the term.
func (s *scope) centre(v hierarchy, c centring) *graph.Node {
	z, n := v.value.unknown.z, len(c.precision)
	if n == 0 {
		return graph.Number(0)
	}
	mu, sigma := s.moments(v)
	u, precision, axes := graph.Concat(s.bound[z]), column(c.precision), (*graph.Node)(nil)
	if len(c.axes) > 0 {
		axes = graph.Known(n, n, c.axes)
		if mu.Len() == 1 {
			mu = graph.Mul(graph.RowSums(graph.Transpose(axes)), mu)
		} else {
			mu = graph.Times(graph.Transpose(axes), mu)
		}
	}
	gain := graph.Mul(graph.Square(sigma), precision)
	variance := graph.Div(graph.Number(1), graph.Affine(gain, 1, 1))
	mean := graph.Mul(graph.Mul(graph.Sub(column(c.pull), graph.Mul(precision, mu)), sigma), variance)
	standard := graph.Add(mean, graph.Mul(u, graph.Pow(variance, 0.5)))
	term := graph.Affine(graph.Sub(graph.Square(u), graph.Add(graph.Square(standard), graph.Log1p(gain))), 0.5, 0)
	if axes != nil {
		standard = graph.Times(axes, standard)
	}
	s.bound[z] = graph.Span(standard, 0, z.node.Rows, z.node.Cols)
	return term
}

// aim sets the pull so that u = 0 gives β, given along the axes like μ. A pull far beyond
// what the precision explains is an error of the search, and would mislead at a large σ.
func (c *centring) aim(beta, mu []float64, sigma func(i int) float64) {
	const farthest = 30 // deviations
	c.pull = make([]float64, len(beta))
	for i, p := range c.precision {
		variance := sigma(i) * sigma(i)
		limit := farthest * math.Sqrt(p*(1+p*variance))
		c.pull[i] = p*mu[i] + max(-limit, min(limit, (beta[i]-mu[i])*(p+1/variance)))
	}
}

// logDet returns that of z's precision under the stand-in.
func (c centring) logDet(sigma []float64) (sum float64) {
	for i, p := range c.precision {
		s := sigma[min(i, len(sigma)-1)]
		sum += math.Log1p(s * s * p)
	}
	return sum
}
