package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// prim returns the function of package lazy or sync that s is a call of, if any.
func (s site) prim() thunkapi.Prim {
	call, ok := s.node().(*ast.CallExpr)
	if !ok {
		return thunkapi.None
	}
	return thunkapi.Of(typeutil.StaticCallee(s.info, call))
}

// isOnce reports whether s is a call of sync.OnceValue or its siblings.
func (s site) isOnce() bool { return s.prim() == thunkapi.OnceValue || s.prim() == thunkapi.OnceFunc }

// isOnceValue reports whether s is a call of sync.OnceValue itself, whose body yields one value.
func (s site) isOnceValue() bool {
	return s.prim() == thunkapi.OnceValue && s.typ().(*types.Signature).Results().Len() == 1
}

// argumentOf returns the call of a primitive whose argument s is.
func (s site) argumentOf(prim thunkapi.Prim) (site, bool) {
	s = s.outsideParens()
	return s.parent(), s.Edge() == edge.CallExpr_Args && s.parent().prim() == prim
}

// isThunkArgument reports whether s is the function that a thunk of one value is made from.
func (s site) isThunkArgument() bool {
	_, delayed := s.argumentOf(thunkapi.Delay)
	_, chained := s.argumentOf(thunkapi.Chain)
	call, once := s.argumentOf(thunkapi.OnceValue)
	return delayed || chained || once && call.isOnceValue()
}

// forcedThunk returns t if s is t.Force(), or nil.
func (s site) forcedThunk() ast.Expr {
	if s.prim() == thunkapi.Force {
		if sel, ok := s.node().(*ast.CallExpr).Fun.(*ast.SelectorExpr); ok && thunkapi.IsThunk(s.info.TypeOf(sel.X)) {
			return sel.X
		}
	}
	return nil
}

// forcedBy returns the call s.Force(), if s is forced on the spot.
func (s site) forcedBy() (site, bool) {
	s = s.outsideParens()
	if s.parent().Edge() != edge.CallExpr_Fun {
		return site{}, false
	}
	call := s.parent().parent()
	return call, call.forcedThunk() == s.node() && !call.isDeferred()
}

// isDeferred reports whether s is the call of a go or defer statement.
func (s site) isDeferred() bool {
	kind := s.Edge()
	return kind == edge.GoStmt_Call || kind == edge.DeferStmt_Call
}

// soleResult returns x if lit is func() T { return x }, or nil.
func soleResult(lit *ast.FuncLit) ast.Expr {
	if len(lit.Body.List) != 1 || lit.Type.Params.NumFields() > 0 {
		return nil
	}
	ret, ok := lit.Body.List[0].(*ast.ReturnStmt)
	if !ok || len(ret.Results) != 1 || len(lit.Type.Results.List[0].Names) > 0 {
		return nil
	}
	return ret.Results[0]
}

// untyped returns the type that e has by itself if it takes its type from its context, or nil.
// types.Info only knows the type that the context gave it.
func untyped(info *types.Info, e ast.Expr) *types.Basic {
	switch e := ast.Unparen(e).(type) {
	case *ast.BasicLit:
		return types.Typ[map[token.Token]types.BasicKind{
			token.INT: types.UntypedInt, token.FLOAT: types.UntypedFloat, token.IMAG: types.UntypedComplex,
			token.CHAR: types.UntypedRune, token.STRING: types.UntypedString,
		}[e.Kind]]
	case *ast.Ident:
		if obj := info.Uses[e]; obj != nil {
			if t, ok := obj.Type().(*types.Basic); ok && t.Info()&types.IsUntyped != 0 {
				return t
			}
		}
	case *ast.SelectorExpr:
		return untyped(info, e.Sel)
	case *ast.UnaryExpr:
		return untyped(info, e.X)
	case *ast.BinaryExpr:
		switch e.Op {
		case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
			return types.Typ[types.UntypedBool]
		case token.SHL, token.SHR:
			return untyped(info, e.X)
		}
		return widestUntyped(info, e.X, e.Y)
	case *ast.CallExpr:
		switch name := builtinName(info, e); {
		case name == "min" || name == "max":
			return widestUntyped(info, e.Args...)
		case name == "complex" && widestUntyped(info, e.Args...) != nil:
			return types.Typ[types.UntypedComplex]
		case (name == "real" || name == "imag") && widestUntyped(info, e.Args...) != nil:
			return types.Typ[types.UntypedFloat]
		}
	}
	return nil
}

