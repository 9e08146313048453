package pareto

import (
	"math"
	"testing"
)

func TestParetoShapeWithGridPointAtZero(t *testing.T) {
	// With 16 excesses there are 34 points, and this largest puts the ninth at b = 0.
	excesses := []float64{0.25, 0.5, 0.75, 1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.2, 2.4, 2.7, 3}
	got, _ := Fit(excesses)
	excesses[15] += 1e-5
	if want, _ := Fit(excesses); !(math.Abs(got-want) < 1e-4) {
		t.Errorf("shape %v, but %v beside it", got, want)
	}
}
