package verdict

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// switching returns labels of a chain that leaves each of two modes with the given probabilities.
func switching(rng *rand.Rand, draws int, leave [2]float64) []byte {
	labels := make([]byte, draws)
	for i := 1; i < draws; i++ {
		if labels[i] = labels[i-1]; rng.Float64() < leave[labels[i]] {
			labels[i] = 1 - labels[i]
		}
	}
	return labels
}

func TestWeightsOfATwoStateChain(t *testing.T) {
	const draws, a, b = 50_000, 0.03, 0.07
	rng, r := rand.New(rand.NewPCG(1, 1)), Run{Modes: make([]Bounds, 2)}
	for range 4 {
		r.Labels = append(r.Labels, switching(rng, draws, [2]float64{a, b}))
	}
	weights, mcse := r.Weights()
	se := math.Sqrt(0.7 * 0.3 * (2 - a - b) / (a + b) / (4 * draws))
	// 64 batches give the error to 9%.
	if math.Abs(weights[0]-0.7) > 4*se || math.Abs(weights[0]+weights[1]-1) > 1e-9 || math.Abs(mcse[0]/se-1) > 0.36 {
		t.Errorf("the weights are %v ± %v, want 0.7 and 0.3 ± %.4f", weights, mcse, se)
	}
	if weights, mcse := (Run{Modes: make([]Bounds, 1)}).Weights(); weights[0] != 1 || mcse[0] != 0 {
		t.Errorf("a single mode weighs %v ± %v", weights, mcse)
	}
}

func TestAModeNeedsEntriesToMatchItsMass(t *testing.T) {
	for name, c := range map[string]struct {
		entries, stay int // of the second mode, in 10,000 draws
		bounds        Bounds
		tempered      bool
		phrase        string
	}{
		"heavy, often entered":      {40, 50, Bounds{}, false, ""},
		"heavy, seldom entered":     {39, 50, Bounds{}, false, "only 39 times, where 40"},
		"light, seldom entered":     {5, 10, Bounds{}, false, ""},
		"negligible, never entered": {0, 0, Bounds{0, 0.001}, false, ""},
		"known to be heavy":         {0, 0, Bounds{0.2, 0.3}, true, "only 0 times"},
		"perhaps heavy":             {0, 0, Bounds{0, 1}, false, "only 0 times"},
		"perhaps heavy, tempered":   {0, 0, Bounds{0, 1}, true, ""},
	} {
		labels := make([]byte, 10_000)
		for i := range c.entries * c.stay {
			labels[100*(1+i/c.stay)+i%c.stay] = 1
		}
		d := Run{Labels: [][]byte{labels}, Modes: []Bounds{{0.5, 1}, c.bounds}, Tempered: c.tempered}.unweighedMode()
		if !strings.Contains(d.Finding, c.phrase) || (d.Finding == "") != (c.phrase == "") || d.Finding != "" && !(d.Shortfall > 1) {
			t.Errorf("%s: the doubt is %+v, want %q", name, d, c.phrase)
		}
	}
}

func TestChainsThatKeepToTheirOwnModesAreDoubted(t *testing.T) {
	r := Run{Labels: [][]byte{{0, 0, 0}, {0, 0, 0}, {0, 0, 0}, {1, 1, 1}}, Modes: make([]Bounds, 2)}
	if r.unweighedMode().Finding == "" {
		t.Error("the starts passed for weights")
	}
}
