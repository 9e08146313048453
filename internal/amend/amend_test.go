package amend

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

func run(t *testing.T, kernel sphmc.Kernel, s sphmc.Settings) *sphmc.Result {
	prior, err := sphmc.NewDiagonalACG([]float64{1, 0.5, 0.25})
	if err != nil {
		t.Fatal(err)
	}
	res, err := sphmc.Sample(context.Background(), sphmc.Target{Prior: prior, Potential: func(x []float64) float64 { return x[0] }}, kernel, s)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func TestDistrustReachesEveryVerdict(t *testing.T) {
	res := run(t, nil, sphmc.Settings{Evidence: true})
	got := Distrust(res, diag.Doubt{Kind: diag.Misfit, Finding: "no fit", Advice: advice.To("try another")})
	want := []string{"no fit; try another"}
	q, e := got.Quantities[2], got.Evidence
	if got.Reliable || q.Reliable || e.Reliable || !slices.Equal(got.Warnings, want) || !slices.Equal(q.Warnings, want) || !slices.Equal(e.Warnings, want) {
		t.Errorf("got %v", got)
	}
	if !res.Reliable || !res.Quantities[2].Reliable || !res.Evidence.Reliable || !Distrust(res).Reliable {
		t.Errorf("without the doubt: %v", res)
	}
}

func TestRewordKeepsTheFindingAndTheAmount(t *testing.T) {
	res := run(t, sphmc.PCN{Step: 0.001}, sphmc.Settings{Draws: 500})
	got := Reword(res, advice.Wording{advice.UseAuto: "press on"})
	if d := got.Doubts[0]; d.Kind != diag.Unmixed || d.Value >= d.Limit || got.Warnings[0] != d.Finding+"; press on" {
		t.Errorf("got %+v, as %q", d, got.Warnings[0])
	}
	if !slices.Equal(got.Warnings[1:], res.Warnings[1:]) || strings.Contains(res.Warnings[0], "press on") {
		t.Errorf("got %q from %q", got.Warnings, res.Warnings)
	}
	if a := (advice.Wording{advice.RaiseSearch: "--search {}"}).Of(advice.RaiseSearch.By("60")); a.String() != "--search 60" {
		t.Errorf("got %q", a)
	}
}
