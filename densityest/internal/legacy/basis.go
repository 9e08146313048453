package legacy

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/internal/simd"
)

const (
	minDim = 16
	maxDim = 256

	maxCosines    = 4096
	spectrumCells = 2 * maxCosines

	// A cosine earns its place if its squared coefficient is this many times the noise.
	cosineCost = 3
	// The dimension is too small if the cosines left out earn this much beyond their cost.
	tolerableLoss = 25
	// An even axis is kept if the data need no more cosines than this on it, and
	// their middle half fills at least this share of it.
	maxEvenNeed = 20
	minEvenBulk = 0.125
)

// rootHistogram returns the cosine coefficients of the square root of a
// histogram whose edges are edge(j/cells), and how many cells hold data.
func rootHistogram(sorted []float64, cells int, edge func(t float64) float64) (coefficients []float64, occupied int) {
	roots, rest := make([]float64, cells), sorted
	for j := range roots {
		count := len(rest)
		if j < cells-1 {
			count, _ = slices.BinarySearch(rest, edge(float64(j+1)/float64(cells)))
		}
		roots[j], rest = math.Sqrt(float64(count)/float64(len(sorted))/float64(cells)), rest[count:]
		occupied += min(count, 1)
	}
	line.Basis{Dim: cells}.Transform(cells).Project(roots, roots)
	return roots, occupied
}

// A spectrum holds the squared cosine coefficients of the data's root histogram,
// in units of their noise, as far as the rounding of the data resolves them.
type spectrum []float64

func newSpectrum(sorted []float64, a asinhAxis, resolution float64) spectrum {
	c, occupied := rootHistogram(sorted, spectrumCells, a.Value)
	// The noise variance is 1/(4n) if every cell is well filled, and less if not,
	// so it is measured on the upper half. A spike would inflate that, but the
	// roots of the counts have a variance of ¼ to 1 for each occupied cell.
	upper := c[spectrumCells/2:]
	most := float64(occupied) / float64(len(sorted)) / spectrumCells
	noise := max(most/4, min(most, simd.Dot(upper, upper)/float64(len(upper))))
	simd.Mul(c, 1/noise, c, c)
	return c[:int(max(2, min(maxCosines, 1/(resolution*a.Slope(a.centre)))))]
}

// need returns the number of cosines, at least from, that describes the data
// best for its cost, and how much better that is than from.
func (s spectrum) need(from int) (dim int, gain float64) {
	dim = from
	for k, sum := from, 0.0; k < len(s); k++ {
		if sum += s[k] - cosineCost; sum > gain {
			dim, gain = k+1, sum
		}
	}
	return dim, gain
}

// chooseBasis sets the axis, and the dimension if it is not given.
func (m *model) chooseBasis(sorted []float64, domain [2]float64, resolution float64) {
	m.axis = asinhAxis{domain: domain}
	best := newSpectrum(sorted, m.axis, resolution)
	need, _ := best.need(1)
	bulk := (rounding.Quantile(sorted, 0.75) - rounding.Quantile(sorted, 0.25)) / m.axis.length()
	if need > maxEvenNeed || bulk < minEvenBulk {
		// need is noisy, so a stretch must win clearly, by a share and by a few cosines.
		const slack = 4
		toBeat := 0.7 * float64(need+slack)
		for _, a := range stretches(sorted, domain) {
			s := newSpectrum(sorted, a, resolution)
			if n, _ := s.need(1); float64(n+slack) < toBeat {
				m.axis, best, need, toBeat = a, s, n, 0.8*float64(n+slack)
			}
		}
	}
	if m.axis.width > 0 {
		m.notes = append(m.notes, fmt.Sprintf("the data have a long tail or a sharp peak, so the cosines lie on a stretched axis: even within %.3g of %.6g, and logarithmic beyond",
			m.axis.width, m.axis.centre))
	}
	if m.dim == 0 {
		// The margin lets the prior do the smoothing, and the bands allow for detail that the noise hides.
		m.dim = max(minDim, min(2*need+4, len(best), maxDim))
	}
	if wanted, loss := best.need(m.dim); loss > tolerableLoss {
		m.wanted = wanted
	}
}

// stretches returns the axes worth trying, with widths that take in less and
// less of the data. Those about the median come last, as they favour a peak there.
func stretches(sorted []float64, domain [2]float64) []asinhAxis {
	at := func(p float64) float64 { return rounding.Quantile(sorted, p) }
	var ends, middle []asinhAxis
	for _, share := range []float64{0.9, 0.5, 0.15, 0.03, 0.003} {
		if share < 0.5 && share*float64(len(sorted)) < 3 {
			break // the width would rest on too few data
		}
		ends = append(ends, stretched(domain, domain[0], at(share)-domain[0]), stretched(domain, domain[1], domain[1]-at(1-share)))
		middle = append(middle, stretched(domain, at(0.5), (at(0.5+share/2)-at(0.5-share/2))/2))
	}
	return slices.DeleteFunc(append(ends, middle...), func(a asinhAxis) bool {
		return !(a.width > 1e-10*math.Abs(a.centre) && a.span < math.Inf(1))
	})
}
