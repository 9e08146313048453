package lattice

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

func random(nx, ny int, rng *rand.Rand) (l *Lattice, current []float64) {
	l, current = NewPlan(nx, ny).New(), make([]float64, nx*ny)
	for i := range current {
		l.East[i], l.North[i], current[i] = math.Exp(2*rng.NormFloat64()), math.Exp(2*rng.NormFloat64()), rng.NormFloat64()
	}
	l.Ground[rng.IntN(nx*ny)], l.Ground[rng.IntN(nx*ny)] = 1, 2
	return l, current
}

func TestEveryShapeObeysKirchhoff(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	shapes := [][2]int{{64, 64}, {65, 33}, {31, 100}, {3000, 2}, {3, 500}}
	for k := range 14 * 14 {
		shapes = append(shapes, [2]int{1 + k%14, 1 + k/14})
	}
	for _, shape := range shapes {
		nx, ny := shape[0], shape[1]
		l, current := random(nx, ny, rng)
		p := make([]float64, nx*ny)
		for range 2 { // the second time, over an old factor
			l.Factor()
			l.Solve(p, current)
		}
		for i := range p {
			out, size := l.Ground[i]*p[i], l.Ground[i]*math.Abs(p[i])
			join := func(exists bool, j int, c []float64) {
				if exists {
					out += c[min(i, j)] * (p[i] - p[j])
					size += c[min(i, j)] * (math.Abs(p[i]) + math.Abs(p[j]))
				}
			}
			join(i%nx > 0, i-1, l.East)
			join(i%nx < nx-1, i+1, l.East)
			join(i >= nx, i-nx, l.North)
			join(i+nx < nx*ny, i+nx, l.North)
			if !(math.Abs(out-current[i]) < 1e-11*size) {
				t.Fatalf("%d × %d: %v enters cell %d and %v leaves", nx, ny, current[i], i, out)
			}
		}
	}
}

func BenchmarkFactorAndSolve(b *testing.B) {
	for _, n := range []int{16, 24, 32, 64, 128, 256} {
		l, x := random(n, n, rand.New(rand.NewPCG(1, 2)))
		p := make([]float64, n*n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				l.Factor()
				l.Solve(p, x)
			}
		})
	}
}
