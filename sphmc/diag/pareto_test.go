package diag

import (
	"math"
	"os"
	"os/exec"
	"testing"
)

func TestAgreesWithStoredLoo(t *testing.T) {
	text, err := os.ReadFile("testdata/loo.txt")
	if err != nil {
		t.Fatal(err)
	}
	checkLoo(t, string(text))
}

func TestAgreesWithInstalledLoo(t *testing.T) {
	const probe = `stopifnot(packageVersion("loo")[1, 1:2] == "2.5", packageVersion("posterior")[1, 1:2] == "1.4")`
	if err := exec.Command("Rscript", "-e", probe).Run(); err != nil {
		t.Skipf("needs R with version 2.5 of loo and 1.4 of posterior: %v", err)
	}
	text, err := exec.Command("Rscript", "testdata/loo.R").Output()
	if err != nil {
		t.Fatal(err)
	}
	checkLoo(t, string(text))
}

// checkLoo compares Summarize with the output of testdata/loo.R.
func checkLoo(t *testing.T, text string) {
	for _, ref := range parseReferences(t, text, 1) {
		if got := Summarize(ref.chains).ParetoK; !near(got, ref.want[0], 1e-9) {
			t.Errorf("%s: ParetoK = %v, loo gives %v", ref.name, got, ref.want[0])
		}
	}
}

func TestParetoKUndefined(t *testing.T) {
	normal := ar1(1, 4, 2000, 0.3)
	for name, f := range map[string]func(x float64) float64{
		"indicator": func(x float64) float64 { return indicator(x > 2.5) },
		"count":     func(x float64) float64 { return math.Round(100 + 10*x) },
		"clipped":   func(x float64) float64 { return min(max(x, -1), 1) },
		"mostly 0":  func(x float64) float64 { return max(x-2.2, 0) },
	} {
		if s := Summarize(applied(normal, f)); !math.IsNaN(s.ParetoK) || !s.Reliable {
			t.Errorf("%s: got %+v, want a reliable verdict without ParetoK", name, s)
		}
	}
	for n := range 21 {
		if k := Summarize(ar1(1, 1, n, 0)).ParetoK; !math.IsNaN(k) {
			t.Errorf("%d draws: ParetoK = %v", n, k)
		}
	}
}

func TestParetoKIgnoresScaleOffsetAndSign(t *testing.T) {
	chains := applied(ar1(2, 3, 1001, 0.5), math.Exp)
	want := Summarize(chains).ParetoK
	for _, scale := range []float64{-1, 1e-300, -1e300} {
		got := Summarize(applied(chains, func(x float64) float64 { return scale * (x + 1000) })).ParetoK
		if math.IsNaN(got) || !near(got, want, 1e-9) {
			t.Errorf("scale %g: ParetoK = %v, want %v", scale, got, want)
		}
	}
}
