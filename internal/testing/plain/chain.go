// Package plain implements the paper's algorithms and models as printed, with
// one gonum matrix–vector product per evaluation and no shortcut. It is the
// oracle of the tests and the baseline of the benchmarks.
package plain

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// A Model is the posterior exp(−Potential(Map·x)) ACG(diag(Variances))(dx).
type Model struct {
	Variances []float64
	Map       mat.Matrix
	Potential func(u []float64) float64
	Quantity  func(x, u []float64) float64
}

// A Chain samples a Model. A test may replace its sources of randomness.
type Chain struct {
	Model
	X          []float64
	Value      float64 // of the Quantity at X
	Rand       *rand.Rand
	Normals    func(dst []float64)
	ChiSquared func() float64

	phi      float64
	sd, w, y []float64
	yVec, u  *mat.VecDense
}

// NewChain starts a chain at the unit vector x.
func NewChain(m Model, x []float64, rng *rand.Rand) *Chain {
	rows, d := m.Map.Dims()
	c := &Chain{
		Model: m, X: make([]float64, d), Rand: rng,
		sd: make([]float64, d), w: make([]float64, d), y: make([]float64, d), u: mat.NewVecDense(rows, nil),
		ChiSquared: distuv.ChiSquared{K: float64(d), Src: rng}.Rand,
		Normals: func(dst []float64) {
			for i := range dst {
				dst[i] = rng.NormFloat64()
			}
		},
	}
	c.yVec = mat.NewVecDense(d, c.y)
	for i, v := range m.Variances {
		c.sd[i] = math.Sqrt(v)
	}
	copy(c.X, x)
	c.move(c.propose(1, 0))
	return c
}

// PCN takes a step of Algorithm 4.
func (c *Chain) PCN(s float64) {
	r := c.radius()
	c.priorNoise()
	phi := c.propose(math.Sqrt(1-s*s)*r, s)
	c.metropolis(phi, c.phi-phi)
}

// Slice takes a step of Algorithm 5.
func (c *Chain) Slice() {
	r := c.radius()
	level := c.phi + c.Rand.ExpFloat64()
	c.priorNoise()
	theta := 2 * math.Pi * c.Rand.Float64()
	for lo, hi := theta-2*math.Pi, theta; ; theta = lo + (hi-lo)*c.Rand.Float64() {
		if phi := c.propose(r*math.Cos(theta), math.Sin(theta)); phi <= level {
			c.move(phi)
			return
		}
		if theta < 0 {
			lo = theta
		} else {
			hi = theta
		}
	}
}

// Geodesic takes a step of Algorithm 6.
func (c *Chain) Geodesic(t float64) {
	norm := c.tangentNoise()
	c.walk(math.Cos(t), math.Sin(t)/norm)
}

// Tangent takes a step of Algorithm 7.
func (c *Chain) Tangent(s float64) {
	if norm := s * c.tangentNoise(); norm <= 1 {
		c.walk(math.Sqrt(1-norm*norm), s)
	}
}

func (c *Chain) radius() float64 { return math.Sqrt(c.ChiSquared() / c.precisionNorm(c.X)) }

func (c *Chain) precisionNorm(x []float64) (q float64) {
	for i, v := range x {
		q += v * v / c.Variances[i]
	}
	return q
}

func (c *Chain) priorNoise() {
	c.Normals(c.w)
	floats.Mul(c.w, c.sd)
}

func (c *Chain) tangentNoise() (norm float64) {
	c.Normals(c.w)
	floats.AddScaled(c.w, -floats.Dot(c.w, c.X), c.X)
	return math.Sqrt(floats.Dot(c.w, c.w))
}

func (c *Chain) walk(a, b float64) {
	phi := c.propose(a, b)
	c.metropolis(phi, c.phi-phi+float64(len(c.X))/2*math.Log(c.precisionNorm(c.X)/c.precisionNorm(c.y)))
}

// propose sets y to the direction of a·x + b·w and returns its potential.
func (c *Chain) propose(a, b float64) float64 {
	floats.ScaleTo(c.y, a, c.X)
	floats.AddScaled(c.y, b, c.w)
	floats.Scale(1/math.Sqrt(floats.Dot(c.y, c.y)), c.y)
	c.u.MulVec(c.Map, c.yVec)
	return c.Potential(c.u.RawVector().Data)
}

func (c *Chain) metropolis(phi, logRatio float64) {
	if c.Rand.Float64() < math.Exp(logRatio) {
		c.move(phi)
	}
}

func (c *Chain) move(phi float64) {
	copy(c.X, c.y)
	c.phi = phi
	c.Value = c.Quantity(c.X, c.u.RawVector().Data)
}
