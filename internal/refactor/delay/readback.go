package delay

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
)

// readBack reports whether every path forces what u stores in a package variable, a field or an element.
// Such a place outlives the call, but gains nothing by a thunk here:
//
//	last = describe(n)
//	return last
//
// Places are told apart by their spelling, which is good enough to judge a gain.
func (p *planner) readBack(u *slots.Use) bool {
	place := destination(u.Cursor)
	fn, ok := u.Parent().EnclosingFunc()
	return ok && place != "" && p.forcedFrom(fn, u.Cursor, u.To, place, map[edit.Cursor]bool{})
}

// forcedFrom reports whether every path from a point in fn forces the slot s, spelled as place.
// A package variable is followed into the functions that are called; open holds those on the way.
func (p *planner) forcedFrom(fn, point edit.Cursor, s *slots.Slot, place string, open map[edit.Cursor]bool) bool {
	open[fn] = true
	calleeForces := func(call ast.Expr) bool {
		at := fn.Find(call)
		callee, ok := declarationOf(at)
		return ok && !open[callee] && !at.IsDeferred() && p.forcedFrom(callee, callee, s, place, open)
	}
	forces := func(n ast.Node) bool {
		reads := slices.ContainsFunc(s.Reads, func(u *slots.Use) bool {
			return within(u.Cursor, n) && spelling(u.Node().(ast.Expr)) == place && !p.staysLazy(u)
		})
		return reads || s.Kind == slots.Global && slices.ContainsFunc(edit.CallsIn(fn.Info, n), func(call ast.Expr) bool {
			return within(fn.Find(call), n) && calleeForces(call)
		})
	}
	replaces := func(n ast.Node) bool {
		return slices.ContainsFunc(s.Stores, func(u *slots.Use) bool { return within(u.Cursor, n) && destination(u.Cursor) == place })
	}
	return p.everyPath(fn, point, forces, replaces)
}

// declarationOf returns the declaration of the function that is called at s, if it is in view.
func declarationOf(s edit.Cursor) (edit.Cursor, bool) {
	call, ok := s.Node().(*ast.CallExpr)
	if !ok {
		return s, false
	}
	callee := typeutil.StaticCallee(s.Info, call)
	if callee == nil || !s.Prog.InView(callee) {
		return s, false
	}
	return s.Prog.CursorAt(callee.Pos()).TopDecl(), true
}

// destination spells the place that the value at s is stored in, or returns "".
// In r := &row{text: s}, that is r.text.
func destination(s edit.Cursor) string {
	s = s.OutsideParens()
	switch parent := s.Parent().Node().(type) {
	case *ast.AssignStmt:
		if s.Edge() == edge.AssignStmt_Rhs && len(parent.Lhs) == len(parent.Rhs) {
			return spelling(parent.Lhs[s.Index()])
		}
	case *ast.ValueSpec:
		if len(parent.Names) == len(parent.Values) {
			return parent.Names[s.Index()].Name
		}
	case *ast.UnaryExpr:
		if parent.Op == token.AND {
			return destination(s.Parent())
		}
	case *ast.KeyValueExpr:
		return partOf(s.Parent().Parent(), spelling(parent.Key))
	case *ast.CompositeLit:
		if fields := structOf(s.Parent()); fields != nil {
			return partOf(s.Parent(), fields.Field(s.Index()).Name())
		}
		return partOf(s.Parent(), strconv.Itoa(s.Index()))
	}
	return ""
}

// partOf spells the field or element that has the given key in the composite literal at s, or returns "".
func partOf(s edit.Cursor, key string) string {
	switch whole := destination(s); {
	case whole == "":
		return ""
	case structOf(s) != nil:
		return whole + "." + key
	default:
		return whole + "[" + key + "]"
	}
}

// structOf returns the type of a struct literal, or nil.
func structOf(s edit.Cursor) *types.Struct {
	t := s.Type()
	if pointer, ok := t.Underlying().(*types.Pointer); ok { // an element whose &T is left out
		t = pointer.Elem()
	}
	fields, _ := t.Underlying().(*types.Struct)
	return fields
}

func spelling(e ast.Expr) string { return types.ExprString(ast.Unparen(e)) }
