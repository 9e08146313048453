package main

import (
	"encoding/json"
	"fmt"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/summary"
	"github.com/spheremc/spheremc/notebook"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/draws"
)

// A door is one model, as a command line and as a notebook's call on the same columns.
type door struct {
	name, line string
	good, bad  string
	fit        func(nb *notebook.Notebook, columns [][]float64, s sphmc.Settings) (figure.Block, *sphmc.Result)
}

func doors(t *testing.T) []door {
	return []door{
		{
			"density", "density - --dim 4", coalColumn("year"), coalColumn("year") + strings.Repeat("1900\n", 60),
			func(nb *notebook.Notebook, c [][]float64, s sphmc.Settings) (figure.Block, *sphmc.Result) {
				e := nb.Density(notebook.Must(densityest.New(c[0], densityest.Options{Dim: 4})), s)
				return e, e.Run
			},
		},
		{
			"points", "density - --columns x,y --dim 6", places("x,y"), places("x,y") + strings.Repeat("\n20,50", 30),
			func(nb *notebook.Notebook, c [][]float64, s sphmc.Settings) (figure.Block, *sphmc.Result) {
				e := nb.Density2D(notebook.Must(densityest.New2D(c[0], c[1], densityest.Options2D{Dim: 6})), s)
				return e, e.Run
			},
		},
		{
			"level set", "levelset - --dim 10 --noise 0.25", "x,p\n0.15,0.8\n0.35,1.7\n0.65,1.9\n0.85,2", "x,p\n0.15,1.9\n0.35,0.1\n0.65,1.8\n0.85,0.2",
			func(nb *notebook.Notebook, c [][]float64, s sphmc.Settings) (figure.Block, *sphmc.Result) {
				var read []pde.Observation
				for i, x := range c[0] {
					read = append(read, pde.Observation{Position: x, Value: c[1][i], Noise: 0.25})
				}
				e := nb.Materials(notebook.Must(pde.Options{Dim: 10, Boundary: [2]float64{0, 2}}.Model(read)), s)
				return e, e.Run
			},
		},
		{
			"aquifer", "levelset - --domain 0,1,0,1 --cells 6 --length 0.5 --dim 4 --noise 0.4 --columns 1,2,3",
			"x,y,p\n0.25,0.3,0.5\n0.5,0.7,1\n0.75,0.4,1.6", "x,y,p\n0.2,0.3,2\n0.2,0.5,2\n0.2,0.7,2\n0.8,0.3,0\n0.8,0.5,0\n0.8,0.7,0",
			func(nb *notebook.Notebook, c [][]float64, s sphmc.Settings) (figure.Block, *sphmc.Result) {
				var read []pde.Observation2D
				for i, x := range c[0] {
					read = append(read, pde.Observation2D{X: x, Y: c[1][i], Value: c[2][i], Noise: 0.4})
				}
				unit := [2]float64{0, 1}
				options := pde.Options2D{Mesh: pde.Mesh{X: unit, Y: unit, Cells: [2]int{6, 6}}, Flow: pde.Flow{Left: pde.Fixed(0), Right: pde.Fixed(2)}, Length: 0.5, Dim: 4}
				model, err := options.Model(read)
				if err != nil {
					t.Fatal(err)
				}
				e := nb.Materials2D(model, s)
				return e, e.Run
			},
		},
	}
}

func columnsOf(csv string) (columns [][]float64) {
	for _, row := range strings.Fields(csv)[1:] {
		for j, cell := range strings.Split(row, ",") {
			if j == len(columns) {
				columns = append(columns, nil)
			}
			columns[j] = append(columns[j], notebook.Must(strconv.ParseFloat(cell, 64)))
		}
	}
	return columns
}

// judgement is a run's verdict and evidence, without the advice that each door words for itself.
func judgement(res *sphmc.Result) string {
	text := fmt.Sprint(res.Reliable, res.Evidence.LogZ, res.Evidence.SE, res.Evidence.Reliable)
	for _, d := range res.Doubts {
		text += fmt.Sprint("\n", d.Kind, " ", d.Quantity, " ", d.Finding)
	}
	return text
}

// The word alone is also in the scripts that draw a figure.
var badVerdict = regexp.MustCompile("(✘|verdict:) unreliable")

func TestEveryDoorGivesTheSameResult(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, d := range doors(t) {
		for _, data := range []string{d.good, d.bad} {
			t.Run(d.name, func(t *testing.T) { checkDoors(t, d, data) })
		}
	}
}

func checkDoors(t *testing.T, d door, data string) {
	var cell strings.Builder
	nb := notebook.New(func(_, shown string) { cell.WriteString(shown) }, func() {})
	nb.Dir = t.TempDir()
	block, want := d.fit(nb, columnsOf(data), sphmc.Settings{Chains: 2, Seed: 1, Evidence: true, KeepEvery: 5})
	if nb.Show(block); want.Reliable != (data == d.good) {
		t.Fatalf("the library says\n%v", want)
	}

	line := strings.Fields(d.line + " --chains 2 --seed 1 --evidence --keep-every 5 --out out --checkpoint " + t.TempDir() + "/saved")
	terminal, _, _ := runCommand(t, data, line...)
	stdout, stderr, _ := runCommand(t, data, append(line, "--json", "--export", "run.zarr")...)
	var object struct {
		Reliable bool
		Warnings []string
		Evidence struct {
			LogZ float64 `json:"log_z"`
		}
	}
	if err := json.Unmarshal([]byte(stdout), &object); err != nil {
		t.Fatalf("%v\n%s", err, stderr)
	}
	loaded := notebook.Must(draws.Load("run.zarr"))
	if err := draws.Save("again.zarr", loaded); err != nil {
		t.Fatal(err)
	}
	for name, got := range map[string]*sphmc.Result{"export": loaded, "export of that": notebook.Must(draws.Load("again.zarr"))} {
		if judgement(got) != judgement(want) || !slices.Equal(slices.Concat(got.States()...), slices.Concat(want.States()...)) {
			t.Errorf("the %s says\n%s\nand the notebook\n%s", name, judgement(got), judgement(want))
		}
	}
	if object.Reliable != want.Reliable || object.Evidence.LogZ != want.Evidence.LogZ || !slices.Equal(object.Warnings, loaded.Warnings) {
		t.Errorf("the JSON says %+v, and the notebook\n%s", object, judgement(want))
	}
	phrases := summary.Of(want).Findings
	if !want.Reliable {
		phrases = append(phrases, want.Doubts[0].Finding)
	}
	for name, shown := range map[string]string{"terminal": terminal, "page": textOf(t, "out/"+line[0]+".html"), "cell": cell.String()} {
		shown = strings.ToLower(html.UnescapeString(shown))
		if badVerdict.MatchString(shown) == want.Reliable {
			t.Errorf("the %s has the wrong verdict", name)
		}
		for _, phrase := range phrases {
			if !strings.Contains(shown, strings.ToLower(phrase)) {
				t.Errorf("the %s lacks %q", name, phrase)
			}
		}
	}
}
