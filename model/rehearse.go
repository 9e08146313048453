package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/simd"
)

// rehearse evaluates the model at a few draws from the prior, so that most faults show
// before a run, and whatever its seed. It also checks the user's own derivatives there.
func (m *Model) rehearse() error {
	const draws = 12
	var inputs, terms nodes
	p, dim := new(potential), 0
	for _, v := range m.variables {
		if v.role == latent {
			inputs, dim = append(inputs, v.value.unknown.z.node), dim+v.coordinates()
		}
		for _, e := range v.terms {
			terms, p.owners = append(terms, e.node), append(p.owners, v)
		}
	}
	p.terms = compile(inputs, terms...)
	points := make([][]float64, draws)
	for i := range points {
		points[i] = make([]float64, dim)
		if simd.Normals(points[i], [4]uint64{uint64(i) + 1}); p.fault(points[i]) != nil {
			return p.fault(points[i])
		}
	}
	return m.checkDerivatives(inputs, points)
}

// checkDerivatives returns an error if one of the user's functions disagrees with its
// derivative at most of the points. A kink or rounding may excuse a few.
func (m *Model) checkDerivatives(inputs nodes, points [][]float64) (err error) {
	seen := map[*expr]bool{}
	for _, v := range m.variables {
		visit(seen, func(e *expr) {
			if err != nil || e.op != "Apply" && e.op != "Call" || e.node.Value != nil {
				return
			}
			argument, agreed, worst := compile(inputs, e.args[0].node), 0, ""
			for i, z := range points {
				if given, found := e.slopes(argument.run(nil, z), uint64(i)); math.Abs(given-found) > 1e-3*(math.Abs(given)+math.Abs(found)) || math.IsNaN(given) && !math.IsNaN(found) {
					worst = fmt.Sprintf("along one line it gives %.6g, and differences give %.6g", given, found)
				} else {
					agreed++
				}
			}
			if 2*agreed < len(points) {
				err = v.blame(e.blame(fmt.Errorf("the derivative is not that of the function: %s", worst)))
			}
		}, v.terms...)
	}
	return err
}

// slopes returns that of a random sum of a step's entries along a random line through
// its argument x: by its derivative, and by differences. The latter is NaN if rounding hides it.
func (e *expr) slopes(x []float64, seed uint64) (given, found float64) {
	const h = 1e-6
	input := graph.Input(e.args[0].node.Rows, e.args[0].node.Cols)
	weights, way, grad := make([]float64, e.node.Len()), make([]float64, len(x)), make([]float64, len(x))
	simd.Normals(weights, [4]uint64{seed, 1})
	simd.Normals(way, [4]uint64{seed, 2})
	simd.Mul(way, h, way, x) // in proportion, since the entries may differ in their units
	m := graph.Compile(nodes{input}, graph.Dot(e.apply(nodes{input}), graph.Known(e.node.Rows, e.node.Cols, weights))).NewMachine()
	m.Gradient(grad, x)
	at := func(t float64) float64 {
		y := slices.Clone(x)
		simd.Combine(y, 1, y, t, way)
		m.Run(y)
		return m.Output(0)[0]
	}
	ahead, behind := at(1), at(-1)
	if given, found = simd.Dot(grad, way), (ahead-behind)/2; math.Abs(given-found) < 1e-12*math.Abs(ahead) {
		found = math.NaN()
	}
	return given / h, found / h
}
