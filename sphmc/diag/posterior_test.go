package diag

import (
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestAgreesWithStoredPosterior(t *testing.T) {
	text, err := os.ReadFile("testdata/posterior.txt")
	if err != nil {
		t.Fatal(err)
	}
	checkPosterior(t, string(text))
}

func TestAgreesWithInstalledPosterior(t *testing.T) {
	// Later versions may change the estimators; the documented one is 1.4.
	const probe = `stopifnot(packageVersion("posterior")[1, 1:2] == "1.4")`
	if err := exec.Command("Rscript", "-e", probe).Run(); err != nil {
		t.Skipf("needs R with version 1.4 of the posterior package: %v", err)
	}
	text, err := exec.Command("Rscript", "testdata/posterior.R").Output()
	if err != nil {
		t.Fatal(err)
	}
	checkPosterior(t, string(text))
}

// checkPosterior compares Summarize with the output of testdata/posterior.R.
func checkPosterior(t *testing.T, text string) {
	names := []string{"mean", "sd", "mcse_mean", "ess_mean", "ess_bulk", "ess_tail", "rhat"}
	for _, ref := range parseReferences(t, text, len(names)) {
		s := Summarize(ref.chains)
		for i, got := range []float64{s.Mean, s.SD, s.MCSE, s.ESS, s.BulkESS, s.TailESS, s.RHat} {
			if !near(got, ref.want[i], 1e-9) {
				t.Errorf("%s: %s = %v, posterior gives %v", ref.name, names[i], got, ref.want[i])
			}
		}
	}
}

// A reference is a series with R's answers for it.
type reference struct {
	name   string
	want   []float64
	chains [][]float64
}

// parseReferences reads the output of a script in testdata.
func parseReferences(t *testing.T, text string, answers int) (refs []reference) {
	if text == "" {
		t.Fatal("no reference values")
	}
	for line := range strings.Lines(text) {
		fields := strings.Fields(line)
		numbers := make([]float64, len(fields)-1)
		for i, field := range fields[1:] {
			var err error
			if numbers[i], err = strconv.ParseFloat(field, 64); err != nil {
				t.Fatal(err)
			}
		}
		want, draws := numbers[1:1+answers], numbers[1+answers:]
		for i := range draws {
			draws[i] /= 1e4
		}
		refs = append(refs, reference{fields[0], want, slices.Collect(slices.Chunk(draws, len(draws)/int(numbers[0])))})
	}
	return refs
}

// near reports agreement to a relative tolerance; NaN agrees with NaN only.
func near(got, want, tol float64) bool {
	return math.Abs(got-want) <= tol*math.Abs(want) || math.IsNaN(got) && math.IsNaN(want)
}
