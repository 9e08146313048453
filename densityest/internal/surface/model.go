package surface

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// A Model is the posterior of a density. It is safe for concurrent use.
type Model struct {
	Space
	Target sphmc.Target

	Points  []Point
	pilot   *mixture
	patches patches
	basis   *mat.Dense // row j has the c of ψⱼ
	nodes   []Point    // of equal weight under the pilot
	members []membership
	groups  []group
	prior   prior
}

// A group is a small region and its count, where the likelihood takes g to be its mean.
type group struct {
	count float64
	membership
}

const maxAutoDim = 256

// New fits the pilot and makes the posterior. A dim of 0 is chosen from the data.
func New(space Space, data [2][]float64, dim int) (*Model, error) {
	if !space.Sphere {
		space.chooseScales(data)
	}
	points := space.points(data)
	m, n := &Model{Space: space, Points: points}, len(points)
	var freedom float64
	m.pilot, freedom = newContest(&m.Space, points).pilot(points)
	if dim == 0 {
		dim = min(maxAutoDim, int(max(2*freedom, 24, math.Sqrt(float64(n)))))
	}
	// With few data in a patch, g comes near its pole at 0, and steps must be short.
	m.patches = newPatches(&m.Space, points, max(2, min(dim, n/12)))
	m.nodes = m.pilot.nodes(min(max(16*n, 1<<14), 1<<19))
	m.members = m.patches.atEach(m.nodes)
	var err error
	if m.basis, err = eigenfunctions(gram(len(m.patches), m.members, func(int) float64 { return 1 / float64(len(m.nodes)) })); err != nil {
		return nil, err
	}
	m.prior = newPrior(m.residuals(), freedom, float64(n))
	m.group()
	acg, err := sphmc.NewDiagonalACG(m.prior.variances)
	m.Target = sphmc.Target{Prior: acg, PerChain: m.perChain, Start: m.start}
	return m, err
}

// Dim returns the number of basis functions.
func (m *Model) Dim() int { return m.basis.RawMatrix().Rows }

// group cuts the nodes into regions of equal mass, and gives each its denoised count.
func (m *Model) group() {
	const perPatch, fewest, least = 6, 6, 0.3 // the last as a share of the pilot's count
	n, order := len(m.Points), make([]int, len(m.nodes))
	for i := range order {
		order[i] = i
	}
	c, mean, total := make([]float64, len(m.patches)), make([]float64, len(m.patches)), 0.0
	m.expand(c, m.prior.denoised)
	divide(order, max(2, min(n/fewest, perPatch*len(m.patches))), func(i int) Point { return m.nodes[i] }, func(part []int) {
		clear(mean)
		for _, i := range part {
			for _, s := range m.members[i] {
				mean[s.patch] += float64(s.value) / float64(len(part))
			}
		}
		var g group
		for k, v := range mean {
			if v > 0 {
				g.membership = append(g.membership, share{int32(k), float32(v)})
			}
		}
		g.count = float64(len(part)) * max(least, 2*g.of(c)-1) // g² to first order, as the residuals are
		m.groups, total = append(m.groups, g), total+g.count
	})
	for i := range m.groups {
		m.groups[i].count *= float64(n) / total
	}
}

// expand sets c to that of the state x.
func (m *Model) expand(c, x []float64) {
	clear(c)
	for j, v := range x {
		simd.Combine(c, 1, c, v, m.basis.RawRowView(j))
	}
}

// force sets grad to that of Φ = −2 Σ count·log g at c. A g below the floor counts
// as on it, which turns a trajectory back from the pole; HMC is exact under any force.
func (m *Model) force(grad, pull, c []float64) {
	const floor = 0.05
	clear(pull)
	for _, g := range m.groups {
		strength := -2 * g.count / max(floor, g.of(c))
		for _, s := range g.membership {
			pull[s.patch] += strength * float64(s.value)
		}
	}
	for j := range grad {
		grad[j] = simd.Dot(m.basis.RawRowView(j), pull)
	}
}

// perChain allows only a g that is positive in every group, since a change of sign makes modes.
func (m *Model) perChain() (func([]float64) float64, func(_, _ []float64)) {
	c, pull := make([]float64, len(m.patches)), make([]float64, len(m.patches))
	potential := func(x []float64) (phi float64) {
		m.expand(c, x)
		for _, g := range m.groups {
			v := g.of(c)
			if v <= 0 {
				return math.Inf(1)
			}
			phi -= 2 * g.count * math.Log(v)
		}
		return phi
	}
	return potential, func(grad, x []float64) {
		m.expand(c, x)
		m.force(grad, pull, c)
	}
}

// start scatters chains about the pilot, as widely as the posterior.
func (m *Model) start(rng *rand.Rand) []float64 {
	x, c := make([]float64, m.Dim()), make([]float64, len(m.patches))
	for j, v := range m.prior.doubts {
		x[j] = m.prior.denoised[j] + math.Sqrt(v/(1+v)/float64(4*len(m.Points)))*rng.NormFloat64()
	}
	x[0] = 1
	m.expand(c, x)
	for _, g := range m.groups {
		x[0] = max(x[0], 1.2-g.of(c))
	}
	return x
}

// Probes returns the density's correction at a few of the data, for the verdict to watch.
func (m *Model) Probes() (at [][2]float64, density []func(x []float64) float64) {
	const probes = 8
	divide(slices.Clone(m.Points), min(probes, len(m.Points)), itself, func(part []Point) {
		p := part[len(part)/2]
		r, row := m.patches.atEach([]Point{p})[0], make([]float64, m.Dim())
		for j := range row {
			row[j] = r.of(m.basis.RawRowView(j))
		}
		pilot := m.pilot.at(p) / m.unitArea(p)
		at, density = append(at, m.Coordinates(p)), append(density, func(x []float64) float64 {
			g := simd.Dot(row, x)
			return pilot * g * g
		})
	})
	return at, density
}
