package pde_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/pde"
)

type field = func(x, y float64) float64

func ok[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func onCells(mesh pde.Mesh, f field) (values []float64) {
	xs, ys := mesh.Centres()
	for _, y := range ys {
		for _, x := range xs {
			values = append(values, f(x, y))
		}
	}
	return values
}

// sourceOf returns −∇·(k∇p), by differences far finer than any mesh.
func sourceOf(k, p field) field {
	const h = 1e-4
	return func(x, y float64) (f float64) {
		for _, d := range [][2]float64{{h, 0}, {-h, 0}, {0, h}, {0, -h}} {
			f += k(x+d[0]/2, y+d[1]/2) * (p(x, y) - p(x+d[0], y+d[1])) / (h * h)
		}
		return f
	}
}

// largestError compares at the cells, and at points that include the sides and corners.
func largestError(mesh pde.Mesh, flow pde.Flow, k, exact field) (worst float64) {
	s, p := ok(pde.NewSolver(mesh, flow)), ok(flow.Solve(mesh, k))
	for i, want := range onCells(mesh, exact) {
		if !math.IsNaN(want) {
			worst = math.Max(worst, math.Abs(p[i]-want))
		}
	}
	for i := range 81 {
		x, y := mesh.X[0]+(mesh.X[1]-mesh.X[0])*float64(i%9)/8, mesh.Y[0]+(mesh.Y[1]-mesh.Y[0])*float64(i/9)/8
		if want := exact(x, y); !math.IsNaN(want) {
			worst = math.Max(worst, math.Abs(s.At(p, x, y)-want))
		}
	}
	return worst
}

func checkSecondOrder(t *testing.T, name string, flow pde.Flow, k, exact field) {
	t.Helper()
	errorAt := func(n int) float64 {
		return largestError(pde.Mesh{X: [2]float64{0, 2}, Y: [2]float64{-1, 0}, Cells: [2]int{3 * n, 2 * n}}, flow, k, exact)
	}
	coarse, fine := errorAt(8), errorAt(32)
	if order := math.Log(coarse/fine) / math.Log(4); !(order > 1.85 && fine < 0.01) {
		t.Errorf("%s: the errors are %.3g and %.3g, of order %.2f", name, coarse, fine, order)
	}
}

func TestFlowIsSecondOrderForEveryChoiceOfSides(t *testing.T) {
	k := func(x, y float64) float64 { return math.Exp(math.Sin(2*x+y) + x*y/2) }
	level := func(x, y float64) float64 { // which has mean 0, and no slope across any side
		return math.Cos(math.Pi*x/2)*math.Cos(math.Pi*y) + math.Cos(math.Pi*x)/2 + math.Cos(math.Pi*y)/3
	}
	for fixed := range 16 {
		p := level
		if fixed == 15 {
			p = func(x, y float64) float64 { return math.Sin(x-2*y) + x*y }
		}
		flow := pde.Flow{Source: sourceOf(k, p)}
		for i, side := range []*func(float64) float64{&flow.Left, &flow.Right, &flow.Bottom, &flow.Top} {
			if fixed>>i&1 == 1 {
				*side = func(t float64) float64 { return [4]float64{p(0, t), p(2, t), p(t, -1), p(t, 0)}[i] }
			}
		}
		checkSecondOrder(t, fmt.Sprintf("sides %04b", fixed), flow, k, p)
	}
}

func TestWellIsSecondOrderAwayFromIt(t *testing.T) {
	well := pde.Well{X: 0.75, Y: -0.375, Rate: -3}
	thiem := func(x, y float64) float64 {
		return -well.Rate / (2 * math.Pi * 5) * math.Log(math.Hypot(x-well.X, y-well.Y))
	}
	flow := pde.Flow{
		Left: func(y float64) float64 { return thiem(0, y) }, Right: func(y float64) float64 { return thiem(2, y) },
		Bottom: func(x float64) float64 { return thiem(x, -1) }, Top: func(x float64) float64 { return thiem(x, 0) }, Wells: []pde.Well{well},
	}
	checkSecondOrder(t, "well", flow, func(_, _ float64) float64 { return 5 }, func(x, y float64) float64 {
		if math.Hypot(x-well.X, y-well.Y) < 0.3 {
			return math.NaN()
		}
		return thiem(x, y)
	})
}

// An island of high permeability would cost an ordinary Cholesky factor as many digits as the contrast has.
func TestLayersAreExactAtAnyContrast(t *testing.T) {
	for _, contrast := range []float64{3, 1e8, 1e60} {
		layers := []float64{1, contrast, 2, 1 / contrast, 7, contrast, 1 / contrast, 0.5}
		k := func(t float64) float64 { return layers[int(t)] }
		resistance := func(to float64) (sum float64) {
			for i, k := range layers {
				sum += max(0, min(1, to-float64(i))) / k
			}
			return sum
		}
		across, along := func(t float64) float64 { return resistance(t) / resistance(8) }, func(t float64) float64 { return t / 8 }
		inX, inY := func(f func(float64) float64) field { return func(x, _ float64) float64 { return f(x) } },
			func(f func(float64) float64) field { return func(_, y float64) float64 { return f(y) } }
		right, up := pde.Flow{Left: pde.Fixed(0), Right: pde.Fixed(1)}, pde.Flow{Bottom: pde.Fixed(0), Top: pde.Fixed(1)}
		mesh := pde.Mesh{X: [2]float64{0, 8}, Y: [2]float64{0, 8}, Cells: [2]int{24, 16}}
		for i, c := range []struct {
			flow     pde.Flow
			k, exact field
		}{{right, inX(k), inX(across)}, {right, inY(k), inX(along)}, {up, inY(k), inY(across)}, {up, inX(k), inY(along)}} {
			got := ok(c.flow.Solve(mesh, c.k))
			for cell, want := range onCells(mesh, c.exact) {
				if !(math.Abs(got[cell]-want) < 1e-13*want) {
					t.Fatalf("contrast %g, case %d, cell %d: the pressure is %v, not %v", contrast, i, cell, got[cell], want)
				}
			}
		}
	}
}

func TestSolverAllocatesNothing(t *testing.T) {
	s := ok(pde.NewSolver(pde.Mesh{}, pde.Flow{Left: pde.Fixed(1), Wells: []pde.Well{{X: 0.5, Y: 0.5, Rate: -1}}}))
	p, k := make([]float64, 64*64), slices.Repeat([]float64{2}, 64*64)
	if n := testing.AllocsPerRun(3, func() {
		if err := s.Solve(p, k); err != nil {
			t.Error(err)
		}
	}); n != 0 {
		t.Errorf("a solve allocates %v times", n)
	}
}

func TestFlowNamesBadInput(t *testing.T) {
	constant := func(v float64) field { return func(_, _ float64) float64 { return v } }
	small, left := pde.Mesh{Cells: [2]int{4, 2}}, pde.Fixed(1)
	for want, c := range map[string]struct {
		mesh pde.Mesh
		flow pde.Flow
		k    field
	}{
		"permeability is nil":                {small, pde.Flow{Left: left}, nil},
		"permeability is 0 at (0.125, 0.25)": {small, pde.Flow{Left: left}, constant(0)},
		"permeability is NaN":                {small, pde.Flow{Left: left}, constant(math.NaN())},
		"top side is +Inf":                   {small, pde.Flow{Top: pde.Fixed(math.Inf(1))}, constant(1)},
		"source is NaN":                      {small, pde.Flow{Left: left, Source: constant(math.NaN())}, constant(1)},
		"overflows":                          {small, pde.Flow{Left: left, Source: constant(1e300)}, constant(1e-100)},
		"outside the domain":                 {small, pde.Flow{Left: left, Wells: []pde.Well{{X: 2}}}, constant(1)},
		"must cancel":                        {small, pde.Flow{Wells: []pde.Well{{Rate: 1}, {X: 1, Rate: -0.999}}}, constant(1)},
		"has 4 × 0 cells":                    {pde.Mesh{Cells: [2]int{4, 0}}, pde.Flow{Left: left}, constant(1)},
		"at most 1048576":                    {pde.Mesh{Cells: [2]int{1 << 30, 1 << 30}}, pde.Flow{Left: left}, constant(1)},
		"not a rectangle":                    {pde.Mesh{Y: [2]float64{1, 0}}, pde.Flow{Left: left}, constant(1)},
	} {
		if _, err := c.flow.Solve(c.mesh, c.k); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, and should say %q", err, want)
		}
	}
}

func ExampleFlow() {
	// A well pumps from the middle of a strip between two rivers.
	mesh := pde.Mesh{X: [2]float64{0, 200}, Y: [2]float64{0, 100}, Cells: [2]int{5, 1}}
	flow := pde.Flow{Left: pde.Fixed(12), Right: pde.Fixed(10), Wells: []pde.Well{{X: 100, Y: 50, Rate: -4}}}
	pressure, err := flow.Solve(mesh, func(_, _ float64) float64 { return 2 })
	fmt.Printf("%.1f %v\n", pressure, err)
	// Output: [11.6 10.8 10.0 10.0 10.0] <nil>
}
