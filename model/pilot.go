package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/simd"
)

// fitCentrings finds a centring for each hierarchy. In turn it measures the likelihood's
// curvature, and descends under the centrings that this gives. There the spreads are about
// as probable as they are with β summed out, so the descent does not run down the funnel.
func (m *Model) fitCentrings(hierarchies []hierarchy) (list centrings) {
	const rounds, halvings = 6, 3
	if len(hierarchies) == 0 {
		return nil
	}
	unknowns, starts := m.with(latent), map[*variable]int{}
	s, inputs := m.overDraws()
	var terms nodes
	for _, v := range m.with(observed) {
		terms = append(terms, s.node(v.terms[0]))
	}
	dim := 0
	for _, v := range unknowns {
		starts[v], dim = dim, dim+v.coordinates()
	}
	everything, own := slices.Repeat([]float64{1}, dim), make([]float64, dim)
	for _, v := range hierarchies {
		copy(own[starts[v.variable]:][:v.coordinates()], everything)
	}
	misfit, x, least := graph.Compile(inputs, negativeSum(terms)).NewMachine(), make([]float64, dim), math.Inf(1)
	for round := range rounds {
		potential, state := m.centred(hierarchies, list)
		// assess returns the centrings at a point, and Laplace's estimate of its height with β summed out.
		assess := func(at []float64) (fresh centrings, height float64) {
			potential.Run(at)
			state.Run(at)
			values, height := slices.Clone(state.Output(0)), potential.Output(0)[0]+simd.Dot(at, at)/2
			for i, v := range hierarchies {
				sigma := state.Output(2 + 3*i)
				c, logDet := measure(misfit, values, starts[v.variable], state.Output(1+3*i), sigma, state.Output(3+3*i))
				if list != nil {
					logDet -= list[i].logDet(sigma) // which the potential has
				}
				if size := floats.Sum(c.precision) + floats.Sum(c.pull); math.IsNaN(size - size) {
					return nil, math.NaN()
				}
				fresh, height = append(fresh, c), height+logDet/2
			}
			return fresh, height
		}
		from := slices.Clone(x)
		if round > 0 {
			descend(potential, x, everything)
		}
		// The descent holds the curvature fixed, so it overshoots in what sets that, such as the noise.
		next, height := assess(x)
		for i := 0; round > 0 && i < halvings && !(height < least); i++ {
			simd.Combine(x, 0.5, from, 0.5, x)
			descend(potential, x, own)
			next, height = assess(x)
		}
		if !(height < least) {
			break
		}
		for i, v := range hierarchies {
			if len(next[i].precision) > 0 {
				clear(x[starts[v.variable]:][:v.coordinates()])
			}
		}
		list, least = next, height
	}
	return list
}

// centred returns machines on all the coordinates, in the unknowns' order. The first gives the
// potential. The second gives the unknowns' values, and then the μ, σ and factor of each hierarchy.
func (m *Model) centred(hierarchies []hierarchy, list centrings) (potential, state *graph.Machine) {
	l := &layout{scope: newScope()}
	var values nodes
	for _, v := range m.with(latent) {
		l.x = append(l.x, l.input(v.value.unknown.z))
	}
	l.centreAll(hierarchies, list)
	for _, v := range m.with(latent) {
		values = append(values, l.node(v.value))
	}
	outputs := nodes{graph.Concat(values...)}
	for _, v := range hierarchies {
		mu, sigma := l.moments(v)
		outputs = append(outputs, graph.Fill(mu, v.coordinates(), 1), sigma, graph.Fill(graph.Concat(l.node(v.factor)), v.coordinates(), 1))
	}
	terms, _ := m.terms(l)
	return graph.Compile(l.x, negativeSum(terms)).NewMachine(), graph.Compile(l.x, outputs...).NewMachine()
}

// descend moves x towards the peak of exp(−Φ)·N(0, I), in the coordinates where free is 1. It need not get there.
func descend(potential *graph.Machine, x, free []float64) {
	const iterations = 150
	best := math.Inf(1)
	problem := optimize.Problem{
		Func: func(at []float64) float64 {
			potential.Run(at)
			height := potential.Output(0)[0] + simd.Dot(at, at)/2
			if math.IsNaN(height - height) {
				return math.MaxFloat64
			} else if height < best {
				best = height
				copy(x, at)
			}
			return height
		},
		Grad: func(grad, at []float64) {
			potential.Gradient(grad, at)
			floats.Add(grad, at)
			floats.Mul(grad, free)
		},
	}
	settings := &optimize.Settings{MajorIterations: iterations, FuncEvaluations: 5 * iterations, Converger: &optimize.FunctionConverge{Absolute: 0.01, Iterations: 10}}
	_, _ = optimize.Minimize(problem, slices.Clone(x), settings, &optimize.LBFGS{Linesearcher: &optimize.Backtracking{}}) // x has the best point, however it ends
}

