package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

const shortDensity = "density - --chains 2 --warmup 300 --draws 600 --sampler informed-hmc "

// normalRows writes n evenly spread quantiles of a standard normal density.
func normalRows(header string, n int, row func(z float64) string) string {
	for i := range n {
		header += row(distuv.UnitNormal.Quantile((float64(i)+0.5)/float64(n))) + "\n"
	}
	return header
}

func TestDensityOfAFrequencyTable(t *testing.T) {
	data, truth := "size,count\n", distuv.Normal{Mu: 10, Sigma: 2}
	for y := 2.0; y <= 18; y++ {
		data += fmt.Sprintf("%v,%.0f\n", y, 5000*(truth.CDF(y+0.5)-truth.CDF(y-0.5)))
	}
	for _, flag := range []string{"--counts", "--weights"} {
		out, stderr := fitAsJSON(t, data, shortDensity+"--prob 12,inf "+flag+" count")
		if want := truth.Survival(12); math.Abs(out.Prob.Mean-want) > math.Sqrt(want*(1-want)/5000) || !strings.Contains(stderr, "give the interval 11.5,+Inf") {
			t.Errorf("%s: the probability is %v, want %v\n%s", flag, out.Prob.Mean, want, stderr)
		}
	}
	if _, stderr := fitAsJSON(t, data, shortDensity+"--column size"); !strings.Contains(stderr, "--counts") {
		t.Errorf("the counts are ignored in silence: %s", stderr)
	}
}

func TestDensityOfTimesAndDates(t *testing.T) {
	times := normalRows("when\n", 200, func(z float64) string {
		minutes := int(1470+90*z) % 1440
		return fmt.Sprintf("%02d:%02d", minutes/60, minutes%60)
	})
	out, _ := fitAsJSON(t, times, shortDensity+"--prob 23:00,02:00")
	if last := len(out.Grid) - 1; math.Abs(out.Density[0]/out.Density[last]-1) > 1e-9 || math.Abs(out.Prob.Mean-0.683) > 0.033 {
		t.Errorf("the density is %v and %v at midnight, and the probability %v", out.Density[0], out.Density[last], out.Prob.Mean)
	}
	t.Chdir(t.TempDir())
	dates := normalRows("day\n", 200, func(z float64) string { return fmt.Sprintf("2023-05-%02.0f", 15+3*z) })
	stdout, stderr, _ := runCommand(t, dates, strings.Fields(shortDensity+"--quantiles 0.5")...)
	if !strings.Contains(stdout, "quantile 0.5: 2023-05-1") || !strings.Contains(stderr, "nearest 1 day") {
		t.Errorf("the dates are not shown as dates:\n%s%s", stdout, stderr)
	}
}

func TestDensityByGroup(t *testing.T) {
	t.Chdir(t.TempDir())
	data := normalRows("site,y\n", 100, func(z float64) string { return fmt.Sprintf("=a/b,%v\n<zz>,%v", z, 50+2*z) })
	args := strings.Fields(shortDensity + "--group site --prob 50,inf --quantiles 0.5 --checkpoint run.checkpoint --export draws.csv --out . --json")
	stdout, stderr, status := runCommand(t, data, args...)
	var out struct {
		N      int
		Groups []struct {
			Label     string
			Quantiles []struct{ Lower, Upper float64 }
			fitOutput
		}
	}
	if err := json.Unmarshal([]byte(stdout), &out); err != nil || status != 0 || out.N != 200 || len(out.Groups) != 2 {
		t.Fatalf("status %d, %v\n%s", status, err, stderr)
	}
	for i, g := range out.Groups {
		median, share := 50*float64(i), 0.5*float64(i)
		if g.Label != []string{"=a/b", "<zz>"}[i] || g.N != 100 || math.Abs(g.Prob.Mean-share) > 0.05 || g.Quantiles[0].Lower > median || g.Quantiles[0].Upper < median {
			t.Errorf("group %q: n %d, probability %v, median %v", g.Label, g.N, g.Prob.Mean, g.Quantiles)
		}
	}
	var files []string
	entries, _ := os.ReadDir(".")
	for _, entry := range entries {
		files = append(files, entry.Name())
	}
	if want := []string{"density.csv", "density.html", "draws-1-a-b.csv", "draws-2-zz.csv", "run-1-a-b.checkpoint", "run-2-zz.checkpoint"}; !slices.Equal(files, want) {
		t.Errorf("the files are %q, want %q", files, want)
	}
	table, _ := os.ReadFile("density.csv")
	page, _ := os.ReadFile("density.html")
	if !strings.HasPrefix(string(table), "grid,density,lower,upper,reliable,group\n") || !strings.Contains(string(table), ",'=a/b\n") || strings.Contains(string(page), "<zz>") {
		t.Errorf("the labels are not kept as text: %.200s", table)
	}
	if again, _, _ := runCommand(t, data, args...); again != stdout {
		t.Error("the finished checkpoints give another result")
	}
}
