package diag

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// ar1 returns stationary AR(1) chains with mean 0, variance 1 and IACT (1+ρ)/(1−ρ).
func ar1(seed uint64, chains, n int, rho float64) [][]float64 {
	rng := rand.New(rand.NewPCG(seed, 0))
	out := make([][]float64, chains)
	for c := range out {
		x := rng.NormFloat64()
		out[c] = make([]float64, n)
		for i := range n {
			x = rho*x + math.Sqrt(1-rho*rho)*rng.NormFloat64()
			out[c][i] = x
		}
	}
	return out
}

// mapped returns f(chain, index, draw) for every draw.
func mapped(chains [][]float64, f func(c, i int, x float64) float64) [][]float64 {
	out := make([][]float64, len(chains))
	for c, chain := range chains {
		for i, x := range chain {
			out[c] = append(out[c], f(c, i, x))
		}
	}
	return out
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func numbers(s Summary) []float64 {
	return []float64{s.Mean, s.SD, s.MCSE, s.MeanLower, s.MeanUpper, s.IACT, s.ESS, s.BulkESS, s.TailESS, s.RHat}
}

func TestVerdict(t *testing.T) {
	healthy := ar1(1, 4, 2000, 0.3)
	with := func(f func(c, i int, x float64) float64) [][]float64 { return mapped(healthy, f) }
	// events marks every gap-th draw of all chains but the first.
	events := func(gap int) [][]float64 {
		return with(func(c, i int, _ float64) float64 { return indicator(c > 0 && i%gap == gap/2) })
	}
	for _, tc := range []struct {
		name     string
		chains   [][]float64
		reliable bool
		warning  string
	}{
		{"healthy", healthy, true, ""},
		{"one healthy chain", healthy[:1], true, ""},
		{"indicator", with(func(_, _ int, x float64) float64 { return indicator(x > 1) }), true, "needs no action"},
		{"balanced indicator", with(func(_, i int, _ float64) float64 { return float64(i / 2 % 2) }), true, "needs no action"},
		{"rare event that one chain misses", events(700), true, ""},
		{"common event that one chain misses", events(50), false, "chain 1 never moved"},
		{"nil", nil, false, "no draws"},
		{"empty chains", [][]float64{{}, {}}, false, "no draws"},
		{"ragged", [][]float64{healthy[0], healthy[1][:5]}, false, "chain 2 has 5 draws"},
		{"one draw", [][]float64{{1}}, false, "too short"},
		{"three draws", [][]float64{{1, 2, 3}, {3, 1, 2}}, false, "too short"},
		{"five draws", [][]float64{{1, 2, 3, 5, 4}}, false, "too short"},
		{"all NaN", with(func(int, int, float64) float64 { return math.NaN() }), false, "is NaN"},
		{"one infinity", [][]float64{{1, 2}, {3, math.Inf(1)}}, false, "draw 2 of chain 2 is +Inf"},
		{"all equal", with(func(int, int, float64) float64 { return 0.1 }), false, "all draws are equal"},
		{"one frozen of four", with(func(c, _ int, x float64) float64 { return x * indicator(c != 2) }), false, "chain 3 never moved"},
		{"all frozen apart", with(func(c, _ int, _ float64) float64 { return 0.1 * float64(c) }), false, "chains 1, 2, 3, 4 never moved"},
		{"stuck after one step", with(func(_, i int, _ float64) float64 { return indicator(i > 0) })[:1], false, "all but 1 of"},
		{"only the middle draw differs", [][]float64{{0, 0, 0, 1, 0, 0, 0}}, false, "R-hat is undefined"},
		{"100 draws at ρ = 0.99", ar1(2, 1, 100, 0.99), false, "too short"},
		{"many short chains", ar1(3, 100, 200, 0.8), false, "too short"},
		{"small ESS", ar1(1, 1, 52, -0.5), false, "below 100"},
		{"shifted", with(func(c, _ int, x float64) float64 { return x + indicator(c == 0) }), false, "disagree"},
		{"wider", with(func(c, _ int, x float64) float64 { return x * (1 + 2*indicator(c == 0)) }), false, "disagree"},
		{"sticky lower tail", with(func(_, i int, x float64) float64 {
			// Each half-chain visits the tail once, and a few outliers hide that from the mean.
			return x - 9*indicator(i%1000 < 52) + 1e4*indicator(i%100 == 77)
		})[:2], false, "tail effective sample size"},
	} {
		t.Run(tc.name, func(t *testing.T) {
			s := Summarize(tc.chains)
			text := strings.Join(s.Warnings, "\n")
			if s.Reliable != tc.reliable || !strings.Contains(text, tc.warning) || tc.warning == "" && text != "" {
				t.Errorf("got %+v, want reliable = %v and a warning with %q", s, tc.reliable, tc.warning)
			}
			for _, x := range numbers(s) {
				if math.IsInf(x, 0) || math.IsNaN(x) && text == "" {
					t.Errorf("infinite, or undefined without a reason: %+v", s)
				}
			}
		})
	}
}

func TestIACTOfAR1(t *testing.T) {
	const runs = 20
	for _, rho := range []float64{-0.3, 0, 0.5, 0.9} {
		estimates := make([]float64, runs)
		for r := range estimates {
			estimates[r] = Summarize(ar1(uint64(r), 2, 20_000, rho)).IACT
		}
		mean := centre(estimates)
		se := math.Sqrt(sumSquares(estimates) / (runs - 1) / runs)
		// Stopping at the first negative pair biases the estimate up by a per cent or two.
		if want := (1 + rho) / (1 - rho); math.Abs(mean-want) > 4*se+0.02*want {
			t.Errorf("ρ = %v: IACT %v ± %v, exactly %v", rho, mean, se, want)
		}
	}
}

func TestIntervalCoverage(t *testing.T) {
	const runs = 1000
	var covered, naive float64
	for r := range runs {
		s := Summarize(ar1(uint64(r), 2, 1000, 0.7))
		covered += indicator(s.MeanLower < 0 && 0 < s.MeanUpper) / runs
		naive += indicator(math.Abs(s.Mean) < normal975*s.SD/math.Sqrt(2000)) / runs
	}
	tol := 4 * math.Sqrt(0.95*0.05/runs)
	if math.Abs(covered-0.95) > tol {
		t.Errorf("coverage %v, want 0.95 ± %v", covered, tol)
	}
	if math.Abs(naive-0.95) <= tol {
		t.Errorf("an interval that ignores autocorrelation passes too, with coverage %v", naive)
	}
}

func TestScaleAndOffsetChangeNothing(t *testing.T) {
	// With an odd total the median is a draw. Otherwise rounding decides, as in
	// posterior, whether its two neighbours tie when folded.
	chains := ar1(4, 3, 1001, 0.6)
	want := numbers(Summarize(chains))
	for _, scale := range []float64{1e-305, 1e-20, 1e200, 1e307} {
		got := numbers(Summarize(mapped(chains, func(_, _ int, x float64) float64 { return scale * x })))
		for i := range got {
			if i < 5 {
				got[i] /= scale
			}
			if !near(got[i], want[i], 1e-10) {
				t.Errorf("scale %g: field %d is %v, want %v", scale, i, got[i], want[i])
			}
		}
	}
	s := Summarize(mapped(chains, func(_, _ int, x float64) float64 { return 1e9 + x }))
	if !near(s.MCSE, want[2], 1e-6) {
		t.Errorf("offset 1e9: MCSE %v, want %v", s.MCSE, want[2])
	}
}

func TestInputIsUntouchedAndAlignmentIrrelevant(t *testing.T) {
	x := ar1(5, 1, 5001, 0.9)[0]
	want := numbers(Summarize([][]float64{slices.Clone(x)}))
	for offset := range 8 {
		moved := append(make([]float64, offset), x...)[offset:]
		Ranks([][]float64{moved})
		Autocorrelation(moved, 10)
		if got := numbers(Summarize([][]float64{moved})); !slices.Equal(got, want) || !slices.Equal(moved, x) {
			t.Errorf("offset %d: got %v, want %v and the input unchanged", offset, got, want)
		}
	}
}

func BenchmarkSummarize(b *testing.B) {
	for _, bc := range []struct {
		chains, n int
		rho       float64
		repeat    int // as after rejections
	}{
		{4, 1024, 0.9, 1}, {4, 1024, 0.999, 1},
		{4, 5000, 0, 1}, {4, 5000, 0.75, 4}, {4, 50_000, 0, 1}, {4, 50_000, 0.75, 4},
		{4, 250_000, 0.8, 1}, {4, 250_000, 0.93, 4}, {4, 250_000, 0.99, 1},
		{4, 250_000, 0.9999, 4}, {1, 1_000_000, 0.9999, 4}, {1, 1_000_000, 0.9999, 1},
	} {
		b.Run(fmt.Sprintf("%dx%d/rho=%v/repeat=%d", bc.chains, bc.n, bc.rho, bc.repeat), func(b *testing.B) {
			base := ar1(1, bc.chains, bc.n, bc.rho)
			chains := mapped(base, func(c, i int, _ float64) float64 { return base[c][i/bc.repeat] })
			b.ReportAllocs()
			for b.Loop() {
				Summarize(chains)
			}
		})
	}
}
