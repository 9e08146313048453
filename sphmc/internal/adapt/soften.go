package adapt

import (
	"math"

	"github.com/spheremc/spheremc/internal/binfile"
)

// A Softening wears down a potential Φ above its posterior mean μ, to
// U = μ + a·log(1 + (Φ − μ)/a). If the posterior is Gaussian and a is the variance
// of Φ, a chain on U spends equally long at each order of magnitude of the misfit.
// The zero value leaves Φ as it is.
type Softening struct {
	count         int
	mean, squares float64
	tuner         Tuner // of (variance/a)², which halves the gain
	width         float64
	settled       bool
}

// keptShare is the share of the states on U that should count as draws on Φ.
const keptShare = 0.25

// Active reports whether U differs from Φ.
func (s *Softening) Active() bool { return s.width > 0 }

// Settled reports whether it no longer changes.
func (s *Softening) Settled() bool { return s.settled }

// Of returns U.
func (s *Softening) Of(phi float64) float64 {
	if !s.Active() || phi <= s.mean {
		return phi
	}
	return s.mean + s.width*math.Log1p((phi-s.mean)/s.width)
}

// Slope returns dU/dΦ, if the softening is active.
func (s *Softening) Slope(phi float64) float64 { return 1 / (1 + max(0, phi-s.mean)/s.width) }

// Keep returns exp(U − Φ).
func (s *Softening) Keep(phi float64) float64 { return math.Exp(s.Of(phi) - phi) }

// Observe takes the potential of a draw from the posterior.
func (s *Softening) Observe(phi float64) {
	s.count++
	offset := phi - s.mean
	s.mean += offset / float64(s.count)
	s.squares += offset * (phi - s.mean)
}

// Tune takes the potential of a state of the chain on U.
func (s *Softening) Tune(phi float64) {
	if s.tuner.Tuning = (Tuning{First: 1, Largest: 25, Acceptance: keptShare}); s.tuner.Step == 0 {
		s.tuner = s.tuner.Tuner()
	} else {
		s.tuner.Update(s.Keep(phi))
	}
	s.follow()
}

func (s *Softening) follow() {
	const fewest, least = 10, 1e-6 // draws and variance that are worth the trouble
	if variance := s.squares / float64(s.count); s.count >= fewest && variance > least {
		s.width = variance / math.Sqrt(s.tuner.Step)
	}
}

// Pause lets the chain come down to the posterior, before Settle.
func (s *Softening) Pause() { s.width = 0 }

// Settle fixes U.
func (s *Softening) Settle() {
	if s.settled = true; s.tuner.Step > 0 {
		s.tuner.Freeze()
		s.follow()
	}
}

// Transfer saves or loads what has been learnt.
func (s *Softening) Transfer(f *binfile.Codec) {
	f.Int(&s.count)
	f.Float(&s.mean, &s.squares, &s.width, &s.tuner.Largest)
	f.Bool(&s.settled)
	s.tuner.Transfer(f)
}
