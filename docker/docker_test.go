// Package docker holds the research environment. Its tests guard what makes the
// files safe to run, and need no Docker.
package docker

import (
	"go/version"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/figure"
)

var comment = regexp.MustCompile(`(?m)^\s*#.*\n`)

// read returns a file without its comment lines.
func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return comment.ReplaceAllString(strings.ReplaceAll(string(text), "\r\n", "\n"), "")
}

// find returns the first group of every match, of which there must be one at least.
func find(t *testing.T, path, pattern string) []string {
	t.Helper()
	var found []string
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(read(t, path), -1) {
		found = append(found, match[1])
	}
	if len(found) == 0 {
		t.Fatalf("nothing in %s matches %s", path, pattern)
	}
	return found
}

// composeList returns the items under a key of any service in compose.yaml.
func composeList(t *testing.T, key string) []string {
	t.Helper()
	var items []string
	for _, block := range find(t, "compose.yaml", `(?m)^    `+key+`:(.*\n(?:     .*\n|\n)*)`) {
		for line := range strings.Lines(block) {
			if item := strings.Trim(line, " -\"\n"); item != "" {
				items = append(items, item)
			}
		}
	}
	return items
}

func TestPublishedOnLoopbackOnly(t *testing.T) {
	for _, port := range composeList(t, "ports") {
		if !strings.HasPrefix(port, "127.0.0.1:") {
			t.Errorf("port %s is open to other computers", port)
		}
	}
	for _, port := range find(t, "../docs/docker.md", `(?:-p|--publish) (\S+:\d+)`) {
		if !strings.HasPrefix(port, "127.0.0.1:") {
			t.Errorf("the manual opens port %s to other computers", port)
		}
	}
}

func TestDefencesStayOn(t *testing.T) {
	loosening := regexp.MustCompile(`(?i)[._]token|password|identity_?provider|allow[_-](root|origin|unauth)|` +
		`disable_check_xsrf|network_mode|privileged|cap_add|docker\.sock`)
	paths, err := filepath.Glob("*")
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range paths {
		if filepath.Ext(path) == ".go" || strings.HasPrefix(path, ".") {
			continue
		}
		if setting := loosening.FindString(read(t, path)); setting != "" {
			t.Errorf("%s sets %q", path, setting)
		}
	}
	if !slices.Contains(composeList(t, "security_opt"), "no-new-privileges:true") {
		t.Error("the base's sudo rule lets Jupyter's user become root")
	}
}

func TestWorkIsMountedAndCodeIsNot(t *testing.T) {
	var inModule []string
	for _, volume := range composeList(t, "volumes") {
		if strings.Contains(volume, ":/spheremc") {
			inModule = append(inModule, volume)
		}
	}
	want := []string{"../notebooks:/spheremc/notebooks", "../spheremc-results:/spheremc/spheremc-results"}
	if !slices.Equal(inModule, want) {
		t.Errorf("mounted in the module: %q, want %q", inModule, want)
	}
}

func TestEChartsIsTheOneThatFigurePins(t *testing.T) {
	t.Setenv("SPHEREMC_ECHARTS", "")
	page := figure.Trace("x", [][]float64{{1, 2}}).HTML()
	for _, pattern := range []string{`(https://\S+/echarts\.min\.js)`, `(sha384-[\w+/]{64})`} {
		for _, pin := range find(t, "Dockerfile", pattern) {
			if !strings.Contains(page, `"`+pin+`"`) {
				t.Errorf("the Dockerfile has %s, and a figure does not", pin)
			}
		}
	}
}

func TestGoIsTheOfficialOneAndNewEnough(t *testing.T) {
	need, have := find(t, "../go.mod", `(?m)^go (\S+)`)[0], find(t, "Dockerfile", `GO_IMAGE=docker\.io/library/golang:([\d.]+)`)[0]
	if version.Compare(version.Lang("go"+have), version.Lang("go"+need)) < 0 {
		t.Errorf("the image has Go %s, and go.mod needs %s", have, need)
	}
	if stages := find(t, "Dockerfile", `FROM \$\{BASE_IMAGE\} AS (\w+)`); len(stages) != 1 {
		t.Errorf("the stages %q start with the base's own Go", stages[1:])
	}
}
