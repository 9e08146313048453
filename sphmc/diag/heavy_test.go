package diag

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// applied returns f(draw) for every draw.
func applied(chains [][]float64, f func(x float64) float64) [][]float64 {
	return mapped(chains, func(_, _ int, x float64) float64 { return f(x) })
}

// held returns four chains of standard normal draws that are independent but for
// repeats, as after rejections. Every function of them has the given IACT.
func held(seed uint64, draws int, iact float64) [][]float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	chains := ar1(seed, 4, draws/4, 0)
	for _, chain := range chains {
		for i := 1; i < len(chain); i++ {
			if rng.Float64() > 2/(iact+1) {
				chain[i] = chain[i-1]
			}
		}
	}
	return chains
}

// The functions below turn a standard normal draw into one of another distribution.

func uniform(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

func cauchy(z float64) float64 { return 1 / math.Tan(math.Pi*uniform(z)) }

func paretoDraws(k float64) func(float64) float64 {
	return func(z float64) float64 { return math.Pow(uniform(z), -k) }
}

func logNormal(sigma float64) func(float64) float64 {
	return func(z float64) float64 { return math.Exp(sigma * z) }
}

// twoScale is near 7 with probability 0.005, and near 0.2 otherwise.
func twoScale(z float64) float64 { return 0.2 + 0.05*z + 6.7*indicator(z > 2.5758) }

func warnsOfTail(s Summary) bool {
	return slices.ContainsFunc(s.Warnings, func(w string) bool { return strings.HasPrefix(w, "the tail is too heavy") })
}

func TestHeavyTailsAreFlagged(t *testing.T) {
	quantities := map[string]func(float64) float64{
		"Cauchy":           cauchy,
		"|Cauchy|":         func(z float64) float64 { return math.Abs(cauchy(z)) },
		"Pareto 1":         paretoDraws(1),
		"Pareto 0.8":       paretoDraws(0.8),
		"lower Pareto 0.8": func(z float64) float64 { return 1e6 - paretoDraws(0.8)(z) },
	}
	for seed := range uint64(6) {
		for c, normal := range [][][]float64{
			held(seed, 20_000, 1), held(seed, 20_000, 2), held(seed, 20_000, 30), ar1(seed, 4, 5000, 0.9), held(seed, 100_000, 10),
		} {
			for name, f := range quantities {
				if s := Summarize(applied(normal, f)); s.Reliable || !warnsOfTail(s) {
					t.Errorf("%s, chains %d, seed %d: got %+v", name, c, seed, s)
				}
			}
		}
	}
}

func TestHeavyCountIsFlagged(t *testing.T) {
	s := Summarize(applied(held(1, 20_000, 1), func(z float64) float64 { return math.Floor(paretoDraws(1)(z)) }))
	if !warnsOfTail(s) {
		t.Errorf("got %+v", s)
	}
}

func TestLightTailsPass(t *testing.T) {
	for _, tc := range []struct {
		name string
		f    func(float64) float64
		iact float64
	}{
		{"uniform", uniform, 10},
		{"exponential", func(z float64) float64 { return -math.Log(uniform(z)) }, 10},
		{"chi-squared", func(z float64) float64 { return z * z }, 10},
		{"beta with a pole", func(z float64) float64 { return math.Pow(uniform(z), 10) }, 10},
		{"Pareto 0.2", paretoDraws(0.2), 2},
		{"log-normal", logNormal(1.5), 1},
		{"two scales", twoScale, 1},
	} {
		for seed := range uint64(10) {
			if s := Summarize(applied(held(seed, 20_000, tc.iact), tc.f)); !s.Reliable || math.IsNaN(s.ParetoK) {
				t.Errorf("%s, seed %d: got %+v", tc.name, seed, s)
			}
		}
	}
}

func TestAdviceOnHeavyTailsHelps(t *testing.T) {
	for _, tc := range []struct {
		name          string
		before, after [][]float64
	}{
		{"logarithm", applied(held(1, 20_000, 2), cauchy),
			applied(held(1, 20_000, 2), func(z float64) float64 { return math.Log(math.Abs(cauchy(z))) })},
		{"more two-scale draws", applied(held(1, 2000, 1), twoScale), applied(held(1, 20_000, 1), twoScale)},
		{"more log-normal draws", applied(held(1, 2000, 1), logNormal(2)), applied(held(1, 400_000, 1), logNormal(2))},
	} {
		if before, after := Summarize(tc.before), Summarize(tc.after); !warnsOfTail(before) || !after.Reliable {
			t.Errorf("%s: got %+v, then %+v", tc.name, before, after)
		}
	}
}

func TestHeavyTailReplacesAdviceToRunLonger(t *testing.T) {
	// One long stay far out ruins the ESS of the mean, and a longer run would find a worse one.
	chains := applied(held(1, 20_000, 1), cauchy)
	for i := range 120 {
		chains[0][1000+i] = 1e6
	}
	if s := Summarize(chains); s.IACT*minIACTs < 5000 || len(s.Warnings) != 1 || !warnsOfTail(s) {
		t.Errorf("got %+v", s)
	}
}

func TestDriftIsNotCalledHeavy(t *testing.T) {
	s := Summarize(mapped(ar1(1, 1, 2000, 0.99), func(_, i int, x float64) float64 { return x + 1e4/float64(i+1) }))
	if s.Reliable || warnsOfTail(s) || !(s.ParetoK > worstShape) {
		t.Errorf("got %+v", s)
	}
}
