package identity

import (
	"go/types"
	"regexp"
	"strings"
)

const (
	ours  = `github\.com/spheremc/spheremc/`
	gonum = `gonum\.org/v1/gonum/`
	door  = "github.com/spheremc/spheremc/notebook"
)

func anyOf(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile(`^(` + strings.Join(patterns, "|") + `)$`)
}

// These match a package's path, or what [nameOf] returns. Whatever they leave
// out is assumed to do the worst.
var (
	// library is known by its version, wherever its source lies.
	library = anyOf(ours+`.*`, gonum+`.*`, `github\.com/janpfeifer/gonb/.*`, `time`)

	// repeatable gives the same answer to the same arguments.
	repeatable = anyOf(
		`(bufio|bytes|cmp|container/\w+|context|encoding/\w+|compress/\w+|errors|flag|io|log|math(/big|/bits|/cmplx)?|regexp|slices|sort|strconv|strings|sync(/atomic)?|unicode(/\w+)?)\..*`,
		`fmt\.([SF]?[Pp]rint|[SF]scan|Errorf|Stringer).*`, `maps\.(Clone|Copy)`, `path/filepath\.(Join|Base|Dir|Ext)`,
		`math/rand(/v2)?\.(New.*|Rand|Source|PCG|ChaCha8|\w+\.\w+)`, `os\.(Args|Exit|Stdout|Stderr|File|File\.(Read|Close))`,
		`time\.(Date|Parse|UTC|Time|Duration|Month|\w+\.\w+)`,
		gonum+`(floats(/scalar)?|mat|mathext|stat(/distuv|/distmv)?|integrate(/quad)?|interp|diff/fd|dsp/\w+|num/\w+|spatial/r[23])\..*`,
		ours+`(sphmc(/diag|/likelihood)?|model|pde|densityest|figure|(study/)?plots|notebook)\..*`, ours+`(internal/)?table\.(Options|Table|Data|Regression|Group|NamedMatrix|\w+\.\w+)`)
	random = anyOf(gonum + `.*Rand.*`) // from the global generator, unless it was given another

	// reader is repeatable, given the file that its first argument names.
	reader = anyOf(`os\.(Open|ReadFile)`, ours+`table\.(Read|Matrix|Design|ReadRegression|Regression\.NewRows)`)

	// viewer changes none of its arguments but a generator. Its result may share their memory.
	viewer = anyOf(
		`(cmp|errors|math|strconv)\.[^.]*`, `fmt\.(S?[Pp]rint|Errorf).*`, `strings\.Join`,
		`slices\.(Clone|Concat|Contains|Equal|Index|Max|Min|Repeat|BinarySearch|Values|All)`,
		gonum+`floats\.(Dot|Norm|Sum|Prod|Distance|LogSumExp|(Max|Min)(Idx)?)`,
		gonum+`stat\.((Pop)?(Mean)?(StdDev|Variance)|Mean|Quantile|Correlation|Covariance)`,
		gonum+`mat\.(New\w+|Dot|Inner|Norm|Sum|\w+\.(At|AtVec|Dims|Len|T|Slice|\w+View))`,
		ours+`(sphmc(/diag|/likelihood)?|pde|densityest|figure|(study/)?plots|notebook|table)\..*`, ours+`model\.(Fit\..*|Compare)`)
	writer = anyOf(ours+`pde\.Solver\..*`, ours+`sphmc\.AmbientKernel\.Step`, `strconv\.Append.*`) // which are no viewers

	// fresh is a viewer whose result is its own.
	fresh = anyOf(ours+`((study/)?plots\..*|notebook\.Notebook\..*|sphmc\.Sample|.*\.(Expand|Nodes|Profile|Predict|Rand|Lift))`, `fmt\..*`)

	// fits is a method of the notebook that may ask for a key.
	fits = anyOf(ours + `notebook\.Notebook\.(Sample|Fit|Prior|Density|LevelSet|Materials).*`)

	// display is a viewer that is called for its picture.
	display = anyOf(ours+`((figure|(study/)?plots)\.[^.]*|notebook\.Notebook\.Show)`, `fmt\.S?[Pp]rint.*`)
)

// nameOf returns path.Name, or path.Type.Name for a method.
func nameOf(object types.Object) string {
	if f, _ := object.(*types.Func); f != nil {
		return brackets.ReplaceAllString(f.Origin().FullName(), "")
	} else if object == nil || object.Pkg() == nil {
		return ""
	}
	return object.Pkg().Path() + "." + object.Name()
}

var brackets = regexp.MustCompile(`[(*)]|\[.*]`)

func views(f types.Object) bool {
	return viewer.MatchString(nameOf(f)) && !writer.MatchString(nameOf(f))
}

// abstract reports whether f is a method of an interface.
func abstract(f *types.Func) bool {
	return f.Signature().Recv() != nil && types.IsInterface(f.Signature().Recv().Type())
}
