package sphmc_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

// Under the prior ACG(diag(4, 1)) alone, the mean of x₁² is 2/3.
func Example() {
	prior, err := sphmc.NewDiagonalACG([]float64{4, 1})
	if err != nil {
		log.Fatal(err)
	}
	res, err := sphmc.Sample(context.Background(), sphmc.Target{Prior: prior}, sphmc.PCN{}, sphmc.Settings{
		Observe: []sphmc.Observable{{Name: "x₁²", Func: func(x []float64) float64 { return x[0] * x[0] }}},
	})
	if err != nil {
		log.Fatal(err)
	}
	q := res.Quantities[0]
	fmt.Printf("%s: %.1f, within 4 MCSE of 2/3: %t, reliable: %t\n", q.Name, q.Mean, math.Abs(q.Mean-2.0/3) < 4*q.MCSE, q.Reliable)
	// Output: x₁²: 0.7, within 4 MCSE of 2/3: true, reliable: true
}

// A potential that begins with a matrix product declares it as the Map. With a
// gradient as well, Auto chooses HMC.
func ExampleTarget() {
	const d = 200
	variances, a := make([]float64, d), mat.NewDense(1, d, nil)
	for i := range d {
		variances[i] = 1 / float64((i+1)*(i+1))
		a.Set(0, i, 1)
	}
	prior, err := sphmc.NewDiagonalACG(variances)
	if err != nil {
		log.Fatal(err)
	}
	// The sum of the coordinates was observed as 0.5, with a standard deviation of 0.1.
	target := sphmc.Target{
		Prior:     prior,
		Map:       a,
		Potential: func(u []float64) float64 { return 50 * (u[0] - 0.5) * (u[0] - 0.5) },
		Gradient:  func(grad, u []float64) { grad[0] = 100 * (u[0] - 0.5) },
	}
	if err := sphmc.CheckGradient(target); err != nil {
		log.Fatal(err)
	}
	sum := sphmc.Observable{Name: "sum", Mapped: true, Func: func(u []float64) float64 { return u[0] }}
	res, err := sphmc.Sample(context.Background(), target, sphmc.Auto{}, sphmc.Settings{Observe: []sphmc.Observable{sum}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: mean %.1f, sd %.1f\n", res.Sampler, res.Quantities[0].Mean, res.Quantities[0].SD)
	// Output: informed-hmc: mean 0.5, sd 0.1
}

// randomWalk is a Metropolis kernel on ℝᵈ for the prior N(0, I).
type randomWalk struct{ step float64 }

func (k randomWalk) Step(x []float64, potential func([]float64) float64, rng *rand.Rand) {
	y, logRatio := make([]float64, len(x)), 0.0
	for i, v := range x {
		y[i] = v + k.step*rng.NormFloat64()
		logRatio += (v*v - y[i]*y[i]) / 2
	}
	if math.Log(rng.Float64()) < logRatio+potential(x)-potential(y) {
		copy(x, y)
	}
}

// Any kernel of the ambient space becomes one on the sphere. The exact mean
// here is coth(3) − 1/3 = 0.67.
func ExampleReprojected() {
	uniform, err := sphmc.NewDiagonalACG([]float64{1, 1, 1})
	if err != nil {
		log.Fatal(err)
	}
	target := sphmc.Target{Prior: uniform, Potential: func(x []float64) float64 { return -3 * x[0] }}
	res, err := sphmc.Sample(context.Background(), target, sphmc.Reprojected{Ambient: randomWalk{1}}, sphmc.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s = %.1f\n", res.Quantities[0].Name, res.Quantities[0].Mean)
	// Output: x[1] = 0.7
}

func ExampleNewVonMisesFisher() {
	p, err := sphmc.NewVonMisesFisher([]float64{0, 0, 1}, 100)
	if err != nil {
		log.Fatal(err)
	}
	// At the mode on S², the density is κ/2π.
	fmt.Printf("%.4f\n", math.Exp(p.LogDensity([]float64{0, 0, 1})))
	// Output: 15.9155
}

// A second call with the same checkpoint and more draws extends the run.
func ExampleSettings_checkpoint() {
	dir, err := os.MkdirTemp("", "spheremc")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	prior, err := sphmc.NewDiagonalACG([]float64{4, 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, draws := range []int{20, 5000} {
		settings := sphmc.Settings{Draws: draws, Checkpoint: filepath.Join(dir, "run.checkpoint")}
		res, err := sphmc.Sample(context.Background(), sphmc.Target{Prior: prior}, sphmc.Slice{}, settings)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(res.Draws, "draws, reliable:", res.Reliable)
	}
	// Output:
	// 20 draws, reliable: false
	// 5000 draws, reliable: true
}
