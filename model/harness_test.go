package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/graph"
)

var inf = math.Inf(1)

// input returns an unknown that a test gives its values.
func input(rows, cols int) Expr { return Expr{coordinates(rows, cols)} }

func machineOf(t *testing.T, y Expr, inputs ...Expr) *graph.Machine {
	t.Helper()
	if y.e.err != nil {
		t.Fatal(y.e.err)
	}
	var list nodes
	for _, x := range inputs {
		list = append(list, x.e.node)
	}
	m := graph.Compile(list, y.e.node).NewMachine()
	m.Rand = rand.New(rand.NewPCG(1, 2))
	return m
}

func valueOf(t *testing.T, y Expr, at []float64, inputs ...Expr) []float64 {
	t.Helper()
	m := machineOf(t, y, inputs...)
	m.Run(at)
	return slices.Clone(m.Output(0))
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*(1+math.Abs(want)) && !math.IsInf(want, 0) || math.IsNaN(got) && math.IsNaN(want)
}

// holds is the one harness. It compares y at a point with the values wanted, and the
// gradient of two sums of y with differences: one with uneven weights, and the plain one,
// which is fused. It demands that no gradient allocate.
func holds(t *testing.T, y Expr, at, want []float64, inputs ...Expr) {
	t.Helper()
	got := valueOf(t, y, at, inputs...)
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-9) }) {
		t.Errorf("the value is %v, want %v", got, want)
	}
	weights := make([]float64, len(got))
	for i := range weights {
		weights[i] = math.Cos(float64(3*i + 1))
	}
	fused := y.whole("", graph.Total)
	if total := valueOf(t, Expr{fused}, at, inputs...)[0]; !near(total, floats.Sum(got), 1e-11) {
		t.Errorf("the fused sum is %v, want %v", total, floats.Sum(got))
	}
	for _, sum := range []Expr{Concat(y).Dot(Const(weights...)), {fused}} {
		m, grad := machineOf(t, sum, inputs...), slices.Repeat([]float64{math.NaN()}, len(at))
		m.Gradient(grad, at)
		for i, g := range grad {
			h := 1e-4 * max(0.01, math.Abs(at[i]))
			f := func(steps float64) float64 {
				x := slices.Clone(at)
				x[i] += steps * h
				m.Run(x)
				return m.Output(0)[0]
			}
			if slope := (8*(f(1)-f(-1)) - f(2) + f(-2)) / (12 * h); !near(g, slope, 1e-5) || math.IsNaN(g) {
				t.Errorf("entry %d of the gradient is %v, and differences give %v", i, g, slope)
			}
		}
		if n := testing.AllocsPerRun(2, func() { m.Gradient(grad, at); m.Run(at) }); n > 0 {
			t.Errorf("a gradient and a value allocate %v times", n)
		}
	}
}

func each(x []float64, f func(float64) float64) (y []float64) {
	for _, v := range x {
		y = append(y, f(v))
	}
	return y
}
