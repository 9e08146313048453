package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/sphmc"
)

// Globe shows the posterior of a direction in three dimensions: some draws, on a
// kernel estimate of their density. It is that of the three named series, or of
// the first three coordinates. Mirror images are left in, as they are what a
// globe shows well.
func Globe(res *sphmc.Result, names ...string) figure.Globe {
	const centres, shown = 1500, 300
	if res == nil {
		return figure.Globe{Err: errNoResult}
	}
	unaligned := *res
	unaligned.Symmetric = false
	if len(names) == 0 {
		names = []string{"x[1]", "x[2]", "x[3]"}
	}
	names, unaligned.Variables = withEntries(res, names), nil
	chosen, err := choose(&unaligned, names)
	if err == nil && len(chosen) != 3 {
		err = fmt.Errorf("a globe takes three series, and has %d", len(chosen))
	}
	if err != nil {
		return figure.Globe{Err: err}
	}
	var points [][]float64
	draws, onSphere := together(chosen, centres), true
	for i := range draws[0] {
		p := []float64{draws[0][i], draws[1][i], draws[2][i]}
		if norm := floats.Norm(p, 2); norm > 0 && !math.IsInf(norm, 1) {
			floats.Scale(1/norm, p)
			points, onSphere = append(points, p), onSphere && math.Abs(norm-1) < 1e-6
		}
	}
	if len(points) < 2 {
		return figure.Globe{Err: errors.New("the run has under two draws with a direction")}
	}
	what := "The posterior"
	if !onSphere {
		what = fmt.Sprintf("The direction of (%s, %s, %s)", chosen[0].name, chosen[1].name, chosen[2].name)
	}
	some := figure.Sample{Name: "draws"}
	for i := 0; i < len(points); i += 1 + (len(points)-1)/shown {
		some.Points = append(some.Points, points[i])
	}
	return figure.Globe{Title: title(what, res, nil), LogDensity: smooth(points), DensityLabel: "smoothed density of the draws", Samples: []figure.Sample{some}}
}

// smooth returns the logarithm of a von Mises–Fisher kernel estimate. Each point's
// kernel is as wide as its neighbours are far, so a narrow mode can lie beside a
// broad one.
func smooth(points [][]float64) func(x []float64) float64 {
	type kernel struct{ x, y, z, kappa, height float64 }
	kernels, squares := make([]kernel, len(points)), make([]float64, len(points))
	neighbour := min(len(points)-1, 4*int(math.Sqrt(float64(len(points)))))
	for i, p := range points {
		for j, q := range points {
			squares[j] = (p[0]-q[0])*(p[0]-q[0]) + (p[1]-q[1])*(p[1]-q[1]) + (p[2]-q[2])*(p[2]-q[2])
		}
		slices.Sort(squares)
		kappa := 3 / max(squares[neighbour], 1e-12)
		kernels[i] = kernel{p[0], p[1], p[2], kappa, kappa / (2 * math.Pi * -math.Expm1(-2*kappa) * float64(len(points)))}
	}
	return func(x []float64) float64 {
		sum := 1e-300
		for _, k := range kernels {
			if exponent := k.kappa * (k.x*x[0] + k.y*x[1] + k.z*x[2] - 1); exponent > -12 {
				sum += k.height * math.Exp(exponent)
			}
		}
		return math.Log(sum)
	}
}
