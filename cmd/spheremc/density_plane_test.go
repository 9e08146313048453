package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// places has two clusters, of which that on the date line holds three points in four.
func places(header string) string {
	rng := rand.New(rand.NewPCG(1, 0))
	for i := range 60 {
		x, y := math.Remainder(180+8*rng.NormFloat64(), 360), 5*rng.NormFloat64()
		if i%4 == 0 {
			x, y = 20+rng.NormFloat64(), 50+rng.NormFloat64()
		}
		header += fmt.Sprintf("\n%.5f,%.5f", x, y)
	}
	return header
}

func TestDensityOfPoints(t *testing.T) {
	for flags, want := range map[string]float64{"--lonlat --prob 130,-130,-30,30": 0.75, "--columns lon,2 --prob -inf,inf,35,inf": 0.25} {
		dir := t.TempDir()
		stdout, stderr, status := runCommand(t, places("lon,lat"), append(strings.Fields("density - --json --chains 1 --warmup 200 --draws 200 "+flags), "--out", dir)...)
		var out struct {
			X, Y    []float64
			Density [][]float64
			Regions []struct{ Level, Area float64 }
			Prob    struct{ Lower, Upper float64 }
		}
		if err := json.Unmarshal([]byte(stdout), &out); err != nil || status != 0 {
			t.Fatalf("%s: %v\n%s", flags, err, stderr)
		}
		if out.Prob.Lower > want || out.Prob.Upper < want || out.Prob.Upper-out.Prob.Lower > 0.3 || len(out.Regions) != 3 || out.Regions[0].Area >= out.Regions[2].Area {
			t.Errorf("%s: the probability is %+v, and the regions are %+v", flags, out.Prob, out.Regions)
		}
		csv, _ := os.ReadFile(filepath.Join(dir, "density.csv"))
		page, _ := os.ReadFile(filepath.Join(dir, "density.html"))
		if !strings.HasPrefix(string(csv), "x,y,density,sd,lower,upper,reliable\n") || strings.Count(string(csv), "\n") != 1+len(out.X)*len(out.Density) {
			t.Errorf("%s: the table does not match the JSON", flags)
		}
		if strings.Contains(string(page), `data-kind="globe"`) != strings.Contains(flags, "lonlat") || strings.Contains(string(page), `class="spheremc-error`) {
			t.Errorf("%s: the page has the wrong figures", flags)
		}
	}
}

func TestDensityOfPointsRefusals(t *testing.T) {
	for _, c := range [][3]string{
		{"x,y", "--columns x", "needs two"},
		{"x,y", "--columns x,y --prob 0,1", "four numbers"},
		{"x,y", "--columns x,y --group x", "--group is for a density of one column"},
		{"x,y", "--columns x,y --domain 0,1,0,1", "line 2"},
		{"x,y", "--columns x,y --prob 1,0,0,1", "not a box"},
		{"x,y", "--columns y,x --lonlat", "the longitude first"},
		{"lat,lon", "--columns 1,2 --lonlat", `"lat" before "lon"`},
		{"a,b", "--lonlat", "--columns"},
	} {
		if _, stderr, status := runCommand(t, places(c[0]), strings.Fields("density - --json "+c[1])...); status == 0 || !strings.Contains(stderr, c[2]) {
			t.Errorf("%s: status %d, and %s", c[1], status, stderr)
		}
	}
}
