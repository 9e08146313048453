package densityest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/spheremc/spheremc/sphmc"
)

// A pattern draws a point.
type pattern struct {
	name   string
	sphere bool
	draw   func(r *rand.Rand) (x, y float64)
}

// near draws a direction about a place, with so much noise in each coordinate.
func near(r *rand.Rand, longitude, latitude, sd float64) (x, y float64) {
	const degree = math.Pi / 180
	a := math.Cos(latitude*degree)*math.Cos(longitude*degree) + sd*r.NormFloat64()
	b := math.Cos(latitude*degree)*math.Sin(longitude*degree) + sd*r.NormFloat64()
	return math.Atan2(b, a) / degree, math.Atan2(math.Sin(latitude*degree)+sd*r.NormFloat64(), math.Hypot(a, b)) / degree
}

var patterns = []pattern{
	{"correlated", false, func(r *rand.Rand) (x, y float64) {
		x = r.NormFloat64()
		return x, 5000 + 900*x + 400*r.NormFloat64()
	}},
	{"clusters", false, func(r *rand.Rand) (x, y float64) {
		c := [][3]float64{{0, 0, 1}, {0, 0, 1}, {3, 2, 0.4}, {1, 0.5, 0.05}, {90, -40, 0.2}}[r.IntN(5)]
		return c[0] + c[2]*r.NormFloat64(), c[1] + c[2]*r.NormFloat64()
	}},
	{"ring", false, func(r *rand.Rand) (x, y float64) {
		y, x = math.Sincos(2 * math.Pi * r.Float64())
		return x + 0.1*r.NormFloat64(), y + 0.1*r.NormFloat64()
	}},
	{"skewed", false, func(r *rand.Rand) (x, y float64) { return r.ExpFloat64(), math.Exp(r.NormFloat64()) }},
	{"triangle", false, func(r *rand.Rand) (x, y float64) {
		x, y = r.Float64(), r.Float64()
		return max(x, y), min(x, y)
	}},
	{"everywhere", true, func(r *rand.Rand) (x, y float64) { return near(r, 0, 0, 100) }},
	{"pole and date line", true, func(r *rand.Rand) (x, y float64) {
		c := [][3]float64{{0, 90, 0.3}, {180, -20, 0.1}, {30, 10, 0.005}}[r.IntN(3)]
		return near(r, c[0], c[1], c[2])
	}},
}

func (p pattern) simulate(n int, seed uint64) (x, y []float64) {
	r := rand.New(rand.NewPCG(seed, uint64(n)))
	x, y = make([]float64, n), make([]float64, n)
	for i := range x {
		x[i], y[i] = p.draw(r)
	}
	return x, y
}

var brief2D = sphmc.Settings{Chains: 1, Warmup: 150, Draws: 300}

func fitPoints(t *testing.T, x, y []float64, opts Options2D) *Estimate2D {
	t.Helper()
	m, err := New2D(x, y, opts)
	if err != nil {
		t.Fatal(err)
	}
	e, err := m.Estimate(t.Context(), nil, brief2D)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func shareIn(box [4]float64, x, y []float64) (share float64) {
	for i := range x {
		if box[0] <= x[i] && x[i] <= box[1] && box[2] <= y[i] && y[i] <= box[3] {
			share++
		}
	}
	return share / float64(len(x))
}
