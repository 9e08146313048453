package identity

import (
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"os"
	"runtime"
	"strings"
)

// sources holds the files that have been read, by path. It is nil for one that cannot be.
type sources map[string]*source

type source struct {
	text  []byte
	lines *token.File
	tree  *ast.File
	uses  map[*ast.Ident]types.Object
}

// of returns the code of the user's function at pc and of the declarations that
// it depends on in its file, or "" if that cannot be read. The rest of the file,
// such as the code of a plot, has no part in it.
func (all sources) of(pc uintptr) string {
	f := runtime.FuncForPC(pc)
	path, line := f.FileLine(pc)
	if strings.HasPrefix(f.Name(), "github.com/spheremc/spheremc/") && !strings.HasSuffix(path, "_test.go") {
		return ""
	}
	s, read := all[path]
	if !read {
		s = readSource(path)
		all[path] = s
	}
	if s == nil {
		return ""
	}
	var code strings.Builder
	seen := map[ast.Node]bool{}
	ast.Inspect(s.tree, func(n ast.Node) bool {
		switch n.(type) {
		case *ast.FuncLit, *ast.FuncDecl:
			if s.lines.Line(n.Pos()) == line {
				s.add(&code, n, seen)
			}
		}
		return true
	})
	return code.String()
}

func readSource(path string) *source {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil
	}
	files := token.NewFileSet()
	tree, err := parser.ParseFile(files, path, text, parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	// Without an importer the check fails, but it still resolves the file's own names.
	info := types.Info{Uses: map[*ast.Ident]types.Object{}}
	_, _ = (&types.Config{Error: func(error) {}}).Check("", files, []*ast.File{tree}, &info)
	return &source{text, files.File(tree.Pos()), tree, info.Uses}
}

// add writes the node's tokens, without comments or layout, and then those of
// the declarations that it refers to.
func (s *source) add(code *strings.Builder, node ast.Node, seen map[ast.Node]bool) {
	if node == nil || seen[node] {
		return
	}
	seen[node] = true
	text := s.text[s.lines.Offset(node.Pos()):s.lines.Offset(node.End())]
	var tokens scanner.Scanner
	tokens.Init(token.NewFileSet().AddFile("", -1, len(text)), text, nil, 0)
	for _, t, literal := tokens.Scan(); t != token.EOF; _, t, literal = tokens.Scan() {
		if t != token.SEMICOLON && t != token.COMMA {
			code.WriteString(t.String() + " " + literal + " ")
		}
	}
	ast.Inspect(node, func(n ast.Node) bool {
		if name, ok := n.(*ast.Ident); ok && s.uses[name] != nil {
			if at := s.uses[name].Pos(); at < node.Pos() || at >= node.End() {
				s.add(code, s.declaration(at), seen)
			}
		}
		return true
	})
}

// declaration returns the one whose name stands at the position. It is nil for a
// parameter or a loop variable, which the code does not give one value.
func (s *source) declaration(at token.Pos) (found ast.Node) {
	ast.Inspect(s.tree, func(n ast.Node) bool {
		if n == nil || at < n.Pos() || at >= n.End() {
			return false
		}
		switch n := n.(type) {
		case *ast.FuncDecl:
			if n.Name.Pos() == at {
				found = n
			}
		case *ast.ValueSpec, *ast.TypeSpec, *ast.AssignStmt:
			found = n
		case *ast.FuncLit:
			found = nil
		}
		return true
	})
	return found
}
