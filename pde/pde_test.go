package pde_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/pde"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.9g, want %.9g ± %.2g", name, got, want, tolerance)
	}
}

func TestDarcyIsSecondOrder(t *testing.T) {
	for name, c := range map[string]struct {
		k, f, p func(float64) float64
		domain  [2]float64
	}{
		"with a source": {
			k:      math.Exp,
			f:      func(t float64) float64 { return math.Exp(t) * (9*math.Sin(3*t) - 3*math.Cos(3*t)) },
			p:      func(t float64) float64 { return 1 + math.Sin(3*t) },
			domain: [2]float64{-1, 2},
		},
		"without": {k: func(t float64) float64 { return 1 + t*t }, p: math.Atan, domain: [2]float64{0, 1}},
	} {
		darcy := pde.Darcy{Permeability: c.k, Source: c.f, Boundary: [2]float64{c.p(c.domain[0]), c.p(c.domain[1])}}
		worst := func(points int) (e float64) {
			grid := pde.Grid{Domain: c.domain, Points: points}
			p := must(darcy.Solve(grid))
			for i, node := range grid.Nodes() {
				e = max(e, math.Abs(p[i]-c.p(node)))
			}
			return e
		}
		near(t, name+": the order", math.Log2(worst(201)/worst(401)), 2, 0.01)
	}
}

func TestMaternEigenvalues(t *testing.T) {
	values := must(pde.Paper{Dim: 3}.Problem()).Basis.Eigenvalues()
	for i, want := range []float64{0.21983233, 0.19074183, 0.15324678, 0.11637922} {
		near(t, "a leading eigenvalue", values[i], want, 5e-9)
	}
	for i, want := range map[int]float64{40: 9.163122e-5, 160: 3.371346e-7, 640: 1.355426e-9} {
		near(t, "a later eigenvalue", values[i-1], want, 1e-6*want)
	}
}

// By Mercer's theorem, Σ λᵢφᵢ(s)φᵢ(t) is the covariance.
func TestBasisRebuildsItsCovariance(t *testing.T) {
	const r = 0.5 / 0.3 // a distance of 0.5 in correlation lengths
	for smoothness, want := range map[float64]float64{
		0.5: math.Exp(-r),
		1.5: (1 + math.Sqrt(3)*r) * math.Exp(-math.Sqrt(3)*r),
		2.5: (1 + math.Sqrt(5)*r + 5*r*r/3) * math.Exp(-math.Sqrt(5)*r),
	} {
		for _, points := range []int{40, 41} {
			cov, grid := must(pde.Matern(smoothness, 0.3)), pde.Grid{Domain: [2]float64{1, 3}, Points: points}
			near(t, "the Matérn covariance", cov(1, 1.5), want, 1e-15)
			basis, nodes := must(pde.NewBasis(cov, grid)), grid.Nodes()
			rebuilt := mat.NewSymDense(points, nil)
			for i, value := range basis.Eigenvalues() {
				phi := basis.Expand(append(make([]float64, i), 1))
				rebuilt.SymRankOne(rebuilt, value, mat.NewVecDense(points, phi))
				ends := (phi[0]*phi[0] + phi[points-1]*phi[points-1]) / 2
				near(t, "a squared norm", (floats.Dot(phi, phi)-ends)*(nodes[1]-nodes[0]), 1, 1e-10)
				if phi[0] <= 0 {
					t.Errorf("eigenfunction %d starts at %v", i+1, phi[0])
				}
			}
			for i, s := range nodes {
				near(t, "the rebuilt covariance", rebuilt.At(7, i), cov(nodes[7], s), 1e-10)
			}
		}
	}
}

// Brownian motion is not stationary, and its basis is known.
func TestUsersCovariance(t *testing.T) {
	basis := must(pde.NewBasis(math.Min, pde.Grid{Points: 201}))
	for i := range 3 {
		w := (float64(i) + 0.5) * math.Pi
		near(t, "an eigenvalue", basis.Eigenvalues()[i], 1/(w*w), 1e-5)
		near(t, "an eigenfunction at 0.3", basis.Expand(append(make([]float64, i), 1))[60], math.Sqrt2*math.Sin(0.3*w), 1e-6)
	}
}

