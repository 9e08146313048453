package model_test

import (
	"context"
	"fmt"
	"log"

	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/sphmc"
)

// Two schools have their own effects about a common mean, and a third has yet to be seen.
func Example() {
	m := model.New()
	effects := m.Vector("effect", 2, model.Normal(m.Scalar("mean", model.Normal(0, 1)), 1))
	m.Observe("score", model.Normal(effects.At(m.Groups("school", []int{0, 1}, "Ely", "Rye")), 1), []float64{1, 3})

	fit, err := m.Fit(context.Background(), sphmc.Settings{ESS: 20_000})
	if err != nil {
		log.Fatal(err)
	}
	for _, q := range fit.Run.Quantities {
		fmt.Printf("%s %.1f\n", q.Name, q.Mean)
	}
	third, err := fit.Predict("score", model.Rows{"school": model.Codes{2}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a new score: %.0f ± %.0f\n", third.New.Mean[0], third.New.SD[0])
	// Output:
	// mean 1.0
	// effect[Ely] 1.0
	// effect[Rye] 2.0
	// a new score: 1 ± 2
}
