package identity

import (
	"crypto/sha256"
	"go/ast"
	"go/constant"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"
)

var (
	started      = time.Now()
	startedIn, _ = os.Getwd()
)

// input writes what a node of the package takes from outside the user's source.
func (f *feed) input(d *digest, q *pkg, n ast.Node) {
	name, _ := n.(*ast.Ident)
	switch object := f.Uses[name]; {
	case object == nil:
		if spec, ok := n.(*ast.ValueSpec); ok && spec.Values == nil { // which go:embed may fill
			for _, file := range q.EmbedFiles {
				d.write(q.BuildID, file)
			}
		}
	case object.Pkg() != nil && f.declared[object] == nil:
		if d.write(nameOf(object)); object.Pkg().Path() == "flag" && object.Name() != "Parse" || nameOf(object) == "os.Args" {
			d.write(os.Args[1:])
		}
		if imported, ok := object.(*types.PkgName); ok {
			d.write(f.versionOf(imported.Imported().Path()))
		} else if reader.MatchString(nameOf(object)) {
			f.files(d, f.argument(name, 0), 0)
		}
	}
}

// argument returns the i-th of the call that names a function here, or nil.
func (p *program) argument(function *ast.Ident, i int) ast.Expr {
	var e ast.Node = function
	if qualified, ok := p.parent[e].(*ast.SelectorExpr); ok {
		e = qualified
	}
	if call, ok := p.parent[e].(*ast.CallExpr); ok && call.Fun == e && i < len(call.Args) {
		return call.Args[i]
	}
	return nil
}

// files writes those that the path can name. It is a constant, or a variable
// or a function's parameter that is only ever given constants.
func (f *feed) files(d *digest, path ast.Expr, depth int) {
	if value := f.Types[path].Value; value != nil {
		f.file(d, constant.StringVal(value))
		return
	}
	name, _ := path.(*ast.Ident)
	var sources []ast.Expr
	if v := f.Uses[name]; v != nil && depth < 10 && !slices.ContainsFunc(f.mentions[v], func(n *ast.Ident) bool { return f.changes(n) }) {
		switch up := f.parent[f.declared[v]].(type) {
		case *ast.ValueSpec:
			sources = up.Values
		case *ast.AssignStmt:
			sources = up.Rhs
		case *ast.Field:
			if function, ok := f.function(up).(*ast.FuncDecl); ok && function.Recv == nil {
				sources = f.given(function, v)
			}
		}
	}
	if len(sources) == 0 {
		f.refuse("it reads a file whose name is not a constant")
	}
	for _, source := range sources {
		f.files(d, source, depth+1)
	}
}

// given returns the arguments that the kept calls give for a function's parameter.
func (f *feed) given(function *ast.FuncDecl, parameter types.Object) (arguments []ast.Expr) {
	callee := f.Defs[function.Name].(*types.Func)
	i := slices.Index(slices.Collect(callee.Signature().Params().Variables()), parameter.(*types.Var))
	for _, mention := range f.mentions[callee] {
		if i >= 0 && (f.kept[mention] || f.kept[f.parent[mention]]) {
			arguments = append(arguments, f.argument(mention, i))
		}
	}
	return arguments
}

// file writes the contents, which must be what the program has read.
func (f *feed) file(d *digest, path string) {
	dir, _ := os.Getwd()
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || dir != startedIn && !filepath.IsAbs(path) {
		f.refuse("it reads %s, which is not a file that can be read again", path)
		return
	}
	sum := sha256.New()
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		_, err = io.Copy(sum, file)
	}
	if info, gone := os.Stat(path); err != nil || gone != nil || info.ModTime().After(started) {
		f.refuse("it reads %s, which has changed since the cell began", path)
	}
	d.write(sum.Sum(nil))
}
