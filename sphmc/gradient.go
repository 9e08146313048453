package sphmc

import (
	"errors"
	"fmt"
	"math"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// CheckGradient compares the gradients of the target and of its prior with
// central differences, along random directions at several of the target's
// starts. It returns an error that describes the first disagreement.
//
// A wrong gradient does not bias [HMC], but makes it slow.
func CheckGradient(target Target) error {
	m, err := newModel(target)
	if err != nil {
		return err
	}
	if !m.differentiable {
		return errors.New("sphmc: the target or its prior has no gradient")
	}
	w, g := walk.New(m.Target, walk.Kernel{}, m.newPotential(), 0, 0), make([]float64, m.Dim())
	var mismatch error
	err = guard(0, &w.Steps, func() {
		const points, directions = 8, 4
		for i := 0; i < points*directions && mismatch == nil; i++ {
			if i%directions == 0 {
				m.begin(w)
				w.Lift()
				w.Phi.Differentiate(g, &w.X)
			}
			mismatch = checkSlope(w, g, w.Noise())
			w.Steps++
		}
	})
	return errors.Join(err, mismatch)
}

// checkSlope passes if any of a range of differences confirms g along v: the
// best width depends on the potential's curvature and rounding error.
func checkSlope(w *walk.Walker, g []float64, v *space.Point) error {
	slope, size := simd.Dot(g, w.Z(v)), math.Sqrt(simd.Dot(g, g))
	closest := math.Inf(1)
	const widest = 1e-3
	for h := widest; h > 1e-9; h /= 10 {
		ahead := w.Propose(1, h, v).Phi
		difference := (ahead - w.Propose(1, -h, v).Phi) / (2 * h)
		if math.Abs(difference-slope) <= 1e-5*size+1e-9+4*numeric.Epsilon*math.Abs(w.X.Phi)/widest {
			return nil
		}
		if !(math.Abs(difference-slope) >= math.Abs(closest-slope)) {
			closest = difference
		}
	}
	return fmt.Errorf("sphmc: the gradient is wrong: along a random direction it gives the slope %.6g, but differences of the potential give %.6g", slope, closest)
}
