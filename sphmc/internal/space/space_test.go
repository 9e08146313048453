package space

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/simd"
)

var testMap = mat.NewDense(2, 3, []float64{0.8, 0.3, -0.4, -0.2, 1, 0.5})

func testSpace(t *testing.T) (*Space, *Reference) {
	c, err := Dense(mat.NewSymDense(3, []float64{1.25, 0.33, -1.62, 0.33, 0.42, -0.09, -1.62, -0.09, 2.85}))
	if err != nil {
		t.Fatal(err)
	}
	s := New(c, false, nil, nil)
	if s.Mapped, err = s.AddImage(testMap); err != nil {
		t.Fatal(err)
	}
	return s, s.NewReference([]float64{1, -2}, []float64{0.5, 0, 0.3, 0.2}, []float64{2, 0, -3, 5})
}

func (s *Space) testPoint(r *Reference, x ...float64) *Point {
	p := s.NewPoint(r.k)
	p.Data = p.Data[:s.Width+r.k]
	s.Load(&p, x, r)
	return &p
}

func TestCombinationsCarryTheirImages(t *testing.T) {
	s, r := testSpace(t)
	noise := s.NewNoise(1, 0, r.k, func(step int) Shape { return Shape(step % 2) })
	p, x := s.testPoint(r, 1, 2, 3), make([]float64, 3)
	for step := range 2*simd.Batch + 1 {
		s.Ellipse(p, 0.6, p, 0.8, noise.At(step, r), r)
		s.Store(x, 1, p)
		var want mat.VecDense
		want.MulVec(testMap, mat.NewVecDense(3, x))
		if !floats.EqualApprox(s.Mapped.Of(p), want.RawVector().Data, 1e-12) || !floats.EqualApprox(p.Data, s.testPoint(r, x...).Data, 1e-10) {
			t.Fatalf("step %d: the point carries %v at x = %v", step, p.Data, x)
		}
	}
}

func TestNoiseDependsOnTheStepAlone(t *testing.T) {
	s, r := testSpace(t)
	shape := func(int) Shape { return LikeReference }
	inOrder, atOnce := s.NewNoise(1, 0, r.k, shape), s.NewNoise(1, 0, r.k, shape)
	for step := range 100 {
		inOrder.At(step, new(Reference))
	}
	if !floats.Equal(inOrder.At(100, r).Data, atOnce.At(100, r).Data) {
		t.Error("the noise of a step depends on the steps before it")
	}
}

func TestGradientMatchesDifferences(t *testing.T) {
	s, r := testSpace(t)
	f := s.NewPotential(Function{
		Value:    func(u []float64) float64 { return math.Sin(u[0]) * u[1] },
		Gradient: func(grad, u []float64) { grad[0], grad[1] = math.Cos(u[0])*u[1], math.Sin(u[0]) },
	}, Function{})
	rng := rand.New(rand.NewPCG(2, 2))
	p, g := s.testPoint(r, s.Cov.Draw(rng)...), make([]float64, 3)
	f.Differentiate(g, p)
	for i := range g {
		const h = 1e-6
		at := func(shift float64) float64 {
			p.Data[i] += shift
			s.Refresh(p, r)
			f.Evaluate(p, true)
			p.Data[i] -= shift
			return p.Phi
		}
		if slope := (at(h) - at(-h)) / (2 * h); math.Abs(slope-g[i]) > 1e-7 {
			t.Errorf("∂Φ/∂z[%d] is %v, and differences give %v", i, g[i], slope)
		}
	}
}
