package plots_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/study"
	"github.com/spheremc/spheremc/study/plots"
)

var results = []study.Result{
	{Job: study.Job{Dim: 800, Sampler: "geodesic"}, Summary: diag.Summary{IACT: math.NaN(), Median: math.NaN(), Warnings: []string{"R-hat is 2; run longer", "ESS is 3"},
		Doubts: []diag.Doubt{{Finding: "R-hat is 2"}, {Finding: "ESS is 3"}}}},
	{Job: study.Job{Dim: 10, Sampler: "geodesic"}, Summary: diag.Summary{IACT: 43, Reliable: true}},
	{Job: study.Job{Dim: 10, Sampler: "pcn"}, Summary: diag.Summary{IACT: 93, Median: 2, Lower: 1, Upper: 3, Reliable: true}},
}

func TestUnreliableResultsAreMarkedEverywhere(t *testing.T) {
	for _, m := range []plots.Measure{plots.Mean, plots.IACT, plots.RMSJD, plots.AxialRMSJD, plots.ESSPerSecond} {
		s := plots.Sweep(results, m).Series[0]
		if !slices.Equal(s.X, []float64{10, 800}) || !slices.Equal(s.Unreliable, []bool{false, true}) || s.Colour != figure.Vermilion {
			t.Errorf("measure %d gives the series %+v", m, s)
		}
	}
	if row := plots.Table(results).Rows[0]; !slices.Contains(row, "✘ UNRELIABLE: R-hat is 2 (and 1 more)") || !slices.Contains(row, "undefined") {
		t.Errorf("the row is %q", row)
	}
	if with, without := plots.Table(results), plots.Table(results[:1]); !slices.Contains(with.Rows[2], "[1.000, 3.000]") || slices.Contains(without.Header, "median") {
		t.Errorf("with an interval the row is %q, and with none the header is %q", with.Rows[2], without.Header)
	}
}

func ExampleSweep() {
	p := plots.Sweep(results, plots.IACT) // show it with p.HTML, or p.Save("iact.pdf")
	fmt.Println(p.Y.Label)
	for _, s := range p.Series {
		fmt.Println(s.Name, s.X, s.Y, s.Unreliable)
	}
	// Output:
	// integrated autocorrelation time
	// geodesic [10 800] [43 NaN] [false true]
	// pcn [10] [93] [false]
}
