package notebook

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// project is a user's program, much as GoNB composes one.
var project = map[string]string{
	"y.csv":          "y\n1\n2\n",
	"helper/help.go": "package helper\n\nfunc Tilt() float64 { return 0.25 }\n",
	"main.go": `package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"time"

	"cells/helper"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/notebook"
	"github.com/spheremc/spheremc/sphmc"
)

var (
	nb    = notebook.New(func(_, html string) { fmt.Println(html) }, func() {})
	scale = 1.0
	table = []float64{1, 2}
)

const wall = 0.999

type rule struct{ k float64 }

func (r rule) potential(x []float64) float64 {
	if x[1] > wall || x[2] > 0.9999 {
		return 3
	}
	return -r.k*scale*x[0] + table[1]*helper.Tilt()*x[1]
}

func within(degrees float64) sphmc.Observable {
	least := math.Cos(degrees * math.Pi / 180)
	return sphmc.Observable{Name: "near", Func: func(x []float64) float64 { return max(0, x[2]-least) }}
}

func fit(k float64) *sphmc.Result {
	size := float64(len(notebook.Must(os.ReadFile("y.csv"))))
	seeded := rand.New(rand.NewPCG(1, 2)).Float64()
	weights, shift := []float64{0, 0}, 0.0
	tail := weights[1:]
	tail[0] = 0.125
	for _, p := range []*float64{&shift} {
		*p = 0.375
	}
	switch w := any(weights).(type) {
	case []float64:
		w[0] = 0.625
	}
	target := sphmc.Target{Prior: notebook.Must(sphmc.NewDiagonalACG([]float64{1, 1, 1})), Potential: rule{k + size + seeded + weights[0] + weights[1] + shift}.potential}
	return nb.SampleWith(sphmc.Slice{}, target, sphmc.Settings{Draws: 100, Observe: []sphmc.Observable{within(0.2)}})
}

func fitModel(slope float64) *model.Fit {
	m := model.New()
	x := m.Scalar("x", model.Normal(0, 1))
	m.Term("own", x.Apply(func(v float64) (_, _ float64) { return slope * v, slope }))
	return nb.Fit(m, sphmc.Settings{Draws: 100})
}

func caption() string { return "A caption" }

func unused() time.Time { return time.Now() }

func double(v []float64) { v[1] *= 2 }

func main() {
	k := 5.0
	// before
	res := fit(k)
	nb.Show(figure.Paragraph(caption()), figure.Paragraph(fmt.Sprint(res.Draws, " draws")))
	// after
}
`,
}

const (
	stored  = fromStore
	sampled = ""
	refused = "This fit is not stored"
	failed  = "exit status 1"
)

// edits each replace one piece of the project. The first few are tried in every run of the tests.
var edits = []struct{ name, old, new, want string }{
	{"a plot", `"A caption"`, `"Another"`, stored},
	{"a captured constant", "within(0.2)", "within(2.5)", sampled},
	{"a threshold in a method", "0.9999", "0.99991", sampled},
	{"what is written through an alias", "0.125", "0.126", sampled},
	{"a failure", "Draws: 100", "Draws: -1", failed},

	{"a comment and the layout", "fit(k)\n", "fit(\nk, // why\n)\n", stored},
	{"a figure before the fit", "// before", `nb.Show(figure.Paragraph(fmt.Sprint("k is ", k)))`, stored},
	{"a change after the fit", "// after", "k++; scale = k", stored},
	{"an unrelated variable", "// before", `n := 3; fmt.Println(n)`, stored},
	{"a named constant", "wall = 0.999", "wall = 0.998", sampled},
	{"the caller's argument", "k := 5.0", "k := 5.5", sampled},
	{"a later assignment", "// before", "k *= 2", sampled},
	{"an assignment through a pointer", "// before", "p := &k; *p = 6", sampled},
	{"an assignment in a closure", "// before", "func() { k = 7 }()", sampled},
	{"a global's initial value", "scale = 1.0", "scale = 1.5", sampled},
	{"a global that the cell sets", "// before", "scale = 2", sampled},
	{"a slice that a function changes", "// before", "double(table)", sampled},
	{"a slice that is changed through an alias", "// before", "v := table[1:]; v[0] = 9", sampled},
	{"what is written through a loop's pointer", "0.375", "0.376", sampled},
	{"what is written in a type switch", "0.625", "0.626", sampled},
	{"a global that init sets", "func caption", "func init() { scale = 3 }\nfunc caption", sampled},
	{"the generator's seed", "NewPCG(1, 2)", "NewPCG(1, 3)", sampled},
	{"the user's own package", "return 0.25", "return 0.5", sampled},
	{"a data file", "y\n1\n2\n", "y\n1\n3\n", sampled},
	{"a model with its own function", "res := fit(k)", "res := fitModel(k).Run", sampled},
	{"the same on another line", "res := fit(k)", "\nres := fitModel(k).Run", stored},
	{"what that function captures", "res := fit(k)", "res := fitModel(k / 2).Run", sampled},
	{"the clock", "k := 5.0", "k := float64(time.Now().Year())", refused},
	{"the global generator", "k := 5.0", "k := rand.Float64()", refused},
	{"the environment", "k := 5.0", `k := float64(len(os.Getenv("K")))`, refused},
}

func TestEdits(t *testing.T) { tryEdits(t, 0, 5) }

func TestEditsBattery(t *testing.T) {
	if os.Getenv("SPHEREMC_BATTERY") == "" {
		t.Skip("set SPHEREMC_BATTERY=1 to try every kind of edit")
	}
	tryEdits(t, 5, len(edits))
}

func tryEdits(t *testing.T, from, to int) {
	const module = "github.com/spheremc/spheremc"
	dir := t.TempDir()
	write := func(name, content string) {
		path := filepath.Join(dir, name)
		Check(os.MkdirAll(filepath.Dir(path), 0o777))
		Check(os.WriteFile(path, []byte(content), 0o666))
	}
	write("go.sum", string(Must(os.ReadFile("../go.sum"))))
	write("go.mod", strings.Replace(string(Must(os.ReadFile("../go.mod"))), module, "cells", 1)+
		fmt.Sprintf("\nrequire %[1]s v0.0.0\nreplace %[1]s => %[2]q\n", module, Must(filepath.Abs(".."))))
	run := func(old, edited string) (origin, shown string) {
		for name, content := range project {
			write(name, strings.Replace(content, old, edited, 1))
		}
		cmd := exec.CommandContext(t.Context(), "go", "run", "-mod=mod", ".")
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off", "SPHEREMC_STORE=store", "GONB_PIPE=set")
		out, _ := cmd.CombinedOutput()
		for _, origin := range []string{stored, refused, failed} {
			if strings.Contains(string(out), origin) {
				return origin, string(out)
			}
		}
		if !strings.Contains(string(out), "100 draws") {
			t.Fatalf("the program did not run: %s", out)
		}
		return sampled, string(out)
	}
	if origin, shown := run("", ""); origin != sampled {
		t.Fatalf("the first run showed %s", shown)
	}
	for _, e := range edits[from:to] {
		if origin, shown := run(e.old, e.new); origin != e.want {
			t.Errorf("%s: want %q, and it showed %s", e.name, e.want, shown)
		}
	}
}
