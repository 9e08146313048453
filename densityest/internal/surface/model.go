package surface

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// A Model is the posterior of a density. It is safe for concurrent use.
type Model struct {
	Space
	target sphmc.Target

	Points  []Point
	pilot   *mixture
	patches patches
	basis   *mat.Dense // row j has the c of ψⱼ
	nodes   []Point    // of equal weight under the pilot
	members []membership
	groups  []group
	prior   prior
	probes  []probe
}

// Data are points, by their coordinates.
type Data struct {
	Space
	Values [2][]float64
	Units  [2]float64 // the interquartile ranges
}

// A probe is a datum at which the verdict watches the density.
type probe struct {
	name string
	at   Point
}

// A group is a small region and its count, where the likelihood takes g to be its mean.
type group struct {
	count float64
	membership
}

const maxAutoDim = 256

// Fit fits the pilot and makes the posterior. A dim of 0 is chosen from the data.
func Fit(data Data, dim int) (*Model, error) {
	if !data.Sphere {
		data.chooseScales(data.Values)
	}
	points := data.points(data.Values)
	m, n := &Model{Space: data.Space, Points: points}, len(points)
	var freedom float64
	m.pilot, freedom = newContest(&m.Space, points).pilot(points)
	if dim == 0 {
		dim = min(maxAutoDim, int(max(2*freedom, 24, math.Sqrt(float64(n)))))
	}
	// With few data in a patch, g comes near its pole at 0, and steps must be short.
	m.patches = newPatches(&m.Space, points, max(2, min(dim, n/12)))
	m.layNodes()
	var err error
	if m.basis, err = eigenfunctions(gram(len(m.patches), m.members, func(int) float64 { return 1 / float64(len(m.nodes)) })); err != nil {
		return nil, err
	}
	m.prior = newPrior(m.residuals(), freedom, float64(n))
	m.group()
	m.chooseProbes(data.Units)
	return m, m.assemble()
}

func (m *Model) layNodes() {
	m.nodes = m.pilot.nodes(min(max(16*len(m.Points), 1<<14), 1<<19))
	m.members = m.patches.atEach(m.nodes)
}

func (m *Model) assemble() error {
	acg, err := sphmc.NewDiagonalACG(m.prior.variances)
	m.target = sphmc.Target{Prior: acg, PerChain: m.perChain, Start: m.start}
	return err
}

// Target returns the posterior.
func (m *Model) Target() sphmc.Target { return m.target }

// LogConstant returns the pilot's log-likelihood in the data's units, which the potential leaves out.
func (m *Model) LogConstant() (sum float64) {
	for i, q := range m.pilot.atEach(m.Points) {
		sum += math.Log(q / m.unitArea(m.Points[i]))
	}
	return sum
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

func (m *Model) chooseProbes(units [2]float64) {
	const probes = 8
	divide(slices.Clone(m.Points), min(probes, len(m.Points)), itself, func(part []Point) {
		p := part[len(part)/2]
		at := m.Coordinates(p)
		name := fmt.Sprintf("density at (%v, %v)", rounding.Tidy(at[0], units[0]/500), rounding.Tidy(at[1], units[1]/500))
		if !slices.ContainsFunc(m.probes, func(p probe) bool { return p.name == name }) {
			m.probes = append(m.probes, probe{name, p})
		}
	})
}

// Probes returns the density at a few of the data.
func (m *Model) Probes() (probes []sphmc.Observable) {
	for _, p := range m.probes {
		r, row := m.patches.atEach([]Point{p.at})[0], make([]float64, m.Dim())
		for j := range row {
			row[j] = r.of(m.basis.RawRowView(j))
		}
		pilot := m.pilot.at(p.at) / m.unitArea(p.at)
		probes = append(probes, sphmc.Observable{Name: p.name, Func: func(x []float64) float64 {
			g := simd.Dot(row, x)
			return pilot * g * g
		}})
	}
	return probes
}
