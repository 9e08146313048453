package api

import (
	"slices"
	"strings"
	"testing"
)

// layers lists the packages from the ground up. A package may import only from
// the layers before its own. An entry covers the folders under it, unless they
// have entries of their own.
var layers = [][]string{
	{"internal/simd", "internal/advice"},
	{"internal/special", "internal/pareto"},
	{"internal", "sphmc/internal/numeric", "sphmc/diag"},
	{"internal/variables", "internal/family"},
	{"internal/fitted", "internal/summary", "sphmc/internal/dense", "sphmc/internal/scalar"},
	{"sphmc/internal/space", "sphmc/internal/adapt", "sphmc/internal/verdict"},
	{"sphmc/internal/directional", "sphmc/internal/walk"},
	{"sphmc/internal/search", "sphmc/internal/toy"},
	{"sphmc/internal/explore", "sphmc/internal/share"},
	{"figure/internal"},
	{"figure/internal/scene"},
	{"figure/internal/globe"},
	{"figure/internal/echarts", "figure/internal/static"},
	{"sphmc", "figure", "table"},
	{"internal/runjson", "internal/amend"},
	{"densityest/internal", "pde/internal"},
	{"sphmc/draws", "sphmc/likelihood", "model", "pde", "densityest"},
	{"study", "internal/testing/targets"},
	{"plots"},
	{"study/plots"},
	{"notebook/internal/identity"},
	{"notebook/internal/store"},
	{"notebook", "cmd/spheremc/internal/progress", "cmd/spheremc/internal/slurm"},
	{"cmd/spheremc/internal"},
	{"cmd/spheremc", "api", "bench", "docker", "docs", "notebooks"},
}

func layerOf(name string) (layer int) {
	longest := ""
	for i, entries := range layers {
		for _, entry := range entries {
			if strings.HasPrefix(name+"/", entry+"/") && len(entry) > len(longest) {
				layer, longest = i, entry
			}
		}
	}
	if longest == "" || longest == "sphmc" && name != longest {
		return -1
	}
	return layer
}

// sameHouse reports whether both are rooms of figure or densityest, whose order is left to the compiler.
func sameHouse(a, b string) bool {
	return slices.ContainsFunc([]string{"figure/internal/", "densityest/internal/"}, func(house string) bool {
		return strings.HasPrefix(a, house) && strings.HasPrefix(b, house)
	})
}

func TestImportsRunOneWay(t *testing.T) {
	for line := range strings.Lines(goCommand(t, "..", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...")) {
		paths := strings.Fields(line)
		name := strings.TrimPrefix(paths[0], module)
		if layerOf(name) < 0 {
			t.Errorf("%s is in no layer", name)
		}
		for _, path := range paths[1:] {
			if imported, ours := strings.CutPrefix(path, module); ours && layerOf(imported) >= layerOf(name) && !sameHouse(name, imported) {
				t.Errorf("%s imports %s, which is not below it", name, imported)
			}
		}
	}
}

// A program that only samples links no plotting or command-line code.
func TestNothingHeavyIsLinked(t *testing.T) {
	plotting := []string{"figure", "gonum.org/v1/plot", "go-echarts"}
	for name, forbidden := range map[string][]string{
		"internal/simd":    {"gonum"},
		"sphmc":            plotting,
		"sphmc/draws":      plotting,
		"sphmc/likelihood": plotting,
		"model":            plotting,
		"pde":              plotting,
		"densityest":       plotting,
		"study":            plotting,
		"figure":           {"sphmc/internal"},
	} {
		dependencies := goCommand(t, ".", "list", "-deps", module+name)
		for _, part := range slices.Concat(forbidden, []string{"cobra", "excelize", "gonb", "internal/testing"}) {
			if strings.Contains(dependencies, "/"+part) || strings.Contains(dependencies, "\n"+part) {
				t.Errorf("%s depends on %s", name, part)
			}
		}
	}
}
