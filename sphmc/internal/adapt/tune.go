package adapt

import (
	"fmt"
	"math"

	"github.com/spheremc/spheremc/internal/binfile"
)

// Tuning says how a kernel's step size is chosen. Its zero value suits a
// kernel that has none.
type Tuning struct {
	First, Largest float64
	Acceptance     float64 // the goal; zero keeps the first step
}

const smallestStep = 1e-12

// Fix applies the user's Step: zero leaves tuning on.
func (t Tuning) Fix(step float64) (Tuning, error) {
	if !(step >= 0 && step <= t.Largest) {
		return t, fmt.Errorf("its Step is %v, outside the range (0, %.4g]", step, t.Largest)
	}
	if step > 0 {
		t.First, t.Acceptance = step, 0
	}
	return t, nil
}

// A Tuner steers log(step) to the goal by Robbins–Monro iteration.
type Tuner struct {
	Tuning
	Step    float64
	average float64 // of log(step), weighted towards recent values
	count   int
}

// Tuner returns a tuner at the first step.
func (t Tuning) Tuner() Tuner { return Tuner{Tuning: t, Step: t.First} }

// Transfer saves or loads what the tuner has learnt.
func (t *Tuner) Transfer(f *binfile.Codec) {
	f.Float(&t.Step, &t.average)
	f.Int(&t.count)
}

// Update learns from a step's probability of acceptance.
func (t *Tuner) Update(acceptance float64) {
	if t.Acceptance == 0 {
		return
	}
	t.count++
	n := float64(t.count)
	// The gain falls slowly enough to follow a chain that is still on its way in.
	gain := 2 / math.Sqrt(n+10)
	t.Step = max(smallestStep, min(t.Largest, t.Step*math.Exp(gain*(acceptance-t.Acceptance))))
	t.average += (math.Log(t.Step) - t.average) * min(1, 3/n)
}

// Restart forgets the past, because the kernel has changed.
func (t *Tuner) Restart() { t.count = 0 }

// Freeze settles on the averaged step.
func (t *Tuner) Freeze() {
	if t.count > 0 {
		t.Step = min(t.Largest, math.Exp(t.average))
	}
}
