package pde_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
)

func ExampleFit() {
	wells := []pde.Observation{{Position: 25, Value: 5, Noise: 0.5}, {Position: 50, Value: 0.2, Noise: 0.5}}
	est, err := pde.Fit(context.Background(), wells, pde.Options{Domain: [2]float64{0, 100}, Boundary: [2]float64{10, 0}, Dim: 10})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(est.Reliable, est.Run.Quantities[0].Name, est.Probability[250] < 0.5, est.Probability[750] > 0.5)
	// Output: true permeability true true
}

// Most of the pressure is lost in the left half, so the tight material is there.
func Example() {
	cov, err := pde.Matern(1.5, 20)
	if err != nil {
		log.Fatal(err)
	}
	basis, err := pde.NewBasis(cov, pde.Grid{Domain: [2]float64{0, 100}, Points: 101})
	if err != nil {
		log.Fatal(err)
	}
	model, err := pde.New(pde.Problem{
		Basis: basis, Dim: 20, Levels: [2]float64{-2, 2}, Boundary: [2]float64{10, 0},
		Observations: []pde.Observation{{Position: 25, Value: 5, Noise: 0.5}, {Position: 50, Value: 0.2, Noise: 0.5}},
	})
	if err != nil {
		log.Fatal(err)
	}
	res, err := sphmc.Sample(context.Background(), model.Target(), sphmc.Auto{}, sphmc.Settings{
		Draws: 20_000, KeepEvery: 20, Observe: []sphmc.Observable{model.Permeability()},
	})
	if err != nil {
		log.Fatal(err)
	}
	materials, err := model.Materials(res)
	if err != nil {
		log.Fatal(err)
	}
	for _, i := range []int{25, 75} {
		fmt.Printf("permeable at %.0f: %t\n", materials.Grid[i], materials.Probability[i] > 0.5)
	}
	// Output:
	// permeable at 25: false
	// permeable at 75: true
}

func ExampleDarcy() {
	// −p″ = 8 with p = 0 at both ends has the solution 4t(1−t).
	darcy := pde.Darcy{Permeability: func(float64) float64 { return 1 }, Source: func(float64) float64 { return 8 }}
	p, err := darcy.Solve(pde.Grid{Points: 5})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", p)
	// Output: [0.00 0.75 1.00 0.75 0.00]
}
