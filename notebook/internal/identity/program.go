package identity

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
)

// A program is the running one, with the user's part of its source.
type program struct {
	version  string // of the library and the compiler
	err      error  // why there is no source
	packages map[string]*pkg
	own      []*pkg // the user's, each after its imports
	fset     *token.FileSet
	types.Info
	parent   map[ast.Node]ast.Node
	mentions map[types.Object][]*ast.Ident
	declared map[types.Object]*ast.Ident
}

// A pkg is a package, as go list describes it.
type pkg struct {
	ImportPath, Name, Dir, Export, BuildID string
	GoFiles, CgoFiles, EmbedFiles, Deps    []string
	Standard                               bool
	Module                                 struct{ Dir, Version string }

	files []*ast.File
	types *types.Package
}

var running = sync.OnceValue(func() *program {
	p := &program{
		packages: map[string]*pkg{}, fset: token.NewFileSet(),
		parent: map[ast.Node]ast.Node{}, mentions: map[types.Object][]*ast.Ident{}, declared: map[types.Object]*ast.Ident{},
		Info: types.Info{
			Types: map[ast.Expr]types.TypeAndValue{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
			Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}, Implicits: map[ast.Node]types.Object{},
		},
	}
	path, _ := os.Executable()
	executable, err := os.ReadFile(path)
	if p.err = cmp.Or(err, p.list(filepath.Dir(path), executable), p.parse()); p.err != nil {
		p.version = fmt.Sprintf("%x", sha256.Sum256(executable))
	}
	return p
})

// list asks the go command for the packages, under the settings of this build. The source
// lies where the stack says or, under -trimpath, beside the executable, as GoNB's does.
func (p *program) list(dir string, executable []byte) error {
	if frames := stack(); len(frames) > 0 && filepath.IsAbs(frames[0].File) {
		dir = filepath.Dir(frames[0].File)
	}
	build, ok := debug.ReadBuildInfo()
	if !ok || strings.HasSuffix(build.Path, ".test") {
		return errors.New("the program was not made by go build")
	}
	cmd := exec.Command("go", "list", "-deps", "-export", "-json", "-buildvcs=false")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOPROXY=off")
	for _, s := range build.Settings {
		if s.Key == "vcs" {
			cmd.Args = append(cmd.Args, "-buildvcs=true")
		} else if s.Key[0] == '-' && s.Value != "exe" { // which stands for the default build mode
			cmd.Args = append(cmd.Args, s.Key+"="+s.Value)
		}
	}
	cmd.Args = append(cmd.Args, strings.Replace(build.Path, "command-line-arguments", "main.go", 1))
	out, err := cmd.Output()
	q := new(pkg)
	for list := json.NewDecoder(bytes.NewReader(out)); err == nil && list.More(); {
		q = new(pkg)
		err = list.Decode(q)
		inCache := q.Module.Version != "" && strings.HasSuffix(q.Module.Dir, "@"+q.Module.Version)
		if p.packages[q.ImportPath] = q; q.Name == "main" || !q.Standard && !inCache && !library.MatchString(q.ImportPath) && q.CgoFiles == nil {
			p.own = append(p.own, q)
		}
	}
	if err != nil {
		return fmt.Errorf("go list cannot find the program's source (%w)", err)
	}
	// The executable holds the build ID of its main package, which is a hash of its source and imports.
	if (q.BuildID == "" || !bytes.Contains(executable, []byte(q.BuildID))) && !p.justBuilt() {
		return errors.New("the source has changed since the program was built")
	}
	p.packages["main"], p.version = q, p.versionOf(door)
	return nil
}

// justBuilt reports whether go run, whose build has another ID, began this program after the last edit.
func (p *program) justBuilt() bool {
	path, _ := os.Executable()
	cache, _ := exec.Command("go", "env", "GOCACHE").Output()
	temporary := strings.HasSuffix(filepath.Dir(path), filepath.Join("b001", "exe"))
	return (temporary || strings.HasPrefix(path, strings.TrimSpace(string(cache))+string(filepath.Separator))) && !slices.ContainsFunc(p.own, func(q *pkg) bool {
		return slices.ContainsFunc(q.GoFiles, func(name string) bool {
			info, err := os.Stat(filepath.Join(q.Dir, name))
			return err != nil || info.ModTime().After(started)
		})
	})
}

// versionOf covers a package as it was compiled, and all that it imports.
func (p *program) versionOf(path string) string {
	version := filepath.Base(p.packages[path].BuildID)
	for _, dependency := range p.packages[path].Deps {
		version += filepath.Base(p.packages[dependency].BuildID)
	}
	return version
}

