package notebooks_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	// The cells are built offline, so go test must have fetched what they import.
	_ "gonum.org/v1/gonum/stat"

	_ "github.com/spheremc/spheremc/notebook"
	_ "github.com/spheremc/spheremc/study/plots"
	_ "github.com/spheremc/spheremc/table"
)

// brisk lists the notebooks whose cells take a few seconds in all.
var brisk = []string{"01-start.ipynb", "02-reprojection.ipynb", "05-your-own-model.ipynb"}

func TestCells(t *testing.T) { runCells(t, brisk) }

func TestCellsBattery(t *testing.T) {
	if os.Getenv("SPHEREMC_BATTERY") == "" {
		t.Skip("set SPHEREMC_BATTERY=1 to run the cells of the longer notebooks")
	}
	runCells(t, slices.DeleteFunc(names(), func(name string) bool { return slices.Contains(brisk, name) }))
}

// runCells compiles every notebook, and runs some in quick mode without GoNB. One program
// holds them all, a package for each notebook, and as in GoNB each cell is a new process.
func runCells(t *testing.T, run []string) {
	dir := t.TempDir()
	program := map[string]string{}
	cells := map[string][]string{}
	var imports, cases strings.Builder
	for n, name := range names() {
		pkg := fmt.Sprint("notebook", n+1)
		source, mains := translate(pkg, codeCells(t, withSetting(t, read(t, name), true)))
		checkDeclarationsUsed(t, name, source)
		program[pkg+"/cells.go"] = source
		fmt.Fprintf(&imports, "import %q\n", "cells/"+pkg)
		for _, main := range mains {
			cells[name] = append(cells[name], pkg+"."+main)
			fmt.Fprintf(&cases, "%[1]q: %[1]s,\n", pkg+"."+main)
		}
	}
	program["main.go"] = fmt.Sprintf("package main\nimport \"os\"\n%sfunc main() { map[string]func(){\n%s}[os.Args[1]]() }\n", &imports, &cases)
	binary := build(t, dir, program)

	for _, name := range run {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			env := environment("SPHEREMC_STORE=" + t.TempDir())
			var shown strings.Builder
			for _, c := range cells[name] {
				cmd := exec.CommandContext(t.Context(), binary, c)
				cmd.Env = env
				var stderr bytes.Buffer
				cmd.Stderr = &stderr
				stdout, err := cmd.Output()
				if err != nil || stderr.Len() > 0 {
					t.Fatalf("%s failed: %v\n%s", c, err, &stderr)
				}
				t.Logf("%s took %.1f s of CPU", c, cmd.ProcessState.UserTime().Seconds())
				shown.WriteString(lastDisplays(stdout))
			}
			checkOutput(t, name, shown.String())
		})
	}
}

var (
	shellLine   = regexp.MustCompile(`(?m)^!.*$`)
	importBlock = regexp.MustCompile(`(?ms)^import \(.*?^\)$`)
)

// translate makes one Go file of a notebook, in which the part of code cell n
// after %% is the function Cell<n>. It also returns those functions' names.
func translate(pkg string, cells []cell) (source string, mains []string) {
	var head, rest string
	for i, c := range cells {
		code := importBlock.ReplaceAllStringFunc(shellLine.ReplaceAllString(string(c.Source), ""), func(block string) string {
			head += block + "\n"
			return strings.Repeat("\n", strings.Count(block, "\n"))
		})
		code = fmt.Sprintf("//line cell%d:1\n%s\n", i+1, code)
		if declarations, body, ok := strings.Cut(code, "\n%%\n"); ok {
			main := fmt.Sprint("Cell", i+1)
			mains = append(mains, main)
			code = fmt.Sprintf("%s\nfunc %s() {\n%s}\n", declarations, main, body)
		}
		rest += code
	}
	// GoNB imports the standard library by itself.
	for _, path := range []string{"cmp", "context", "fmt", "math", "path/filepath", "slices", "strings", "sync"} {
		if regexp.MustCompile(`\b` + filepath.Base(path) + `\.[A-Z]`).MatchString(rest) {
			head += fmt.Sprintf("import %q\n", path)
		}
	}
	return "package " + pkg + "\n" + head + rest, mains
}

// checkDeclarationsUsed finds the dead code that the compiler lets through.
func checkDeclarationsUsed(t *testing.T, name, source string) {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	mentions := map[string]int{}
	var declared []*ast.Ident
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Ident:
			mentions[node.Name]++
		case *ast.FuncDecl:
			declared = append(declared, node.Name)
		case *ast.TypeSpec:
			declared = append(declared, node.Name)
		case *ast.ValueSpec:
			declared = append(declared, node.Names...)
		}
		return true
	})
	for _, id := range declared {
		if !id.IsExported() && mentions[id.Name] == 1 {
			t.Errorf("%s declares %s and never uses it", name, id.Name)
		}
	}
}

// build compiles the files offline, against this module and the double of gonbui.
func build(t *testing.T, dir string, files map[string]string) (binary string) {
	t.Helper()
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	dependOnSources(t, root)
	const module, gonb = "github.com/spheremc/spheremc", "github.com/janpfeifer/gonb"
	files["go.sum"] = string(read(t, "../go.sum"))
	files["go.mod"] = strings.Replace(string(read(t, "../go.mod")), module, "cells", 1) +
		fmt.Sprintf("\nrequire %[1]s v0.0.0\nreplace %[1]s => %[2]q\nrequire %[3]s v0.0.0\nreplace %[3]s => ./gonb\n", module, root, gonb)
	files["gonb/go.mod"] = "module " + gonb + "\ngo 1.26.0\n"
	files["gonb/gonbui/gonbui.go"] = string(read(t, "testdata/gonbui.go"))
	files["gonb/gonbui/widgets/widgets.go"] = string(read(t, "testdata/widgets/widgets.go"))
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	binary = filepath.Join(dir, "cells")
	if runtime.GOOS == "windows" {
		binary += ".exe"
	}
	cmd := exec.CommandContext(t.Context(), "go", "build", "-mod=mod", "-o", binary)
	cmd.Dir, cmd.Env = dir, environment("GOPROXY=off", "GOWORK=off")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("the cells do not compile: %v\n%s", err, out)
	}
	return binary
}

// dependOnSources lists the libraries' folders. go test notes what a test has
// read, so a change in them then invalidates a cached pass.
func dependOnSources(t *testing.T, root string) {
	t.Helper()
	for _, folder := range []string{"densityest", "figure", "internal", "notebook", "pde", "plots", "sphmc", "study", "table"} {
		if err := filepath.WalkDir(filepath.Join(root, folder), func(_ string, _ fs.DirEntry, err error) error { return err }); err != nil {
			t.Fatal(err)
		}
	}
}

// lastDisplays returns what a cell has printed, and the final state of each display.
func lastDisplays(stdout []byte) string {
	var shown []string
	places := map[string]int{}
	for line := range bytes.Lines(stdout) {
		var display struct{ ID, HTML string }
		if json.Unmarshal(line, &display) != nil {
			shown = append(shown, string(line))
		} else if i, ok := places[display.ID]; ok {
			shown[i] = display.HTML
		} else {
			places[display.ID] = len(shown)
			shown = append(shown, display.HTML)
		}
	}
	return strings.Join(shown, "\n")
}
