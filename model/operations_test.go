package model

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

func logistic(v float64) float64 { return 1 / (1 + math.Exp(-v)) }

func TestFunctions(t *testing.T) {
	// Eleven entries fill the vector registers and leave a rest.
	signed := []float64{-3.1, -1.2, -0.4, -0.02, 0.03, 0.3, 0.7, 1.1, 1.9, 2.5, 4}
	positive, cdf := each(signed, math.Abs), distuv.UnitNormal.CDF
	for name, c := range map[string]struct {
		op   func(Expr) Expr
		want func(float64) float64
		at   []float64
	}{
		"Exp":       {Expr.Exp, math.Exp, signed},
		"Log":       {Expr.Log, math.Log, positive},
		"Sqrt":      {Expr.Sqrt, math.Sqrt, positive},
		"Abs":       {Expr.Abs, math.Abs, signed},
		"Tanh":      {Expr.Tanh, math.Tanh, signed},
		"Sin":       {Expr.Sin, math.Sin, signed},
		"Cos":       {Expr.Cos, math.Cos, signed},
		"Logistic":  {Expr.Logistic, logistic, signed},
		"NormalCDF": {Expr.NormalCDF, cdf, signed},
		"Softplus":  {Expr.Softplus, func(v float64) float64 { return math.Log1p(math.Exp(v)) }, signed},
		"LogGamma":  {Expr.LogGamma, func(v float64) float64 { return math.Log(math.Abs(math.Gamma(v))) }, signed},
		"Scale":     {func(x Expr) Expr { return x.Scale(3).Shift(-1).Scale(0.5) }, func(v float64) float64 { return (3*v - 1) / 2 }, signed},
		"square":    {func(x Expr) Expr { return x.Pow(2) }, func(v float64) float64 { return v * v }, signed},
		"cube":      {func(x Expr) Expr { return x.Pow(3) }, func(v float64) float64 { return v * v * v }, signed},
		"inverse":   {func(x Expr) Expr { return x.Pow(-1) }, func(v float64) float64 { return 1 / v }, signed},
		"Apply": {func(x Expr) Expr {
			return x.Apply(func(v float64) (_, _ float64) { return math.Atan(v), 1 / (1 + v*v) })
		}, math.Atan, signed},

		"power of Exp":      {func(x Expr) Expr { return x.Exp().Pow(0.3) }, func(v float64) float64 { return math.Exp(0.3 * v) }, signed},
		"log of Logistic":   {func(x Expr) Expr { return x.Logistic().Log() }, func(v float64) float64 { return math.Log(logistic(v)) }, signed},
		"log of NormalCDF":  {func(x Expr) Expr { return x.NormalCDF().Scale(-1).Shift(1).Log() }, func(v float64) float64 { return math.Log(cdf(-v)) }, signed},
		"log of 1 plus":     {func(x Expr) Expr { return x.Scale(2).Shift(1).Log() }, func(v float64) float64 { return math.Log1p(2 * v) }, positive},
		"log of a product":  {func(x Expr) Expr { return x.Exp().Scale(2).Mul(x.Pow(2)).Log() }, func(v float64) float64 { return math.Log(2 * math.Exp(v) * v * v) }, signed},
		"log of 1 less Exp": {func(x Expr) Expr { return x.Scale(-1).Exp().Scale(-1).Shift(1).Log() }, func(v float64) float64 { return math.Log(1 - math.Exp(-v)) }, positive},
		"branch not taken": {func(x Expr) Expr { return Where(x, x.Sqrt().Log().Exp(), x.Scale(-1).Log().Tanh()) }, func(v float64) float64 {
			return map[bool]float64{true: math.Sqrt(v), false: math.Tanh(math.Log(-v))}[v > 0]
		}, signed},
		"root of a hinge": {func(x Expr) Expr { return x.Max(Const(0)).Sqrt() }, func(v float64) float64 { return math.Sqrt(max(v, 0)) }, signed},
	} {
		t.Run(name, func(t *testing.T) {
			for _, at := range [][]float64{c.at, c.at[:1]} {
				x := input(len(at), 1)
				holds(t, c.op(x), at, each(at, c.want), x)
			}
			if got := c.op(Const(c.at...)).e.node.Value; !floats.EqualApprox(got, each(c.at, c.want), 1e-12) {
				t.Errorf("of known values it gives %v", got)
			}
		})
	}
}

func TestArithmetic(t *testing.T) {
	a, b := []float64{0.5, -1.5, 2, 0.1, -0.7}, []float64{1.2, 0.4, -3, 0.6, -0.2}
	for name, c := range map[string]struct {
		op   func(x, y Expr) Expr
		want func(x, y float64) float64
	}{
		"Add":       {Expr.Add, func(x, y float64) float64 { return x + y }},
		"Sub":       {Expr.Sub, func(x, y float64) float64 { return x - y }},
		"Mul":       {Expr.Mul, func(x, y float64) float64 { return x * y }},
		"Div":       {Expr.Div, func(x, y float64) float64 { return x / y }},
		"Max":       {Expr.Max, math.Max},
		"Min":       {Expr.Min, math.Min},
		"Atan2":     {Atan2, math.Atan2},
		"LogSumExp": {func(x, y Expr) Expr { return LogSumExp(x, y, x) }, func(x, y float64) float64 { return math.Log(2*math.Exp(x) + math.Exp(y)) }},
		"scaled":    {func(x, y Expr) Expr { return x.Scale(2).Sub(y.Scale(3)).Scale(-2).Mul(y).Pow(2) }, func(x, y float64) float64 { return 4 * (2*x - 3*y) * (2*x - 3*y) * y * y }},
		"reused":    {func(x, y Expr) Expr { return x.Mul(x).Add(x).Add(x.Div(y.Exp())) }, func(x, y float64) float64 { return x*x + x + x/math.Exp(y) }},
	} {
		t.Run(name, func(t *testing.T) {
			for _, n := range [][2]int{{5, 5}, {5, 1}, {1, 5}, {1, 1}} {
				x, y, want := input(n[0], 1), input(n[1], 1), make([]float64, max(n[0], n[1]))
				for i := range want {
					want[i] = c.want(a[i%n[0]], b[i%n[1]])
				}
				holds(t, c.op(x, y), slices.Concat(a[:n[0]], b[:n[1]]), want, x, y)
				holds(t, c.op(x, Const(b[:n[1]]...)), a[:n[0]], want, x)
				holds(t, c.op(Const(a[:n[0]]...), y), b[:n[1]], want, y)
			}
		})
	}
}

