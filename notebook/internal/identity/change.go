package identity

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// changes reports whether this mention of a variable may change it, or what it
// points to, either at once or through an alias.
func (p *program) changes(mention ast.Expr) bool {
	return alias{p, map[types.Object]bool{}}.written(mention, true)
}

// An alias follows a variable's memory through the code.
type alias struct {
	*program
	followed map[types.Object]bool
}

// written reports whether the memory may be written by way of e, which either
// is part of it or only points to it.
func (a alias) written(e ast.Expr, part bool) bool {
	switch up := a.parent[e].(type) {
	case *ast.ParenExpr:
		return a.written(up, part)
	case *ast.TypeAssertExpr:
		return up.Type == nil || a.written(up, part) // a type switch is not followed
	case *ast.StarExpr:
		return a.written(up, true)
	case *ast.SliceExpr:
		return e == up.X && a.written(up, true)
	case *ast.IndexExpr:
		if _, array := a.TypeOf(e).Underlying().(*types.Array); e == up.X {
			return a.written(up, part || !array)
		}
	case *ast.SelectorExpr:
		s := a.Selections[up]
		if e == up.Sel || s.Kind() == types.FieldVal {
			return a.written(up, part || e != up.Sel && s.Indirect())
		}
		method := s.Obj().(*types.Func).Origin()
		if views(method) {
			return a.written(up, false)
		}
		return abstract(method) || shares(method.Signature().Recv().Type()) && a.through(method.Signature().Recv())
	case *ast.UnaryExpr:
		return up.Op == token.ARROW || up.Op == token.AND && a.written(up, false)
	case *ast.IncDecStmt:
		return part
	case *ast.AssignStmt:
		if slices.Contains(up.Lhs, e) {
			return part
		}
	case *ast.RangeStmt:
		if e != up.X {
			return part
		}
	}
	return shares(a.TypeOf(e)) && a.handedOn(e)
}

// handedOn is written for a value that is copied, and that points to the memory.
func (a alias) handedOn(e ast.Expr) bool {
	switch up := a.parent[e].(type) {
	case *ast.BinaryExpr, *ast.ExprStmt:
		return false
	case *ast.CompositeLit:
		return a.written(up, false)
	case *ast.KeyValueExpr:
		return a.handedOn(up)
	case *ast.AssignStmt:
		return slices.ContainsFunc(up.Lhs, a.into)
	case *ast.ValueSpec:
		return slices.ContainsFunc(up.Names, func(name *ast.Ident) bool { return a.into(name) })
	case *ast.RangeStmt:
		_, channel := a.TypeOf(e).Underlying().(*types.Chan)
		return channel || a.into(up.Key) || a.into(up.Value)
	case *ast.ReturnStmt:
		f, named := a.function(up).(*ast.FuncDecl)
		return !named || f.Recv != nil || a.through(a.Defs[f.Name])
	case *ast.CallExpr:
		return a.passed(e, up)
	}
	return true
}

func (a alias) passed(e ast.Expr, call *ast.CallExpr) bool {
	i, callee := slices.Index(call.Args, e), a.callee(call.Fun)
	switch f, _ := callee.(*types.Func); {
	case f != nil && views(f):
		generator := i >= 0 && strings.Contains(a.TypeOf(e).String(), "rand") && !strings.HasPrefix(a.TypeOf(e).String(), "func")
		return generator || !fresh.MatchString(nameOf(f)) && !a.copies(f, call) && a.written(call, false)
	case i < 0 || a.Types[call.Fun].IsType():
		return a.written(call, false)
	case a.Types[call.Fun].IsBuiltin():
		return callee.Name() != "len" && (i == 0 || sharesWithin(a.TypeOf(e)) || callee.Name() == "append" && !call.Ellipsis.IsValid())
	case f != nil && !abstract(f) && f.Signature().Params().Len() == len(call.Args) && a.TypeOf(call.Fun).(*types.Signature).Params().Len() == len(call.Args):
		return a.through(f.Signature().Params().At(i))
	}
	return true
}

// copies reports whether the call makes a slice of plain values from others.
func (a alias) copies(f *types.Func, call *ast.CallExpr) bool {
	return f.Pkg().Path() == "slices" && !sharesWithin(a.TypeOf(call))
}

// into is written for a value that is assigned to the target.
func (a alias) into(target ast.Expr) bool {
	name, ok := target.(*ast.Ident)
	if target == nil || ok && name.Name == "_" {
		return false
	}
	return !ok || a.ObjectOf(name) == nil || shares(a.TypeOf(name)) && a.through(a.ObjectOf(name))
}

// through is written for a variable that points to the memory, or a function that returns it.
func (a alias) through(holder types.Object) bool {
	if v, _ := holder.(*types.Var); a.declared[holder] == nil || v != nil && v.Kind() == types.ResultVar {
		return true
	} else if a.followed[holder] {
		return false
	}
	a.followed[holder] = true
	return slices.ContainsFunc(a.mentions[holder], func(name *ast.Ident) bool { return a.written(name, false) })
}

// shares reports whether a copy of such a value can lead to the memory of the original.
func shares(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() == types.UnsafePointer
	case *types.Array:
		return shares(t.Elem())
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(t.Fields()), func(v *types.Var) bool { return shares(v.Type()) })
	case *types.Tuple:
		return slices.ContainsFunc(slices.Collect(t.Variables()), func(v *types.Var) bool { return shares(v.Type()) })
	case *types.Signature:
		return shares(t.Results())
	}
	return true
}

func sharesWithin(t types.Type) bool {
	slice, ok := t.Underlying().(*types.Slice)
	return !ok || shares(slice.Elem())
}
