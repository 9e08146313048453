package pde

import (
	"cmp"
	"fmt"
	"math"
)

// A Grid is a number of equally spaced nodes on an interval, ends included.
// The zero value is the paper's: 1001 nodes on [0, 1].
type Grid struct {
	Domain [2]float64
	Points int
}

const (
	maxSolverPoints = 100_000_000
	maxBasisPoints  = 5001 // the eigenproblem is cubic in this
)

func (g Grid) withDefaults() Grid {
	return Grid{Domain: cmp.Or(g.Domain, [2]float64{0, 1}), Points: cmp.Or(g.Points, 1001)}
}

func (g Grid) resolve(maxPoints int) (Grid, error) {
	g = g.withDefaults()
	if length := g.Domain[1] - g.Domain[0]; !(length > 0) || !finite(length) {
		return g, fmt.Errorf("pde: the domain [%v, %v] is not an interval of finite, positive length", g.Domain[0], g.Domain[1])
	}
	if g.Points < 3 || g.Points > maxPoints {
		return g, fmt.Errorf("pde: the grid has %d points, and needs from 3 to %d", g.Points, maxPoints)
	}
	return g, nil
}

// Nodes returns the positions of the grid's points.
func (g Grid) Nodes() []float64 {
	g = g.withDefaults()
	nodes := make([]float64, max(0, g.Points))
	for i := range nodes {
		share := float64(i) / float64(g.Points-1)
		nodes[i] = (1-share)*g.Domain[0] + share*g.Domain[1]
	}
	return nodes
}

func (g Grid) spacing() float64 { return (g.Domain[1] - g.Domain[0]) / float64(g.Points-1) }

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
