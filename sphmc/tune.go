package sphmc

import (
	"fmt"
	"math"
)

// tuning says how a kernel's step size is chosen. Its zero value suits a
// kernel that has none.
type tuning struct {
	first, largest float64
	acceptance     float64 // the goal; zero keeps the first step
}

const smallestStep = 1e-12

// fix applies the user's Step: zero leaves tuning on.
func (t tuning) fix(step float64) (tuning, error) {
	if !(step >= 0 && step <= t.largest) {
		return t, fmt.Errorf("its Step is %v, outside the range (0, %.4g]", step, t.largest)
	}
	if step > 0 {
		t.first, t.acceptance = step, 0
	}
	return t, nil
}

// A tuner steers log(step) to the goal by Robbins–Monro iteration.
type tuner struct {
	tuning
	step    float64
	average float64 // of log(step), weighted towards recent values
	count   int
}

func (t *tuner) update(acceptance float64) {
	if t.acceptance == 0 {
		return
	}
	t.count++
	n := float64(t.count)
	// The gain falls slowly enough to follow a chain that is still on its way in.
	gain := 2 / math.Sqrt(n+10)
	t.step = max(smallestStep, min(t.largest, t.step*math.Exp(gain*(acceptance-t.acceptance))))
	t.average += (math.Log(t.step) - t.average) * min(1, 3/n)
}

// restart forgets the past, because the kernel has changed.
func (t *tuner) restart() { t.count = 0 }

// freeze settles on the averaged step.
func (t *tuner) freeze() {
	if t.count > 0 {
		t.step = min(t.largest, math.Exp(t.average))
	}
}