func widestUntyped(info *types.Info, operands ...ast.Expr) *types.Basic {
	var widest *types.Basic
	for _, e := range operands {
		t := untyped(info, e)
		if t == nil {
			return nil
		}
		if widest == nil || t.Kind() > widest.Kind() {
			widest = t
		}
	}
	return widest
}

// hasOwnType reports whether x := e would give x the type want.
func hasOwnType(info *types.Info, e ast.Expr, want types.Type) bool {
	if t := untyped(info, e); t != nil {
		return types.Identical(types.Default(t), want)
	}
	return !isInferred(info, e) && types.Identical(info.TypeOf(e), want)
}

// isInferred reports whether e is a generic function that may take type arguments from its context.
func isInferred(info *types.Info, e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return info.Instances[e].Type != nil
	case *ast.SelectorExpr:
		return isInferred(info, e.Sel)
	case *ast.IndexExpr:
		return isInferred(info, e.X)
	case *ast.IndexListExpr:
		return isInferred(info, e.X)
	}
	return false
}

// isPrimary reports whether e can take a selector or be an operand with no parentheses.
func isPrimary(e ast.Expr) bool {
	switch e.(type) {
	case *ast.BinaryExpr, *ast.UnaryExpr, *ast.StarExpr:
		return false
	}
	return true
}

// standalone returns a quote of the expression at s that is valid away from its composite literal,
// where the type of an element may be left out.
func (ed *editor) standalone(s site) string {
	lit, ok := s.node().(*ast.CompositeLit)
	if !ok || lit.Type != nil {
		return ed.quote(s.node())
	}
	if ptr, ok := s.typ().Underlying().(*types.Pointer); ok {
		return "&" + ed.spell(s.file, lit.Pos(), ptr.Elem()) + ed.quote(lit)
	}
	return ed.spell(s.file, lit.Pos(), s.typ()) + ed.quote(lit)
}

// ready wraps the value at s, which is to have the type t, in lazy.Ready.
func (ed *editor) ready(s site, t types.Type) {
	e := s.node().(ast.Expr)
	fun := ed.lazy(s.file, e.Pos(), "Ready")
	if !hasOwnType(s.info, e, t) {
		fun += "[" + ed.spell(s.file, e.Pos(), t) + "]"
	}
	ed.replace(e, fun+"("+ed.standalone(s)+")")
}

// keepOnly replaces the code at outer by text, which stands for the part of it that is inner.
// The comments in the rest are kept, in a form that is safe in the middle of a line.
func (ed *editor) keepOnly(outer site, inner ast.Node, text string) {
	for _, c := range outer.comments(outer.node()) {
		if words, isLine := strings.CutPrefix(c.Text, "//"); !contains(inner, c.Pos()) {
			if !isLine {
				words = c.Text[2 : len(c.Text)-2]
			}
			text += " /* " + strings.ReplaceAll(strings.Join(strings.Fields(words), " "), "*/", "* /") + " */"
		}
	}
	ed.replace(outer.node(), text)
}

// statement returns the statement in a block or clause that holds s, within the same function.
func (s site) statement() (site, bool) {
	for ; s != s.root(); s = s.parent() {
		switch s.node().(type) {
		case *ast.CaseClause, *ast.CommClause:
		default:
			if s.isListed() {
				return s, true
			}
		}
	}
	return site{}, false
}

// evaluatedBy reports whether s is evaluated whenever its ancestor outer is, and at that time.
func (s site) evaluatedBy(outer ast.Node) bool {
	for ; s.node() != outer; s = s.parent() {
		switch s.Edge() {
		case edge.FuncLit_Body, edge.Invalid:
			return false
		case edge.BinaryExpr_Y:
			if op := s.parent().node().(*ast.BinaryExpr).Op; op == token.LAND || op == token.LOR {
				return false
			}
		}
	}
	return true
}

// zeroLiteral returns the zero value of a type that is not a struct, an array or a type parameter.
func zeroLiteral(t types.Type) string {
	switch {
	case isBasic(t, types.IsString):
		return `""`
	case isBasic(t, types.IsBoolean):
		return "false"
	case isBasic(t, types.IsNumeric):
		return "0"
	}
	return "nil"
}

// isBasic reports whether t is a basic type with any of the given properties.
func isBasic(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}
