package adapt

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The tests' posterior is N(mean, root·rootᵀ).
var (
	mean = []float64{2, -1, 0.5}
	root = mat.NewTriDense(3, mat.Lower, []float64{0.3, 0, 0, 0.2, 0.1, 0, -0.4, 0.1, 0.7})
)

// gaussianWindow gathers n draws whose spread is scaled, as a slow chain's would be.
func gaussianWindow(n int, spread float64, gradients bool) Window {
	rng, w := rand.New(rand.NewPCG(1, 1)), NewWindow(3, gradients)
	for range n {
		eta := mat.NewVecDense(3, []float64{spread * rng.NormFloat64(), spread * rng.NormFloat64(), spread * rng.NormFloat64()})
		var z, score mat.VecDense
		z.MulVec(root, eta)
		z.AddVec(&z, mat.NewVecDense(3, mean))
		var gradient []float64
		if gradients {
			_ = score.SolveVec(root.T(), eta)
			score.SubVec(&score, &z)
			gradient = score.RawVector().Data
		}
		w.Add(z.RawVector().Data, gradient, make([]float64, 3))
	}
	return w
}

func TestScoresFitAGaussianFromAFewSlowStates(t *testing.T) {
	w := gaussianWindow(20, 0.3, true)
	fit, ok := w.Fit(Prior(3), 3)
	if !ok || !floats.EqualApprox(fit.Mean, mean, 0.01) || !floats.EqualApprox(fit.T, root.RawTriangular().Data, 0.01) {
		t.Errorf("the fit is %v", fit)
	}
}

func TestMomentsFitALittleWide(t *testing.T) {
	const n = 100_000
	w := gaussianWindow(n, 1, false)
	fit, _ := w.Fit(Prior(3), 3)
	se := root.At(0, 0) / math.Sqrt(n)
	if math.Abs(fit.Mean[0]-mean[0]) > 4.5*se || fit.T[0] < root.At(0, 0) || fit.T[0] > 1.15*root.At(0, 0) {
		t.Errorf("the fit is %v", fit)
	}
}

func TestAPoorWindowKeepsTheOldFit(t *testing.T) {
	w := gaussianWindow(5, 1, true)
	if fit, ok := w.Fit(Prior(3), 3); ok || len(fit.Mean) > 0 {
		t.Errorf("five states gave the fit %v", fit)
	}
}

func TestTunerFindsTheGoal(t *testing.T) {
	for _, first := range []float64{1e-6, 5} {
		tuner := Tuning{First: first, Largest: 10, Acceptance: 0.8}.Tuner()
		for range 3000 {
			tuner.Update(math.Exp(-tuner.Step))
		}
		if tuner.Freeze(); math.Abs(tuner.Step+math.Log(0.8)) > 1e-3 {
			t.Errorf("from %v the step is %v, want %v", first, tuner.Step, -math.Log(0.8))
		}
	}
}
