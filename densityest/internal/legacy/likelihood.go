package legacy

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// useExact sets Φ = −2 Σ log|g(tᵢ)|, or +Inf unless g has one sign at the data.
func (m *model) useExact() {
	basis, ones := line.Rows(m.points, m.dim), slices.Repeat([]float64{1}, len(m.points))
	floor := m.gradientFloor()
	m.target.Map = basis
	m.target.Potential = func(g []float64) float64 {
		if positive := simd.CountNonNegative(g); positive != 0 && positive != len(g) {
			return math.Inf(1)
		}
		return -2 * simd.SumLogAbs(g)
	}
	m.target.Gradient = func(grad, g []float64) { force(grad, ones, g, floor) }
	m.target.Start = m.starts(func(x []float64) float64 {
		var g mat.VecDense
		g.MulVec(basis, mat.NewVecDense(len(x), x))
		return mat.Min(&g)
	})
}

// gradientFloor is a size of g at a datum below which the posterior has almost no mass.
func (m *model) gradientFloor() float64 { return min(0.1, 0.5/math.Sqrt(float64(len(m.points)))) }

// force sets grad to the gradient −2w/g, except that a g below the floor, or of
// the wrong sign, counts as the floor. HMC is exact under any force, and this
// one turns a trajectory back from the pole instead of flinging it away.
func force(grad, weights, g []float64, floor float64) {
	sign := math.Copysign(1, simd.Dot(weights, g))
	for i, v := range g {
		if v *= sign; v < floor {
			v = floor
		}
		grad[i] = v
	}
	simd.Div(grad, -2*sign, weights, grad)
}

// bins are data shared out linearly between the midpoints of equal cells. That
// replaces ℓ = log g² by its linear interpolant, so with a spacing of h it
// changes Φ by at most n·h²·max|ℓ″|/8.
type bins struct {
	weights  []float64
	occupied []int
}

func newBins(points []float64, n int) *bins {
	b := &bins{weights: make([]float64, n)}
	for _, t := range points {
		at := max(0, min(float64(n-1), t*float64(n)-0.5)) // g is even about each end
		j := min(int(at), n-2)
		b.weights[j] += float64(j+1) - at
		b.weights[j+1] += at - float64(j)
	}
	for j, w := range b.weights {
		if w > 0 {
			b.occupied = append(b.occupied, j)
		}
	}
	return b
}

// potential returns −2 Σ wⱼ log|gⱼ|, and whether g has one sign at the data.
func (b *bins) potential(g []float64) (phi float64, oneSign bool) {
	positive := 0
	for _, j := range b.occupied {
		phi -= 2 * b.weights[j] * math.Log(math.Abs(g[j]))
		if g[j] >= 0 {
			positive++
		}
	}
	return phi, positive == 0 || positive == len(b.occupied)
}

// useBins is useExact for binned data. A fast transform takes the place of the
// Map, so a step costs O(d log d) whatever n is.
func (m *model) useBins() {
	n, floor := line.PowerOfTwo(max(1024, 16*m.dim)), m.gradientFloor()
	b := newBins(m.points, n)
	m.bins = b
	m.target.PerChain = func() (func([]float64) float64, func(_, _ []float64)) {
		t := m.transform(n)
		potential := func(x []float64) float64 {
			if phi, oneSign := b.potential(t.Values(x)); oneSign {
				return phi
			}
			return math.Inf(1)
		}
		return potential, func(grad, x []float64) {
			g := t.Values(x)
			force(g, b.weights, g, floor)
			t.Project(grad, g)
		}
	}
	m.target.Start = m.starts(func(x []float64) float64 {
		g, lowest := m.transform(n).Values(x), math.Inf(1)
		for _, j := range b.occupied {
			lowest = min(lowest, g[j])
		}
		return lowest
	})
}

// checkBinning measures how the binned potential differs from one on 16 times
// as many nodes, whose error bound is 256 times smaller. A constant difference
// is harmless. To first order, one with standard deviation s over the posterior
// moves no posterior mean by more than s of its posterior standard deviation.
func (m *model) checkBinning(states [][]float64) diag.Doubt {
	const finer, probes, tolerable = 16, 100, 0.25
	n := len(m.bins.weights)
	fine := newBins(m.points, finer*n)
	onCoarse, onFine := m.transform(n), m.transform(finer*n)
	var differences []float64
	for _, x := range line.Thin(states, probes) {
		binned, _ := m.bins.potential(onCoarse.Values(x))
		better, _ := fine.potential(onFine.Values(x))
		differences = append(differences, binned-better)
	}
	spread := stat.PopStdDev(differences, nil)
	return diag.Doubt{
		Kind: diag.CoarseModel, Value: spread, Limit: tolerable, Advice: advice.To(BeginAnew),
		Finding: fmt.Sprintf("the data are binned on %d nodes, which moves an estimate by at most about %.2g of its posterior standard deviation", n, spread),
	}
}

func (m *model) transform(nodes int) *line.Transform { return line.Basis{Dim: m.dim}.Transform(nodes) }