type importerFunc func(path string) (*types.Package, error)

func (f importerFunc) Import(path string) (*types.Package, error) { return f(path) }

// parse reads the user's packages, and resolves their names.
func (p *program) parse() (err error) {
	compiled := importer.ForCompiler(p.fset, "gc", func(path string) (io.ReadCloser, error) { return os.Open(p.packages[path].Export) })
	config := types.Config{Importer: importerFunc(func(path string) (*types.Package, error) {
		if q := p.packages[path]; slices.Contains(p.own, q) {
			return q.types, nil
		}
		return compiled.Import(path)
	})}
	for _, q := range p.own {
		for _, name := range q.GoFiles {
			file, err := parser.ParseFile(p.fset, filepath.Join(q.Dir, name), nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			q.files = append(q.files, file)
			ast.PreorderStack(file, []ast.Node{nil}, func(n ast.Node, above []ast.Node) bool {
				p.parent[n] = above[len(above)-1]
				return true
			})
		}
		if q.types, err = config.Check(q.ImportPath, p.fset, q.files, &p.Info); err != nil {
			return err
		}
	}
	for _, name := range slices.SortedFunc(maps.Keys(p.Uses), func(a, b *ast.Ident) int { return cmp.Compare(a.Pos(), b.Pos()) }) {
		p.mentions[origin(p.Uses[name])] = append(p.mentions[origin(p.Uses[name])], name)
	}
	for name, object := range p.Defs {
		p.declared[object] = name
	}
	for clause, object := range p.Implicits {
		if s, ok := p.parent[p.parent[clause]].(*ast.TypeSwitchStmt); ok {
			p.declared[object] = s.Assign.(*ast.AssignStmt).Lhs[0].(*ast.Ident)
		}
	}
	return nil
}

func origin(object types.Object) types.Object {
	if f, ok := object.(*types.Func); ok {
		return f.Origin()
	}
	return object
}

// stack returns the frames outside package notebook, the innermost first. It has
// none unless this is the main goroutine, as the order of others is a matter of chance.
func stack() (outside []runtime.Frame) {
	pcs := make([]uintptr, 1000)
	frames := runtime.CallersFrames(pcs[:runtime.Callers(0, pcs)])
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		switch path := packageOf(frame); {
		case frame.Function == "runtime.main":
			return outside
		case path != "runtime" && path != "sync" && (outside != nil || path != door && path != door+"/internal/identity"):
			outside = append(outside, frame)
		}
	}
	return nil
}

func packageOf(frame runtime.Frame) string {
	slash := strings.LastIndex(frame.Function, "/") + 1
	name, _, _ := strings.Cut(frame.Function[slash:], ".")
	return frame.Function[:slash] + name
}

// function returns the innermost function around n, or nil.
func (p *program) function(n ast.Node) ast.Node {
	for n = p.parent[n]; n != nil; n = p.parent[n] {
		switch n.(type) {
		case *ast.FuncDecl, *ast.FuncLit:
			return n
		}
	}
	return nil
}

// listed reports whether n is a statement that could be left out.
func (p *program) listed(n ast.Node) bool {
	switch n.(type) {
	case *ast.CaseClause, *ast.CommClause, ast.Expr:
		return false
	}
	switch p.parent[n].(type) {
	case *ast.BlockStmt, *ast.CaseClause:
		return true
	}
	return false
}

func (p *program) statement(n ast.Node) ast.Node {
	for n != nil && !p.listed(n) {
		n = p.parent[n]
	}
	return n
}

// declaration returns the one at the top of the file that holds n. GoNB puts all variables in
// one group, so each stands alone. Constants do not, as they may count their places.
func (p *program) declaration(n ast.Node) ast.Node {
	for ; ; n = p.parent[n] {
		group, _ := p.parent[n].(*ast.GenDecl)
		if _, top := p.parent[n].(*ast.File); top {
			return n
		} else if _, top = p.parent[p.parent[n]].(*ast.File); top && group != nil && group.Tok != token.CONST {
			return n
		}
	}
}

// callee returns what a call names: a function, a variable, a type or a built-in. It may be nil.
func (p *program) callee(e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return origin(p.Uses[e])
	case *ast.SelectorExpr:
		return origin(p.Uses[e.Sel])
	case *ast.IndexExpr:
		return p.callee(e.X)
	}
	return nil
}