func TestPaperReferenceValues(t *testing.T) {
	problem := must(pde.Paper{Dim: 8}.Problem())
	for j, want := range []float64{0.01641444, 0.87522148, 1.13137689, 1.79663159} {
		near(t, "an observation", problem.Observations[j].Value, want, 5e-9)
	}
	m := must(pde.New(problem))
	truth, positive := m.Profile(pde.PaperTruth()).LevelSet, slices.Repeat([]float64{1}, 1001)
	near(t, "the true permeability", m.Permeability().Func(truth), 0.30321797, 5e-9)
	near(t, "Φ at the truth", m.Target().Potential(truth), 0, 1e-20)
	near(t, "Φ for g > 0", m.Target().Potential(positive), 44.980397, 5e-7)
	near(t, "the permeability for g > 0", m.Permeability().Func(positive), math.Exp(2), 1e-12)
	near(t, "the permeability for g = 0", m.Permeability().Func(make([]float64, 1001)), math.Exp(2), 1e-12)

	noisy := must(pde.Paper{Dim: 8, NoiseSeed: 1}.Problem()).Observations
	if slices.Equal(noisy, problem.Observations) || !slices.Equal(noisy, must(pde.Paper{Dim: 8, NoiseSeed: 1}.Problem()).Observations) {
		t.Error("the noise is absent, or not determined by its seed")
	}
}

// Counting signs gives what the general solver does, between the nodes too.
func TestPotentialMatchesTheSolver(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	grid := pde.Grid{Domain: [2]float64{-3, 7}, Points: 51}
	problem := pde.Problem{
		Basis: must(pde.NewBasis(must(pde.Matern(0.5, 1)), grid)), Dim: 20,
		Levels: [2]float64{1, -0.5}, Boundary: [2]float64{5, -1},
	}
	for _, position := range []float64{7, 0.33, -3, 2, 0.34, 6.99, 2} {
		problem.Observations = append(problem.Observations, pde.Observation{Position: position, Value: rng.NormFloat64(), Noise: 1 + rng.Float64()})
	}
	m := must(pde.New(problem))
	for range 50 {
		x := make([]float64, 20)
		for i := range x {
			x[i] = rng.NormFloat64()
		}
		profile := m.Profile(x)
		k := func(t float64) float64 { return math.Exp(profile.LogPermeability[int(math.Round((t+3)*5))]) }
		p, want := must(pde.Darcy{Permeability: k, Boundary: problem.Boundary}.Solve(grid)), 0.0
		for _, o := range problem.Observations {
			at := (o.Position + 3) * 5
			i := min(int(at), 49)
			want += math.Pow((p[i]+(at-float64(i))*(p[i+1]-p[i])-o.Value)/o.Noise, 2) / 2
		}
		near(t, "Φ", m.Target().Potential(profile.LevelSet), want, 1e-10)
	}
}

func TestBadInput(t *testing.T) {
	one := func(float64) float64 { return 1 }
	solve := func(d pde.Darcy, g pde.Grid) error { _, err := d.Solve(g); return err }
	basis := func(c pde.Covariance) error { _, err := pde.NewBasis(c, pde.Grid{Points: 9}); return err }
	matern := func(smoothness, length float64) error { _, err := pde.Matern(smoothness, length); return err }
	model := func(change func(*pde.Problem)) error {
		p := must(pde.Paper{Dim: 3}.Problem())
		change(&p)
		_, err := pde.New(p)
		return err
	}
	for phrase, err := range map[string]error{
		"no Permeability":       solve(pde.Darcy{}, pde.Grid{}),
		"permeability is 0":     solve(pde.Darcy{Permeability: math.Sin}, pde.Grid{}),
		"source is -Inf":        solve(pde.Darcy{Permeability: one, Source: math.Log}, pde.Grid{}),
		"has 2 points":          solve(pde.Darcy{Permeability: one}, pde.Grid{Points: 2}),
		"domain [1, 0]":         solve(pde.Darcy{Permeability: one}, pde.Grid{Domain: [2]float64{1, 0}}),
		"smoothness is 1":       matern(1, 1),
		"length is 0":           matern(0.5, 0),
		"not symmetric":         basis(func(s, _ float64) float64 { return s }),
		"not positive definite": basis(math.Max),
		"no Basis":              model(func(p *pde.Problem) { p.Basis = nil }),
		"dimension is 2000":     model(func(p *pde.Problem) { p.Dim = 2000 }),
		"told apart":            model(func(p *pde.Problem) { p.Levels = [2]float64{} }),
		"nothing flows":         model(func(p *pde.Problem) { p.Boundary = [2]float64{} }),
		"outside the domain":    model(func(p *pde.Problem) { p.Observations[1].Position = 1.2 }),
		"has value NaN":         model(func(p *pde.Problem) { p.Observations[1].Value = math.NaN() }),
		"index 2 has noise 0":   model(func(p *pde.Problem) { p.Observations[2].Noise = 0 }),
	} {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got the error %v, want one with %q", err, phrase)
		}
	}
}
