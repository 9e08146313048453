// Package notebooks_test checks the GoNB notebooks in this folder.
package notebooks_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// An expectation is what a notebook shows, at either length.
type expectation struct {
	figures int
	texts   []string // patterns for the output's text
}

var notebooks = map[string]expectation{
	"01-start.ipynb":             {21, []string{`latitude, °[^a-zA-Z]+reliable`, `geodesic ✘ Unreliable`}},
	"02-reprojection.ipynb":      {6, []string{`✔ reliable reprojected: .* UNRELIABLE naive:`, `0\.804087 .* 0\.861968`, `Run this cell to use the slider`}},
	"03-level-set.ipynb":         {16, []string{`Quadrature gives 0\.268`, `640 geodesic [^a-zA-Z]+ (?i:unreliable)`}},
	"04-coal-density.ipynb":      {10, []string{`P\(1900–1916\) 0\.08\d+ [^a-zA-Z]+ reliable`, `800 geodesic [^a-zA-Z]+ (?i:unreliable)`}},
	"05-your-own-model.ipynb":    {17, []string{`x\[z1\] [^a-zA-Z]+reliable`, `β [34]\.\d+ [^a-zA-Z]+reliable`, `decaying prior .* uniform prior `, `loaded again: 21 quantities, reliable: true`}},
	"11-models-on-spheres.ipynb": {11, []string{`x: an axis, as its sign is free: ±\(0\.[78]\d+, -0\.[56]`, `U\[:,first\]: an axis`, `share\[soil\] 0\.[45]\d+ [^a-zA-Z]+reliable`}},
	"06-samplers.ipynb":          {3, []string{`auto \(informed-hmc\) [^a-zA-Z]+ reliable`, `auto \(informed-[a-z]+\) .* auto \(informed-`}},
	"08-densities.ipynb":         {6, []string{`P\(mass &gt; 5000 g\) 0\.(1[6-9]|2[01])`, `Unreliable: do not use these numbers .*71 of the 1707 values are exactly 10`}},
	"07-hard-posteriors.ipynb": {12, []string{
		`x₂ -?0\.00\d+ .* x₂ 0\.6[67]\d+ .* Modes mode probability.* x₂ -?0\.00\d+ .* (found one mode|modes: one).* x₂ 0\.(69|70)\d+ .* Modes mode probability`, `slope [^A-Z]+ UNRELIABLE angle`,
	}},
	"10-point-patterns.ipynb": {5, []string{`deeper than 17 mm: 0\.(1[6-9]|2[0-2])\d, .* reliable: true`, `north of 50°: 0\.(1[7-9]|2[01])\d, .* reliable: true`}},
	"09-aquifer.ipynb":        {12, []string{`The true permeability is \d`, `4096 geodesic [^a-zA-Z]+ UNRELIABLE`}},
}

func names() []string { return slices.Sorted(maps.Keys(notebooks)) }

// text is nbformat's multi-line string, stored whole or as a list of lines.
type text string

func (t *text) UnmarshalJSON(data []byte) error {
	var lines []string
	if err := json.Unmarshal(data, &lines); err != nil {
		return json.Unmarshal(data, (*string)(t))
	}
	*t = text(strings.Join(lines, ""))
	return nil
}

type output struct {
	Type      string          `json:"output_type"`
	Stream    string          `json:"name"`
	Text      text            `json:"text"`
	Data      map[string]text `json:"data"`
	Traceback []string        `json:"traceback"`
}

type cell struct {
	Type    string   `json:"cell_type"`
	Source  text     `json:"source"`
	Count   int      `json:"execution_count"`
	Outputs []output `json:"outputs"`
}

func read(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func codeCells(t *testing.T, notebook []byte) []cell {
	t.Helper()
	var file struct{ Cells []cell }
	if err := json.Unmarshal(notebook, &file); err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(file.Cells, func(c cell) bool { return c.Type != "code" })
}

var setting = regexp.MustCompile(`const quick = (true|false)`)

func withSetting(t *testing.T, notebook []byte, quick bool) []byte {
	t.Helper()
	if n := len(setting.FindAll(notebook, -1)); n > 1 {
		t.Fatalf("the notebook declares quick %d times", n)
	}
	return setting.ReplaceAll(notebook, fmt.Append(nil, "const quick = ", quick))
}

// environment is this process's, with figures that load ECharts from the CDN.
func environment(settings ...string) []string {
	return slices.Concat(os.Environ(), []string{"SPHEREMC_ECHARTS=", "SPHEREMC_ECHARTS_URL="}, settings)
}

var (
	markup    = regexp.MustCompile(`(?s)<script.*?</script>|<style.*?</style>|<[^>]*>`)
	errorBox  = regexp.MustCompile(`<div class="spheremc-error[^>]*>([^<]*)`)
	notNumber = regexp.MustCompile(`.{0,60}(NaN|[+-]Inf|%!).{0,20}`)
)

// checkOutput checks all that a notebook has displayed and printed.
func checkOutput(t *testing.T, name, shown string) {
	t.Helper()
	want := notebooks[name]
	if n := strings.Count(shown, `<div class="spheremc-figure"`); n != want.figures {
		t.Errorf("%d figures, want %d", n, want.figures)
	}
	for _, box := range errorBox.FindAllStringSubmatch(shown, -1) {
		t.Errorf("an error box: %s", box[1])
	}
	if strings.Contains(shown, "<progress") {
		t.Error("a progress bar was left behind")
	}
	words := strings.Join(strings.Fields(markup.ReplaceAllString(shown, " ")), " ")
	if bad := notNumber.FindString(words); bad != "" {
		t.Errorf("a number is missing in %q", bad)
	}
	for _, pattern := range want.texts {
		if !regexp.MustCompile(pattern).MatchString(words) {
			t.Errorf("nothing matches %s in:\n%s", pattern, words)
		}
	}
}

var machinePath = regexp.MustCompile(`[\s"'=(]/(work|root|home|Users|tmp|opt|var)/\w+|gonb_([0-9a-f]{8}|comm|slider)|go: (downloading|added|finding)`)

// checkExecuted checks a notebook that the kernel has run.
func checkExecuted(t *testing.T, name string, notebook []byte) {
	t.Helper()
	if len(notebook) >= 2_000_000 {
		t.Errorf("%d bytes, want under 2 MB", len(notebook))
	}
	if found := machinePath.Find(notebook); found != nil {
		t.Errorf("the notebook holds %q", found)
	}
	var shown strings.Builder
	for i, c := range codeCells(t, notebook) {
		if c.Count != i+1 {
			t.Errorf("code cell %d has execution count %d", i+1, c.Count)
		}
		if lines := strings.Count(string(c.Source), "\n") + 1; lines > 32 {
			t.Errorf("code cell %d has %d lines, want about 30 at most", i+1, lines)
		}
		for _, o := range c.Outputs {
			// GoNB reports some failures, such as a shell command's, only on stderr.
			if o.Type == "error" || o.Stream == "stderr" {
				t.Errorf("code cell %d failed: %s%s", i+1, o.Text, strings.Join(o.Traceback, "\n"))
			}
			fmt.Fprintln(&shown, o.Text, o.Data["text/html"])
		}
	}
	checkOutput(t, name, shown.String())
}

func TestSavedNotebooks(t *testing.T) {
	files, err := filepath.Glob("[0-9][0-9]-*.ipynb")
	if err != nil || !slices.Equal(files, names()) {
		t.Errorf("the folder holds %v, want %v (%v)", files, names(), err)
	}
	for _, name := range names() {
		t.Run(name, func(t *testing.T) { checkExecuted(t, name, read(t, name)) })
	}
}
