package identity

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/printer"
	"go/token"
	"go/types"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// A feed is the source that can decide a call's arguments, or its backward slice: the call,
// the declarations of all that it names, the earlier statements that may change those, and
// so on in turn. It goes on to the function's caller only if a parameter is among them.
type feed struct {
	*program
	whole   bool // it takes all that can have run, except displays
	kept    map[ast.Node]bool
	needed  map[types.Object]bool
	depths  map[ast.Node][]int // of the calls that are on the stack
	repeats bool               // the same source may make other calls, as in a loop
	tangled bool               // it makes a function that acts later than its code shows
	lost    bool               // the stack could not be followed
	err     error
}

// feed takes the whole if a variable may have been changed from outside its own
// function, as the order of that function's statements then does not say when.
func (p *program) feed(frames []runtime.Frame) *feed {
	part, whole := p.gather(frames, false), p.gather(frames, true)
	for object := range part.needed {
		_, variable := object.(*types.Var)
		part.tangled = part.tangled || variable && slices.ContainsFunc(p.mentions[object], func(name *ast.Ident) bool {
			return (whole.kept[name] || whole.lost) && p.remote(object, name) && p.changes(name)
		})
	}
	if part.tangled {
		return whole
	}
	return part
}

// perChain is the type of a function whose variables are a chain's scratch space.
var perChain = regexp.MustCompile(`^func\(\) \((\w+ )?func\([^()]*\) float64, (\w+ )?func\([^()]*\)\)$`)

func (p *program) remote(variable types.Object, mention *ast.Ident) bool {
	home := p.function(p.declared[variable])
	if f, ok := home.(*ast.FuncLit); ok && perChain.MatchString(p.TypeOf(f).String()) {
		return false
	}
	return home == nil || home != p.function(mention)
}

func (p *program) gather(frames []runtime.Frame, whole bool) *feed {
	f := &feed{
		program: p, whole: whole, repeats: whole, err: p.err,
		kept: map[ast.Node]bool{}, needed: map[types.Object]bool{}, depths: map[ast.Node][]int{},
	}
	if len(frames) == 0 {
		f.refuse("it is made in a goroutine")
	}
	var inner ast.Node
	for depth, outward := 0, p.err == nil; depth < len(frames) && outward; depth++ {
		calls := p.calls(frames[depth], inner)
		if f.lost = len(calls) == 0; f.lost {
			f.refuse("it is made by way of %s", filepath.Base(frames[depth].Function))
			break
		}
		f.depths[calls[0]] = append(f.depths[calls[0]], depth)
		inner, outward = p.function(calls[0]), f.frame(calls) || whole
	}
	for before := -1; whole && before < len(f.kept); {
		before = len(f.kept)
		f.initialisers()
	}
	return f
}

func (f *feed) refuse(format string, args ...any) { f.err = cmp.Or(f.err, fmt.Errorf(format, args...)) }

var literal = regexp.MustCompile(`\.func\d`)

// calls returns those on the frame's line that may have called the inner
// function, which is nil for a method of the notebook.
func (p *program) calls(frame runtime.Frame, inner ast.Node) (calls []*ast.CallExpr) {
	for _, file := range cmp.Or(p.packages[packageOf(frame)], new(pkg)).files {
		for n := range ast.Preorder(file) {
			call, ok := n.(*ast.CallExpr)
			if !ok || p.Types[call.Fun].IsType() || p.Types[call.Fun].IsBuiltin() {
				continue
			}
			from, to := p.fset.Position(call.Pos()), p.fset.Position(call.Rparen)
			_, inLiteral := p.function(call).(*ast.FuncLit)
			if frame.Line < from.Line || frame.Line > to.Line || filepath.Base(from.Filename) != filepath.Base(frame.File) || inLiteral != literal.MatchString(frame.Function) {
				continue
			}
			callee, static := p.callee(call.Fun).(*types.Func)
			if !static || abstract(callee) && !views(callee) || inner == nil && fits.MatchString(nameOf(callee)) || inner != nil && inner == p.parent[p.declared[callee]] {
				calls = append(calls, call)
			}
		}
	}
	return calls
}

