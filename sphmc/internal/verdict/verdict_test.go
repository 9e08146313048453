package verdict

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// synthetic returns a run of two chains whose coordinates are AR(1) about mean.
func synthetic(draws int, correlation, mean float64) Run {
	rng := rand.New(rand.NewPCG(17, 17))
	var r Run
	for range 2 {
		m, x := NewMonitors(2), 0.0
		for i := range draws {
			x = correlation*x + rng.NormFloat64()
			if m.Due(i) {
				m.Add(0, 1, func(int) float64 { return mean + x })
			}
		}
		r.Monitors, r.Divergent = append(r.Monitors, &m), append(r.Divergent, make([]bool, draws))
	}
	return r
}

func wantDoubt(t *testing.T, r Run, phrase string) {
	t.Helper()
	doubts := ""
	for _, d := range r.Doubts() {
		doubts += d.String() + "\n"
	}
	if !strings.Contains(doubts, phrase) || phrase == "" && doubts != "" {
		t.Errorf("the doubts are %q, want %q", doubts, phrase)
	}
}

func TestSlowMonitor(t *testing.T) {
	wantDoubt(t, synthetic(20_000, 0.5, 0), "")
	wantDoubt(t, synthetic(20_000, 0.9999, 0), "have not mixed: the coordinate along the prior's axis 1")
}

func TestMonitorsThinEvenly(t *testing.T) {
	m := NewMonitors(2)
	for i := range 5 * thinnedLength {
		if m.Due(i) {
			m.Add(float64(i), 0, func(int) float64 { return 0 })
		}
	}
	for j, v := range m.series[potentialMonitor] {
		if v != float64(8*j) {
			t.Fatalf("entry %d is draw %v, want every eighth", j, v)
		}
	}
}

func TestMissedAntipode(t *testing.T) {
	for rise, phrase := range map[float64]string{1: "never visited −x", 20: ""} {
		r := synthetic(1000, 0, 100)
		r.Antipodes = func() float64 { return rise }
		wantDoubt(t, r, phrase)
	}
}

func TestOnlyDivergencesFromATailSpoilARun(t *testing.T) {
	const draws = 10_000
	for inTail, phrase := range map[bool]string{false: "", true: "one tail of f"} {
		rng := rand.New(rand.NewPCG(16, 16))
		r, f := synthetic(draws, 0, 0), Series{Name: "f"}
		for _, divergent := range r.Divergent {
			chain := make([]float64, draws)
			for i := range chain {
				chain[i] = rng.NormFloat64()
				divergent[i] = inTail && chain[i] < -2.5 || !inTail && i%160 == 0
			}
			f.Draws = append(f.Draws, chain)
		}
		r.Series = []Series{f}
		wantDoubt(t, r, phrase)
	}
}