// maxCoupled is the most entries of a hierarchy whose whole Hessian is worth its cube.
const maxCoupled = 512

// measure returns the centring of β, which is the factor times the values from the given one on, and has the prior N(mu, sigma²).
// It also returns the log-determinant of z's precision.
func measure(misfit *graph.Machine, values []float64, from int, mu, sigma, factor []float64) (c centring, logDet float64) {
	n := len(factor)
	beta, sd := floats.MulTo(make([]float64, n), values[from:][:n], factor), func(i int) float64 { return sigma[min(i, len(sigma)-1)] }
	h := 1e-3 * (floats.Distance(beta, mu, 2)/math.Sqrt(float64(n)) + floats.Norm(sigma, 2)/math.Sqrt(float64(len(sigma))))
	here := make([]float64, len(values))
	misfit.Gradient(here, values)
	curvature := func(way []float64) []float64 { // the Hessian times way
		moved, there := slices.Clone(values), make([]float64, len(values))
		floats.AddScaled(moved[from:][:n], h, floats.DivTo(make([]float64, n), way, factor))
		misfit.Gradient(there, moved)
		simd.Combine(there, 1/h, there, -1/h, here)
		return floats.DivTo(there[from:][:n], there[from:][:n], factor)
	}
	signs := make([]float64, n)
	simd.Normals(signs, [4]uint64{1})
	for i, v := range signs {
		signs[i] = math.Copysign(1, v)
	}
	c.precision = curvature(slices.Repeat([]float64{1}, n))
	if again := floats.MulTo(make([]float64, n), curvature(signs), signs); !(floats.Distance(again, c.precision, 2) <= 0.05*floats.Norm(c.precision, 2)) {
		if n > maxCoupled {
			return centring{}, 0
		}
		hessian := mat.NewSymDense(n, nil)
		for i := range n {
			clear(signs)
			signs[i] = 1
			copy(hessian.RawSymmetric().Data[i*n:], curvature(signs))
		}
		if c, logDet = couple(hessian, sigma); len(c.axes) > 0 {
			along := func(x []float64) []float64 {
				return graph.Times(graph.Transpose(graph.Known(n, n, c.axes)), column(x)).Value
			}
			beta, mu = along(beta), along(mu)
		}
	}
	for i, p := range c.precision {
		c.precision[i] = max(p, 0)
	}
	c.aim(beta, mu, sd)
	return c, max(logDet, c.logDet(sigma))
}

// couple returns the precisions for a Hessian that is not diagonal. Under one σ, the prior is
// the same along the Hessian's own axes. Otherwise each is that of an entry with the others summed out,
// and together they fall short of the log-determinant, which it then returns.
func couple(hessian *mat.SymDense, sigma []float64) (c centring, logDet float64) {
	n := hessian.SymmetricDim()
	if size := mat.Sum(hessian); math.IsNaN(size - size) {
		return c, logDet
	}
	if len(sigma) == 1 {
		var eigen mat.EigenSym
		var axes mat.Dense
		if hessian.ScaleSym(-1, hessian); eigen.Factorize(hessian, true) { // so that the best informed lead
			eigen.VectorsTo(&axes)
			c.precision, c.axes = eigen.Values(nil), mat.DenseCopyOf(axes.T()).RawMatrix().Data
			floats.Scale(-1, c.precision)
		}
		return c, logDet
	}
	for i := range n {
		for j := i; j < n; j++ {
			hessian.SetSym(i, j, hessian.At(i, j)*sigma[i]*sigma[j])
		}
		hessian.SetSym(i, i, hessian.At(i, i)+1)
	}
	var factor mat.Cholesky
	var covariance mat.SymDense // of z
	if factor.Factorize(hessian) && factor.InverseTo(&covariance) == nil {
		logDet = factor.LogDet()
		for i, s := range sigma {
			c.precision = append(c.precision, (1/covariance.At(i, i)-1)/(s*s))
		}
	}
	return c, logDet
}