// frame keeps what feeds the calls within their function, and reports whether its parameters do.
func (f *feed) frame(calls []*ast.CallExpr) (outward bool) {
	call := calls[0]
	function, orderly := f.function(call).(*ast.FuncDecl)
	for n := range ast.Preorder(f.declaration(call)) {
		_, deferred := n.(*ast.DeferStmt)
		jump, _ := n.(*ast.BranchStmt)
		orderly = orderly && !deferred && (jump == nil || jump.Tok != token.GOTO)
	}
	if orderly && !slices.ContainsFunc(calls, func(c *ast.CallExpr) bool { return f.statement(c) != f.statement(call) }) {
		f.earlier(function, calls)
	} else {
		for _, c := range calls {
			f.repeats = true
			f.keep(c, true)
			f.keep(f.declaration(c), true)
		}
	}
	for object := range f.needed {
		if list, ok := f.parent[f.parent[f.declared[object]]].(*ast.FieldList); ok {
			owner := f.function(list)
			outward = outward || owner != nil && owner.Pos() <= call.Pos() && call.End() <= owner.End()
		}
	}
	return outward
}

// earlier keeps the calls, which share a statement, and the statements that may feed them.
func (f *feed) earlier(function *ast.FuncDecl, calls []*ast.CallExpr) {
	own := f.statement(calls[0])
	end, looped := own.End(), false
	for n := own; n != nil; n = f.parent[n] {
		switch n.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			end, looped, f.repeats = n.End(), true, true
		}
	}
	for _, c := range calls { // fit(2) twice in a statement is one fit
		if c == calls[0] || f.whole || f.text(c) != f.text(calls[0]) {
			f.keepCall(c)
		}
	}
	switch own.(type) {
	case *ast.ExprStmt, *ast.AssignStmt, *ast.ReturnStmt:
		f.keepStatement(f.parent[own])
		if f.whole && !looped {
			f.keepEffects(own)
		}
	default:
		f.keepStatement(own)
	}
	for before := -1; before < len(f.kept); {
		before = len(f.kept)
		for n := range ast.Preorder(function.Body) {
			if n.Pos() >= end || f.function(n) != function {
				continue
			}
			switch n := n.(type) {
			case *ast.Ident:
				if v, ok := f.ObjectOf(n).(*types.Var); ok && f.needed[v] && (f.Uses[n] == nil || f.changes(n)) {
					f.keepStatement(n)
				}
			case ast.Stmt:
				_, jumps := n.(*ast.BranchStmt)
				_, returns := n.(*ast.ReturnStmt)
				if (jumps || returns || f.whole) && (f.statement(n) != own || looped) {
					f.keepStatement(n)
				}
			}
		}
	}
	f.repeats = f.repeats || slices.ContainsFunc(calls[1:], func(c *ast.CallExpr) bool { return f.kept[c] })
}

func (p *program) text(n ast.Node) string {
	var b strings.Builder
	_ = printer.Fprint(&b, p.fset, n) // a builder cannot fail
	return b.String()
}

// initialisers keeps what runs before main, in each package that can name something needed.
func (f *feed) initialisers() {
	for _, q := range f.own {
		relevant := false
		for object := range f.needed {
			relevant = relevant || f.declared[object] != nil && (object.Pkg() == q.types || slices.Contains(q.Deps, object.Pkg().Path()))
		}
		for _, file := range q.files {
			for _, d := range file.Decls {
				function, _ := d.(*ast.FuncDecl)
				group, _ := d.(*ast.GenDecl)
				if relevant && (function != nil && function.Name.Name == "init" || group != nil && group.Tok == token.VAR) {
					f.keep(d, true)
				}
			}
		}
	}
}
