package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

type interval struct{ Mean, SD, Lower, Upper float64 }

type unknownsOutput struct {
	Reliable        bool
	Warnings, Notes []string
	Misfit          float64
	Permeability    interval
	Noise, Contrast *interval
	NoiseFactor     *interval `json:"noise_factor"`
}

// twoLayers writes 40 pressures from 0 to 2, where the right half is more
// permeable by a contrast of 1.5. Row i has the noise given, and ends with its suffix.
func twoLayers(header string, row func(i int) (noise float64, suffix string)) string {
	rng, text, ratio := rand.New(rand.NewPCG(1, 2)), header+"\n", math.Exp(-1.5)
	for i := range 40 {
		x := (float64(i) + 0.5) / 40
		noise, suffix := row(i)
		text += fmt.Sprintf("%v,%v%s\n", x, 4*(min(x, 0.5)+ratio*max(x-0.5, 0))/(1+ratio)+noise*rng.NormFloat64(), suffix)
	}
	return text
}

func plainRow(int) (float64, string) { return 0.05, "" }

func inferAsJSON(t *testing.T, stdin, flags string) (out unknownsOutput) {
	t.Helper()
	stdout, stderr, _ := runCommand(t, stdin, strings.Fields("levelset - --json --dim 3 --chains 2 "+flags)...)
	if err := json.Unmarshal([]byte(stdout), &out); err != nil {
		t.Fatalf("%s: %v\n%s", flags, err, stderr)
	}
	return out
}

func checkRecovered(t *testing.T, what string, got *interval, want float64) {
	t.Helper()
	if got == nil || !(math.Abs(got.Mean-want) < 3*got.SD && got.Lower < got.Mean && got.Mean < got.Upper && got.SD < math.Abs(want)/4) {
		t.Errorf("the %s is %+v, want %v", what, got, want)
	}
}

func TestLevelSetInfersNoiseAndContrast(t *testing.T) {
	out := inferAsJSON(t, twoLayers("x,p", plainRow), "--infer-noise --infer-contrast")
	checkRecovered(t, "noise", out.Noise, 0.05)
	checkRecovered(t, "contrast", out.Contrast, 1.5)
	checkRecovered(t, "permeability", &out.Permeability, 1/math.Cosh(0.75))
	notes := strings.Join(out.Notes, "\n")
	if !out.Reliable || math.Abs(out.Misfit-1) > 0.1 || !strings.Contains(notes, "median 0.1,") || !strings.Contains(notes, "uniform from 0 to 8") {
		t.Errorf("misfit %v, warnings %q, notes %q", out.Misfit, out.Warnings, notes)
	}
}

func TestLevelSetInfersOneAtATime(t *testing.T) {
	understated := func(i int) (float64, string) { return 0.06 * float64(1+i%2), fmt.Sprint(",", 0.02*float64(1+i%2)) }
	out := inferAsJSON(t, twoLayers("x,p,sd", understated), "--infer-noise --levels 0,1.5")
	if checkRecovered(t, "factor", out.NoiseFactor, 3); out.Noise != nil || out.Contrast != nil {
		t.Errorf("the noise is %v and the contrast %v; want neither", out.Noise, out.Contrast)
	}
	out = inferAsJSON(t, twoLayers("x,p", plainRow), "--infer-contrast --noise 0.05 --levels 3,1")
	if checkRecovered(t, "contrast", out.Contrast, -1.5); out.NoiseFactor != nil || math.Abs(out.Misfit-1) > 0.3 {
		t.Errorf("the noise factor is %v and the misfit %v", out.NoiseFactor, out.Misfit)
	}
}

func TestLevelSetWithUnknownsStillWarns(t *testing.T) {
	for flags, phrase := range map[string]string{
		"--infer-noise --boundary 2,0":                "neighbouring residuals",
		"--infer-contrast --noise 0.005":              "times the noise",
		"--infer-contrast --noise 0.2 --levels 0,0.5": "far end of its prior",
	} {
		if out := inferAsJSON(t, twoLayers("x,p", plainRow), flags+" --warmup 2000 --draws 3000"); !strings.Contains(strings.Join(out.Warnings, "\n"), phrase) {
			t.Errorf("%s: the warnings are %q, want %q", flags, out.Warnings, phrase)
		}
	}
}
