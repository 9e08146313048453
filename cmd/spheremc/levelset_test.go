package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/pde"
)

// paperObservations writes the paper's data under a header, on a domain of the
// given length, with the noise to the given power.
func paperObservations(t *testing.T, header string, length, power float64) string {
	t.Helper()
	p, err := pde.Paper{Dim: 3}.Problem()
	if err != nil {
		t.Fatal(err)
	}
	text := header + "\n"
	for _, o := range p.Observations {
		text += fmt.Sprintf("%v,%v,%v\n", length*o.Position, o.Value, math.Pow(o.Noise, power))
	}
	return text
}

func TestLevelSetOfThePaper(t *testing.T) {
	for _, c := range []struct{ stdin, flags, note string }{
		{paperObservations(t, "position,value,noise", 1, 1), "", "--boundary=0,2"},
		{paperObservations(t, "x,Pressure (kPa),Noise (variance)", 500, 2), "--domain 0,500", "read as a variance"},
	} {
		out, stderr := fitAsJSON(t, c.stdin, "levelset - --dim 3 --warmup 2000 --draws 8000 "+c.flags)
		if k := out.Permeability; !out.Reliable || !(math.Abs(k.Mean-0.268170) < 4*k.MCSE) { // by quadrature
			t.Errorf("the permeability is %+v, want 0.268170; warnings %q", k, out.Warnings)
		}
		if out.N != 4 || len(out.Material2) != len(out.Grid) || !strings.Contains(stderr, c.note) {
			t.Errorf("n is %d, and the notes are %q; want %q", out.N, stderr, c.note)
		}
	}
}

func TestLevelSetWarnsOfMisfit(t *testing.T) {
	out, _ := fitAsJSON(t, "0.3 1.8\n0.7 0.2\n", "levelset - --noise 0.1 --dim 3 --warmup 500 --draws 1000") // the pressure must rise
	if out.Reliable || !strings.Contains(strings.Join(out.Warnings, "\n"), "does not fit") {
		t.Errorf("reliable %v, warnings %q", out.Reliable, out.Warnings)
	}
}

func TestLevelSetKnowsAVarianceByName(t *testing.T) {
	for name, want := range map[string]bool{
		"Variance": true, "noise_var": true, "noiseVar": true, "sigma^2": true, "sigma2": true, "σ²": true, "noise (kPa²)": true, "Varianz": true,
		"noise": false, "sd": false, "sigma": false, "column 2": false, "noise (bar)": false, "sd 2024": false,
	} {
		if varianceName.MatchString(name) != want {
			t.Errorf("%q: want %v", name, want)
		}
	}
}

func TestLevelSetRefusals(t *testing.T) {
	const some = "x,value,noise\n0.2,1,0.1\n0.4,1.2,0\n"
	checkFitRefusals(t, []fitRefusal{
		{some, "levelset - --noise 0", 2, "--noise is 0"},
		{some, "levelset - --smoothness 2", 2, "smoothness is 2"},
		{some, "levelset - --length 0", 2, "length is 0"},
		{some, "levelset - --smoothness 0", 2, "smoothness is 0"},
		{some, "levelset - --levels 0,0", 2, "both levels"},
		{some, "levelset - --boundary 0,0", 2, "nothing flows"},
		{some, "levelset - --levels 1,1", 2, "both levels"},
		{some, "levelset - --noise 1 --sampler hmc", 2, "needs a gradient"},
		{some, "levelset -", 1, "line 3: the noise is 0"},
		{some, "levelset - --domain 0,0.3", 1, "line 3: 0.4 is outside"},
		{"x,value\n0.2,1\n", "levelset -", 1, "--noise"},
		{"x,value,weight\n0.2,1,4\n", "levelset - --columns 1,2,3", 1, "neither"},
	})
}
