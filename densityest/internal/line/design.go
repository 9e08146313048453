package line

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/densityest/internal/mixture"
	"github.com/spheremc/spheremc/densityest/internal/rounding"
)

const (
	minAutoDim = 24
	maxAutoDim = 384
)

// A design is what the pilot and the data say of g, in a basis that is larger
// than any model will need.
type design struct {
	Basis
	n        float64
	root     []float64   // the pilot's g at the nodes
	centre   []float64   // its coefficients
	fitted   [][]float64 // V, where VVᵀ averages the projections on the directions in which each mixture was fitted
	residual residual
	variance []float64 // of the coefficients about the pilot's, in units of their noise
}

func newDesign(s *rounding.Sample, p mixture.Pilot, a Axis, b Basis) *design {
	nodes := PowerOfTwo(4 * b.Dim)
	t, at := b.Transform(nodes), make([]float64, nodes)
	slopes := make([]float64, nodes)
	for j := range at {
		at[j] = a.Value((float64(j) + 0.5) / float64(nodes))
		slopes[j] = a.Slope(at[j])
	}
	d := &design{Basis: b, n: s.N, root: make([]float64, nodes)}
	fitted := make([]float64, b.Dim)
	for _, c := range p {
		root, tangents := c.Roots(at, slopes)
		for j, g := range root {
			d.root[j] += c.Share * g * g
		}
		for _, v := range orthonormal(t, root, tangents) {
			floats.Scale(math.Sqrt(c.Share), v)
			d.fitted = append(d.fitted, v)
			for k := range v {
				fitted[k] += v[k] * v[k]
			}
		}
	}
	for j, square := range d.root {
		d.root[j] = math.Sqrt(square)
	}
	floats.Scale(math.Sqrt(float64(nodes))/floats.Norm(d.root, 2), d.root)
	d.centre = t.coefficients(d.root)
	d.residual = newResidual(t, newLikelihood(s, a, nodes), d.root, fitted, s.N)
	d.variance = d.residual.variances()
	return d
}

// orthonormal returns the coefficients of a basis of the tangents' span, less the root.
func orthonormal(t *Transform, root []float64, tangents [][]float64) [][]float64 {
	var found [][]float64
	for _, f := range append([][]float64{root}, tangents...) {
		v := t.coefficients(f)
		size := floats.Norm(v, 2)
		for _, u := range found {
			floats.AddScaled(v, -floats.Dot(u, v), u)
		}
		if rest := floats.Norm(v, 2); rest > 1e-4*size {
			floats.Scale(1/rest, v)
			found = append(found, v)
		}
	}
	return found[min(1, len(found)):]
}

// lost returns the squared error, in units of the noise, of stopping at so many coefficients.
func (d *design) lost(dim int) (sum float64) {
	for k := dim; k < d.Dim; k++ {
		// The posterior mean departs from the pilot by this much.
		shift := d.residual.z[k] * d.variance[k] / (1 + d.variance[k]) * d.residual.visible[k]
		sum += 4*d.n*d.centre[k]*d.centre[k] + shift*shift
	}
	return sum
}

// chooseDim returns the least that loses nothing which the data could show.
func (d *design) chooseDim() int {
	const lossPerCosine, leastVariance = 0.01, 0.05
	dim := minAutoDim
	for dim < maxAutoDim && (d.lost(dim) > lossPerCosine*float64(dim) || d.variance[dim]*d.residual.visible[dim] > leastVariance) {
		dim += 8 * (1 + dim/64)
	}
	if d.Periodic {
		return min(dim, maxAutoDim) + 1 // a cosine for every sine
	}
	return min(dim, maxAutoDim)
}
