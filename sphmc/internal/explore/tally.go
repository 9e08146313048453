package explore

import (
	"math"

	"github.com/spheremc/spheremc/internal/binfile"
)

// A tally gives the mean and the spread of what is added to it, however large
// that is beside its spread (Chan, Golub and LeVeque 1983).
type tally struct{ n, mean, squares float64 }

func (t *tally) add(v float64) { t.merge(tally{1, v, 0}) }

func (t *tally) merge(u tally) {
	if u.n == 0 {
		return
	}
	if t.n == 0 || math.IsInf(t.mean+u.mean, 0) {
		*t = tally{t.n + u.n, t.mean + u.mean, u.squares}
		return
	}
	gap, share := u.mean-t.mean, u.n/(t.n+u.n)
	*t = tally{t.n + u.n, t.mean + share*gap, t.squares + u.squares + t.n*share*gap*gap}
}

func (t tally) sd() float64 { return math.Sqrt(t.squares / t.n) }

// sway returns how far a potential moves at rest, where it is within 2.5 deviations 99 times in 100.
func (t tally) sway() float64 {
	const slack, deviations = 3, 2.5
	return slack + deviations*t.sd()
}

func (t *tally) transfer(f *binfile.Codec) { f.Float(&t.n, &t.mean, &t.squares) }
