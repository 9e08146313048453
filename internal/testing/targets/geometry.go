package targets

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

// must unwraps the result of a constructor whose arguments are known to be valid.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x7461726765747321)) }

func uniform(d int) *sphmc.ACG { return must(sphmc.NewDiagonalACG(slices.Repeat([]float64{1}, d))) }

func logGamma(x float64) float64 {
	v, _ := math.Lgamma(x)
	return v
}

// logArea is the logarithm of the area of the unit sphere in ℝᵈ, 2π^(d/2)/Γ(d/2).
func logArea(d int) float64 {
	return math.Ln2 + float64(d)/2*math.Log(math.Pi) - logGamma(float64(d)/2)
}

func axis(d, i int) []float64 {
	e := make([]float64, d)
	e[i] = 1
	return e
}

func scaled(a float64, x []float64) []float64 { return floats.ScaleTo(make([]float64, len(x)), a, x) }

// bothSigns returns x and −x.
func bothSigns(x []float64) [][]float64 { return [][]float64{x, scaled(-1, x)} }

func normals(n int, rng *rand.Rand) []float64 {
	z := make([]float64, n)
	for i := range z {
		z[i] = rng.NormFloat64()
	}
	return z
}

// normalise scales x to unit length in place, and returns it.
func normalise(x []float64) []float64 {
	floats.Scale(1/math.Sqrt(floats.Dot(x, x)), x)
	return x
}

// perpendicular returns a random unit vector orthogonal to the given orthonormal ones.
func perpendicular(d int, rng *rand.Rand, to ...[]float64) []float64 {
	x := normals(d, rng)
	for _, e := range to {
		floats.AddScaled(x, -floats.Dot(x, e), e)
	}
	return normalise(x)
}

// frame extends the given orthonormal vectors to a random basis of ℝᵈ.
func frame(d int, rng *rand.Rand, basis ...[]float64) [][]float64 {
	for len(basis) < d {
		basis = append(basis, perpendicular(d, rng, basis...))
	}
	return basis
}

// scattered returns n random unit vectors, no two of them within 60°.
func scattered(n, d int, rng *rand.Rand) (points [][]float64) {
	for len(points) < n {
		x := normalise(normals(d, rng))
		if !slices.ContainsFunc(points, func(y []float64) bool { return floats.Dot(x, y) > 0.5 }) {
			points = append(points, x)
		}
	}
	return points
}

func fromRows(rows ...[]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

func decreasing(weights []float64) []float64 {
	sorted := slices.Sorted(slices.Values(weights))
	slices.Reverse(sorted)
	return sorted
}
