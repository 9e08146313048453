package likelihood_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

// The labels come from x = (0.6, 0.8, 0), with sharpness 3 and intercept −1.
func ExampleLogistic() {
	rng := rand.New(rand.NewPCG(1, 2))
	a, y := mat.NewDense(2000, 3, nil), make([]float64, 2000)
	for i := range y {
		a.SetRow(i, []float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()})
		if eta := 3*(0.6*a.At(i, 0)+0.8*a.At(i, 1)) - 1; rng.Float64() < 1/(1+math.Exp(-eta)) {
			y[i] = 1
		}
	}
	prior, err := sphmc.NewDiagonalACG([]float64{1, 1, 1})
	if err != nil {
		log.Fatal(err)
	}
	target, err := likelihood.Logistic(prior, a, y, likelihood.Options{
		Scale:     likelihood.Unknown("β", sphmc.LogNormal(1, 1)),
		Intercept: likelihood.Unknown("b", sphmc.Normal(0, 2)),
	})
	if err != nil {
		log.Fatal(err)
	}
	res, err := sphmc.Sample(context.Background(), target, nil, sphmc.Settings{Draws: 2000})
	if err != nil {
		log.Fatal(err)
	}
	for _, q := range res.Quantities[3:] { // after x[1] to x[3]
		fmt.Printf("%s = %.0f\n", q.Name, q.Mean)
	}
	// Output:
	// β = 3
	// b = -1
}

// Five compass bearings, of unknown precision.
func ExampleVonMisesFisher() {
	readings := mat.NewDense(5, 2, nil)
	for i, degrees := range []float64{20, 25, 30, 35, 40} {
		north, east := math.Cos(degrees*math.Pi/180), math.Sin(degrees*math.Pi/180)
		readings.SetRow(i, []float64{north, east})
	}
	prior, err := sphmc.NewDiagonalACG([]float64{1, 1})
	if err != nil {
		log.Fatal(err)
	}
	target, err := likelihood.VonMisesFisher(prior, readings, likelihood.Unknown("κ", sphmc.LogNormal(3, 2)))
	if err != nil {
		log.Fatal(err)
	}
	bearing := sphmc.Observable{Name: "bearing", Func: func(x []float64) float64 { return math.Atan2(x[1], x[0]) * 180 / math.Pi }}
	res, err := sphmc.Sample(context.Background(), target, nil, sphmc.Settings{Draws: 5000, Observe: []sphmc.Observable{bearing}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f°\n", res.Quantities[0].Mean)
	// Output: 30°
}

// Three signs leave an octant of the sphere, in which each coordinate has mean ±½.
func ExampleSigns() {
	prior, err := sphmc.NewDiagonalACG([]float64{1, 1, 1})
	if err != nil {
		log.Fatal(err)
	}
	target, err := likelihood.Signs(prior, mat.NewDiagDense(3, []float64{1, 1, 1}), []float64{1, -1, 1})
	if err != nil {
		log.Fatal(err)
	}
	res, err := sphmc.Sample(context.Background(), target, nil, sphmc.Settings{Draws: 2000})
	if err != nil {
		log.Fatal(err)
	}
	for _, q := range res.Quantities {
		fmt.Printf("%s = %.1f\n", q.Name, q.Mean)
	}
	// Output:
	// x[1] = 0.5
	// x[2] = -0.5
	// x[3] = 0.5
}
