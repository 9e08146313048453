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

	"github.com/spheremc/spheremc/pde"
)

const smallPlane = "levelset - --domain 100,300,-50,50 --boundary 12,10 --cells 8,4 --length 70 --dim 12 "

// wallInTheEast writes readings of a medium whose eastern quarter is tight, with noise 0.1.
func wallInTheEast(t *testing.T, header string, shift float64) string {
	t.Helper()
	mesh, flow := pde.Mesh{X: [2]float64{100, 300}, Y: [2]float64{-50, 50}, Cells: [2]int{8, 4}}, pde.Flow{Left: pde.Fixed(12), Right: pde.Fixed(10)}
	pressure, err := flow.Solve(mesh, func(x, _ float64) float64 { return math.Exp(math.Copysign(2, 250-x)) })
	if err != nil {
		t.Fatal(err)
	}
	xs, ys := mesh.Centres()
	rng, text := rand.New(rand.NewPCG(1, 2)), header+"\n"
	for i, p := range pressure {
		text += fmt.Sprintf("%v,%v,%v\n", xs[i%8], ys[i/8], p+shift+0.1*rng.NormFloat64())
	}
	return text
}

type planeOutput struct {
	Reliable        bool
	Warnings        []string
	Domain, X, Y    []float64
	Boundary        []*float64
	Residuals       []float64
	Material2       [][]float64
	Misfit          float64
	Permeability    struct{ Lower, Upper float64 }
	Noise, Contrast *struct{ Lower, Upper float64 }
}

func fitPlane(t *testing.T, stdin, line string) (out planeOutput, stderr string) {
	t.Helper()
	stdout, stderr, status := runCommand(t, stdin, strings.Fields(line+" --json")...)
	if err := json.Unmarshal([]byte(stdout), &out); err != nil || status != 0 {
		t.Fatalf("%s: status %d, %v: %s", line, status, err, stderr)
	}
	return out, stderr
}

func TestLevelSetOnARectangle(t *testing.T) {
	dir := t.TempDir()
	out, _ := fitPlane(t, wallInTheEast(t, "Easting (m),<b>north</b>,head", 0), smallPlane+"--columns 1,2,3 --noise 0.1 --out "+dir)
	truth := 1 / (0.75*math.Exp(-2) + 0.25*math.Exp(2))
	if k := out.Permeability; !out.Reliable || k.Lower > truth || k.Upper < truth || math.Abs(out.Misfit-1) > 0.4 {
		t.Errorf("the permeability is %v, and the output %+v", truth, out)
	}
	if fmt.Sprint(out.Domain, len(out.X), len(out.Y), len(out.Material2), len(out.Residuals), out.Boundary[2]) != "[100 300 -50 50] 8 4 4 32 <nil>" {
		t.Fatalf("the output is %+v", out)
	}
	for j, row := range out.Material2 {
		if row[2] < 0.8 || row[7] > 0.2 {
			t.Errorf("row %d of the map is %.2f", j, row)
		}
	}
	csv, _ := os.ReadFile(filepath.Join(dir, "levelset.csv"))
	if want := fmt.Sprintf("\n262.5,-12.5,%v,%v,", 1-out.Material2[1][6], out.Material2[1][6]); !strings.HasPrefix(string(csv), "x,y,material1,material2,mcse,reliable\n") || !strings.Contains(string(csv), want) {
		t.Errorf("the table lacks %q:\n%s", want, csv)
	}
	page, _ := os.ReadFile(filepath.Join(dir, "levelset.html"))
	for text, want := range map[string]bool{"Probability of each material": true, "Draws from the posterior": true, "Easting (m)": true, "<b>north": false, "UNRELIABLE": false} {
		if strings.Contains(string(page), text) != want {
			t.Errorf("the page should hold %q: %v", text, want)
		}
	}
}

func TestLevelSetOnARectangleChecksItsFit(t *testing.T) {
	const short = smallPlane + "--chains 2 --warmup 60 --draws 60 "
	out, _ := fitPlane(t, wallInTheEast(t, "x,y,value", 0), short+"--infer-noise --infer-contrast")
	if out.Noise.Lower > 0.1 || out.Noise.Upper < 0.1 || out.Contrast.Upper < 4 || strings.Contains(fmt.Sprint(out.Warnings), "does not fit") {
		t.Errorf("the noise is %v, the contrast %v, and the warnings %q", out.Noise, out.Contrast, out.Warnings)
	}
	for flags, want := range map[string]string{
		"--noise 0.1 --boundary 10,12":                   "check the order of --boundary",
		"--noise 0.1 --levels 0,0.1":                     "does not fit the data: the residuals",
		"--infer-noise --boundary 12,10,12,none":         "median 0.1,",
		"--infer-noise --boundary 14,12":                 "neighbouring residuals",
		"--noise 0.1 --length 20":                        "over half the correlation length",
		"--noise 5 --boundary 12,none --source 300,0,-1": "no modes are searched for",
	} {
		if out, stderr := fitPlane(t, wallInTheEast(t, "x,y,value", 0), short+flags); out.Reliable || !strings.Contains(stderr, want) {
			t.Errorf("%s: reliable is %v, and the messages lack %q: %s", flags, out.Reliable, want, stderr)
		}
	}
	if _, stderr := fitPlane(t, "x,y,p\n150,0,11\n200,0,11\n150,0,11\n", short+"--noise 1"); !strings.Contains(stderr, "line 4 repeats") {
		t.Error(stderr)
	}
}

func TestLevelSetRefusalsOnARectangle(t *testing.T) {
	const some, square = "x,y,value,noise\n0.2,0.1,1,0.1\n0.4,0.9,1.2,0.1\n", "levelset - --cells 4 --domain 0,1,0,1 "
	checkFitRefusals(t, []fitRefusal{
		{some, "levelset -", 1, "give --domain X0,X1,Y0,Y1"},
		{some, "levelset - --cells 8", 2, "for a rectangle"},
		{some, "levelset - --boundary none,1", 2, "for a rectangle"},
		{some, "levelset - --domain 0,1,0", 2, "or four for a rectangle"},
		{some, "levelset - --domain 0,0,1,1", 2, "of X0,X1,Y0,Y1, 1 is not less than 1"},
		{some, square + "--domain 0,1,0,0.5", 1, `in "y", line 3: 0.9 is outside`},
		{some, "levelset - --domain 0,1,0,1 --cells 0", 2, "--cells is"},
		{some, "levelset - --domain 0,1,0,1 --cells 2000", 2, "at most"},
		{some, square + "--boundary 1,none", 2, "nothing flows"},
		{some, square + "--boundary none,none --source 0,0,1", 2, "must cancel"},
		{some, square + "--source 2,0,1", 2, "outside the domain"},
		{some, square + "--boundary 0,0.5", 1, "line 3: the pressure 1.2 lies far outside"},
		{"x,y,value\n0.2,0.1,1\n", square, 1, "--noise"},
		{"position,value,noise\n0.2,1,0.1\n", square, 1, "give --domain LO,HI"},
	})
}
