package edit

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/names"
)

// This file takes the names of new variables from the code.

// FirstFree returns the first of the candidates that fresh, which is [Editor.Fresh] or
// [Editor.FreshGlobal], leaves as it is. Only if all are taken does the first get a number.
// The last must be an identifier.
func (ed *Editor) FirstFree(fresh func(Cursor, string) string, s Cursor, candidates ...string) string {
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(name string) bool { return !token.IsIdentifier(name) })
	for _, want := range candidates {
		before := maps.Clone(ed.names)
		if fresh(s, want) == want {
			return want
		}
		ed.names = before
	}
	return fresh(s, candidates[0])
}

// CamelCase joins the words into an unexported name: "URL" and "path" give urlPath.
func CamelCase(words ...string) string {
	var name []rune
	for _, word := range words {
		letters := []rune(strings.Trim(word, "_"))
		if len(letters) > 0 && len(name) > 0 {
			letters[0] = unicode.ToUpper(letters[0])
		}
		for i := 0; len(name) == 0 && i < len(letters) && unicode.IsUpper(letters[i]); i++ {
			if startsWord := i > 0 && i+1 < len(letters) && unicode.IsLower(letters[i+1]); !startsWord {
				letters[i] = unicode.ToLower(letters[i])
			}
		}
		name = append(name, letters...)
	}
	return string(name)
}

// telling returns those of the words that say what a value is.
func telling(words ...string) []string {
	return slices.DeleteFunc(words, func(word string) bool { return !names.IsTelling(word) })
}

// LastName returns the x of x, a.x, x[i], *x and &x, or "".
func LastName(e ast.Expr) string {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	case *ast.IndexExpr:
		return LastName(e.X)
	case *ast.IndexListExpr:
		return LastName(e.X)
	case *ast.StarExpr:
		return LastName(e.X)
	case *ast.UnaryExpr:
		return LastName(e.X)
	}
	return ""
}

// TargetNouns returns the name of the variable or field that gets the value at s, if it is a telling one.
func (s Cursor) TargetNouns() []string {
	s = s.OutsideParens()
	switch s.Edge() {
	case edge.AssignStmt_Rhs:
		return telling(LastName(s.Parent().Node().(*ast.AssignStmt).Lhs[s.Index()]))
	case edge.ValueSpec_Values:
		return telling(s.Parent().Node().(*ast.ValueSpec).Names[s.Index()].Name)
	case edge.KeyValueExpr_Value:
		return telling(LastName(s.Parent().Node().(*ast.KeyValueExpr).Key))
	}
	return nil
}

// TypeNouns returns the name of the type of the value at s, or of its first result, if it is a telling one.
func (s Cursor) TypeNouns() []string {
	t := s.Type()
	if results, ok := t.(*types.Tuple); ok && results.Len() > 0 {
		t = results.At(0).Type()
	}
	if pointer, ok := t.(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil {
		return telling(named.Obj().Name())
	}
	return nil
}

// SubjectNouns returns what the operands of an expression are about: "email" for
// emailPattern, and "verbose" for the constant "--verbose".
func (s Cursor) SubjectNouns(operands ...ast.Expr) []string {
	var nouns []string
	for _, e := range operands {
		noun := names.Subject(LastName(e))
		if value := s.Info.Types[e].Value; noun == "" && value != nil && value.Kind() == constant.String {
			noun = names.SubjectOfText(constant.StringVal(value))
		}
		nouns = append(nouns, telling(noun)...)
	}
	return nouns
}

// snapshotNames returns names for a copy of the value at s, the best first.
func (s Cursor) snapshotNames() []string {
	var list []string
	add := func(words ...string) {
		if name := CamelCase(words...); !slices.Contains(words, "") && !s.mayNeedPackage(name) {
			list = append(list, name)
		}
	}
	addType := func() {
		for _, noun := range s.TypeNouns() {
			add(noun)
		}
	}
	switch e := s.Node().(type) {
	case *ast.Ident:
		add(e.Name, "Then")
	case *ast.SelectorExpr:
		add(e.Sel.Name)
		if owner := LastName(e.X); names.IsTelling(owner) {
			add(owner, e.Sel.Name)
		}
		add(e.Sel.Name, "Then")
	case *ast.CallExpr:
		callee := LastName(e.Fun)
		if isOperator := BuiltinName(s.Info, e) != "" || s.Info.Types[e.Fun].IsType(); isOperator && len(e.Args) > 0 {
			add(LastName(e.Args[0]), callee)
		}
		add(names.ResultOf(callee))
		if method, ok := ast.Unparen(e.Fun).(*ast.SelectorExpr); ok {
			add(LastName(method.X), names.ResultOf(callee))
		}
		addType()
		add(callee, "Result")
	case *ast.IndexExpr:
		addType()
		add(LastName(e), "Elem")
		add(LastName(e), "At", LastName(e.Index))
	case *ast.UnaryExpr:
		addType()
		if e.Op == token.ARROW {
			add("received")
			add("from", LastName(e))
		}
	default:
		addType()
		add(LastName(s.Node().(ast.Expr)), "Value")
	}
	for _, id := range s.FreeIdents() {
		if _, isVar := s.Info.Uses[id].(*types.Var); isVar {
			add(id.Name, "Then")
		}
	}
	return append(list, "operand")
}

// mayNeedPackage reports whether new code in the statement at s may have to spell a type of a package of that name.
func (s Cursor) mayNeedPackage(name string) (found bool) {
	stmt, ok := s.Statement()
	if !ok {
		stmt = s.TopDecl()
	}
	for at := range stmt.Preorder() {
		if at.IsValue() {
			WalkType(at.Type(), func(t types.Type) {
				declared, ok := t.(interface{ Obj() *types.TypeName })
				found = found || ok && declared.Obj().Pkg() != nil && declared.Obj().Pkg().Name() == name
			})
		}
	}
	return found
}
