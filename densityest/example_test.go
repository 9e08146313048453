package densityest_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/sphmc"
)

func ExampleFit() {
	est, err := densityest.Fit(context.Background(), densityest.Coal(), densityest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	p, err := est.Probability(1900, 1916)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("probability %.2f, reliable: %t\n", p.Mean, p.Reliable)
	// Output: probability 0.08, reliable: true
}

func ExampleModel_Estimate() {
	model, err := densityest.New(densityest.Coal(), densityest.Options{Domain: [2]float64{1850, 1965}, Dim: 30})
	if err != nil {
		log.Fatal(err)
	}
	est, err := model.Estimate(context.Background(), sphmc.Auto{}, sphmc.Settings{Seed: 7, Warmup: 1000, Draws: 1000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f a year in %.0f\n", est.Density[100], est.Grid[100])
	// Output: 0.02 a year in 1873
}