func TestMatrices(t *testing.T) {
	a, v, s := input(3, 2), input(3, 1), input(1, 1) // a is [1 4; −2 5; 3 −6]
	at, m := []float64{1, -2, 3, 4, 5, -6, 0.3, -0.4, 1.2, 2}, New()
	data, groups := m.Data("data", mat.NewDense(2, 3, []float64{1, 2, 3, 0, -1, 1})), m.Groups("groups", []int{2, 0, 0, 2})
	softmax := func(x ...float64) []float64 {
		return each(x, func(v float64) float64 { return math.Exp(v - floats.LogSumExp(x)) })
	}
	products := Func{2, func(y, x []float64) { y[0], y[1] = x[0]*x[1], x[2]*x[2] }, func(g, x, w []float64) { g[0], g[1], g[2] = w[0]*x[1], w[0]*x[0], 2*w[1]*x[2] }}
	for name, c := range map[string]struct {
		y    Expr
		want []float64
	}{
		"data times":      {data.Times(v), []float64{3.1, 1.6}},
		"a hierarchy":     {data.Times(v.Mul(s)), []float64{6.2, 3.2}},
		"times a matrix":  {data.Times(a), []float64{6, 5, -4, -11}},
		"two unknowns":    {a.T().Times(v), []float64{4.7, -8}},
		"itself":          {a.T().Times(a), []float64{14, -24, -24, 77}},
		"outer":           {v.Times(Const(1, 2).T()), []float64{0.3, -0.4, 1.2, 0.6, -0.8, 2.4}},
		"Dot":             {a.Col(1).Dot(v), []float64{-8}},
		"Sum":             {a.Sum(), []float64{5}},
		"RowSums":         {a.RowSums(), []float64{5, 3, -3}},
		"CumSum":          {a.CumSum(), []float64{1, -1, 2, 4, 9, 3}},
		"Norm":            {v.Norm(), []float64{1.3}},
		"Unit":            {v.Unit(), []float64{3.0 / 13, -4.0 / 13, 12.0 / 13}},
		"Unit by rows":    {a.Unit().Col(0), []float64{1 / math.Sqrt(17), -2 / math.Sqrt(29), 3 / math.Sqrt(45)}},
		"Softmax":         {v.Softmax(), softmax(0.3, -0.4, 1.2)},
		"Softmax by rows": {a.Softmax().Entry(0).Log(), each(softmax(1, 4), math.Log)},
		"Slice":           {a.Slice(1, 3), []float64{-2, 3, 5, -6}},
		"Entry":           {v.Entry(2), []float64{1.2}},
		"At":              {v.At(groups), []float64{1.2, 0.3, 0.3, 1.2}},
		"At rows":         {a.At(groups), []float64{3, 1, 1, 3, -6, 4, 4, -6}},
		"Like a column":   {v.Like(a), []float64{0.3, -0.4, 1.2, 0.3, -0.4, 1.2}},
		"Like a row":      {a.Entry(0).Like(a), []float64{1, 1, 1, 4, 4, 4}},
		"SortedBy":        {a.Col(0).SortedBy(v), []float64{-2, 1, 3}},
		"sorted columns":  {a.SortedBy(v.Slice(0, 2)), []float64{4, 5, -6, 1, -2, 3}},
		"Concat":          {Concat(s, Const(7), v), []float64{2, 7, 0.3, -0.4, 1.2}},
		"Columns":         {Columns(s, v), []float64{2, 2, 2, 0.3, -0.4, 1.2}},
		"Call":            {v.Call(products), []float64{-0.12, 1.44}},
	} {
		t.Run(name, func(t *testing.T) { holds(t, c.y, at, c.want, a, v, s) })
	}
}

func TestLongProducts(t *testing.T) {
	const n, d = 2500, 5 // several strips
	a, at := mat.NewDense(n, d, nil), []float64{0.3, 0, -1, 2, 0.5}
	a.Apply(func(i, j int, _ float64) float64 { return math.Sin(float64(i*(j+1) + j)) }, a)
	var want mat.VecDense
	want.MulVec(a, mat.NewVecDense(d, at))
	x := input(d, 1)
	holds(t, New().Data("a", a).Times(x), at, want.RawVector().Data, x)
}

func TestKinksHaveFiniteGradients(t *testing.T) {
	x := input(2, 1)
	for name, y := range map[string]Expr{
		"Norm":  x.Norm(),
		"root":  x.Pow(2).Sum().Sqrt(),
		"hinge": x.Shift(-1).Max(Const(0)).Pow(1.5).Sum(),
		"Abs":   x.Abs().Sqrt().Sum(),
		"angle": Atan2(x.Entry(0), x.Entry(1)),
	} {
		grad := []float64{1, 1}
		if machineOf(t, y, x).Gradient(grad, []float64{0, 0}); grad[0] != 0 || grad[1] != 0 {
			t.Errorf("%s has the gradient %v at 0", name, grad)
		}
	}
}
