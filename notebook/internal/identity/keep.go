package identity

import (
	"go/ast"
	"go/token"
	"go/types"
	"path"
	"reflect"
	"strings"
)

// keep adds the code and all that it names. Unless deep, it leaves out the statements within.
func (f *feed) keep(code ast.Node, deep bool) {
	ast.Inspect(code, func(n ast.Node) bool {
		if n == nil || n != code && !deep && f.listed(n) {
			return false
		}
		switch n := n.(type) {
		case *ast.ExprStmt:
			if call, ok := n.X.(*ast.CallExpr); ok && display.MatchString(nameOf(f.callee(call.Fun))) {
				f.keepEffects(call)
				return false
			}
		case *ast.CallExpr:
			if nameOf(f.callee(n.Fun)) == door+".New" {
				return false
			}
		case *ast.FuncLit, *ast.TypeSwitchStmt: // the latter makes an alias in each clause
			if !deep {
				f.keep(n, true)
			}
		case *ast.Ident:
			f.need(origin(f.Uses[n]))
			if v, ok := f.Defs[n].(*types.Var); ok && shares(v.Type()) { // it may be an alias of something needed
				f.need(v)
			}
		case *ast.SelectorExpr:
			s := f.Selections[n]
			call, called := f.parent[n].(*ast.CallExpr)
			bound := s != nil && s.Kind() == types.MethodVal && (!called || call.Fun != n)
			f.tangled = f.tangled || bound && f.changes(n.X) || strings.HasPrefix(nameOf(f.callee(n)), "sync.Once") && f.function(n) != nil
		case *ast.GoStmt, *ast.SelectStmt:
			f.refuse("it depends on a goroutine")
		case *ast.RangeStmt:
			if _, unordered := f.TypeOf(n.X).Underlying().(*types.Map); unordered {
				f.refuse("it depends on the order of the map %s", f.text(n.X))
			}
		}
		f.kept[n] = true
		return true
	})
}

// keepStatement adds the statement that holds n, and the conditions and loops around it.
func (f *feed) keepStatement(n ast.Node) {
	for ; n != nil; n = f.parent[n] {
		if _, top := n.(*ast.FuncDecl); top || f.listed(n) {
			f.keep(n, false)
		}
	}
}

// keepCall adds a call that is on the stack, without the body of a function that it names.
func (f *feed) keepCall(call *ast.CallExpr) {
	f.kept[call] = true
	for _, argument := range call.Args {
		f.keep(argument, true)
	}
	method, _ := call.Fun.(*ast.SelectorExpr)
	_, name := call.Fun.(*ast.Ident)
	switch callee, _ := f.callee(call.Fun).(*types.Func); {
	case callee != nil && method != nil:
		f.kept[method.Sel] = true
		f.keep(method.X, true)
	case callee == nil || !name:
		f.keep(call.Fun, true)
	}
}

// keepEffects adds the parts of a display that may change something.
func (f *feed) keepEffects(code ast.Node) {
	ast.Inspect(code, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ExprStmt, *ast.AssignStmt, *ast.ReturnStmt, *ast.CompositeLit, *ast.KeyValueExpr:
			return true
		case *ast.CallExpr:
			if display.MatchString(nameOf(f.callee(n.Fun))) || f.kept[n] {
				return true
			}
		case *ast.FuncLit, nil:
			return false
		}
		for part := range ast.Preorder(n) {
			call, _ := part.(*ast.CallExpr)
			name, _ := part.(*ast.Ident)
			_, variable := f.Uses[name].(*types.Var)
			if variable && f.changes(name) || call != nil && f.Types[call.Fun].IsValue() && !views(f.callee(call.Fun)) {
				f.keep(n, true)
				break
			}
		}
		return false
	})
}

// need adds the declaration of a name. That of a local one is in a function which
// is kept whole, or else it is found by [feed.earlier].
func (f *feed) need(object types.Object) {
	v, _ := object.(*types.Var)
	if _, imported := object.(*types.PkgName); object == nil || imported || object.Pkg() == nil || f.needed[object] || v != nil && (v.IsField() || v.Type().String() == "*"+door+".Notebook") {
		return
	}
	f.needed[object] = true
	name, id := f.declared[object], nameOf(object)
	if _, constant := object.(*types.Const); name == nil {
		if !constant && !repeatable.MatchString(id) && !reader.MatchString(id) || random.MatchString(id) {
			f.refuse("it depends on %s, whose answer may change", path.Base(id))
		}
		return
	}
	function, _ := f.declaration(name).(*ast.FuncDecl)
	if function != nil && function.Body == nil {
		f.refuse("it depends on %s, which is not written in Go", name)
	} else if function == nil || function.Name == name {
		f.keep(f.declaration(name), true)
	}
	if t, ok := object.Type().(*types.Named); ok && t.Obj() == object {
		for method := range t.Methods() { // any may be called through an interface
			f.need(method)
		}
	}
}

// write adds the code that is kept, without its layout, and what it takes from outside.
func (f *feed) write(d *digest) {
	for _, q := range f.own {
		for _, file := range q.files {
			var open []ast.Node
			ast.Inspect(file, func(n ast.Node) bool {
				if n == nil {
					if n, open = open[len(open)-1], open[:len(open)-1]; f.kept[n] {
						d.write(")")
					}
				} else if open = append(open, n); f.kept[n] {
					d.write(f.depths[n], shape(n))
					f.input(d, q, n)
				}
				return true
			})
		}
	}
}

// shape is a node's type, its words and which of its parts are there.
func shape(n ast.Node) []any {
	v := reflect.ValueOf(n).Elem()
	parts := []any{v.Type().Name()}
	for _, field := range v.Fields() {
		switch part := field.Interface().(type) {
		case string, token.Token, ast.ChanDir:
			parts = append(parts, part)
		case []ast.Expr:
			parts = append(parts, len(part))
		case []ast.Stmt:
		default:
			parts = append(parts, field.IsZero())
		}
	}
	return parts
}
