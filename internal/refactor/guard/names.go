package guard

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// This file names new variables. It never numbers a name: if no word is free, there is no fix.

var errNoName = edit.HardToRead.Because("every good name for a new variable is taken")

// namesFor lists names for a value of type t, the best first. Both hint and e, the code that gives it, may be missing.
func (r *rearrangement) namesFor(hint string, e ast.Expr, t types.Type) []string {
	list := []string{hint, wordOfType(t)}
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok {
		// The library's functions are named for what they do, as Join is, and not for what they return.
		if fn, ok := typeutil.Callee(r.at.Info, call).(*types.Func); ok && fn.Pkg() != nil && !stdlib.IsStd(fn.Pkg().Path()) {
			if names.DerivesLogger(fn.Name()) {
				list = append(list, "child")
			}
			list = append(list, lastWord(fn.Name()))
		}
	}
	if hint != "" && t != nil && !isError(t) && !edit.IsBasic(t, types.IsBoolean) {
		list = append(list, string([]rune(hint)[0]))
	}
	return append(list, wordsOfKind(t)...)
}

// namesForResult is like namesFor, for the first result of the call. It starts with the name of the place that this goes to.
func (c *choosing) namesForResult() []string {
	at, place := c.at.OutsideParens(), ""
	switch parent := at.Parent().Node().(type) {
	case *ast.KeyValueExpr:
		if key, ok := parent.Key.(*ast.Ident); ok && at.Edge() == edge.KeyValueExpr_Value {
			place = lastWord(key.Name)
		}
	case *ast.CallExpr:
		sig, ok := at.Info.TypeOf(parent.Fun).(*types.Signature)
		if ok && !sig.Variadic() && at.Edge() == edge.CallExpr_Args && len(c.results) == 1 {
			place = sig.Params().At(at.Index()).Name()
		}
	}
	return c.namesFor(place, nil, c.results[0])
}

// namesForProbed is like namesFor, for a result of a probe.
func (r *rearrangement) namesForProbed(test Test, i int) []string {
	switch name := test.ProbeNames[i]; {
	case i == 0:
		return r.namesFor(name, nil, test.Probe.Type)
	case name == "err":
		return wordsOfKind(errorType)
	default:
		return []string{name, "found", "exists"}
	}
}

func lastWord(name string) string {
	if words := names.Words(name); len(words) > 0 {
		return words[len(words)-1]
	}
	return ""
}

func wordOfType(t types.Type) string {
	if ptr, ok := types.Unalias(t).(*types.Pointer); ok {
		t = ptr.Elem()
	}
	if named, ok := types.Unalias(t).(*types.Named); ok && named.Obj().Pkg() != nil {
		return lastWord(named.Obj().Name())
	}
	return ""
}

var errorType = types.Universe.Lookup("error").Type()

func isError(t types.Type) bool { return types.Identical(t, errorType) }

func wordsOfKind(t types.Type) []string {
	switch {
	case t == nil:
	case isError(t):
		return []string{"err", "failure"}
	case edit.IsBasic(t, types.IsBoolean):
		return []string{"ok", "cond", "holds"}
	case isString(t):
		return []string{"text", "s", "str", "result"}
	case edit.IsBasic(t, types.IsNumeric):
		return []string{"n", "num", "result"}
	default:
		if _, ok := t.Underlying().(*types.Slice); ok {
			return []string{"list", "items", "result"}
		}
	}
	return []string{"result", "v", "value"}
}

// firstFree takes the first of some names that the new code does not need for anything else.
func (r *rearrangement) firstFree(candidates []string, isFree func(string) bool) (string, bool) {
	for _, name := range candidates {
		// It may hide another variable, but not a type or a package, which the new code may yet spell.
		hidden := r.at.Lookup(name, r.at.Pos())
		if _, isVar := hidden.(*types.Var); hidden != nil && !isVar {
			continue
		}
		if token.IsIdentifier(name) && name != "_" && !r.words[name] && isFree(name) {
			r.words[name] = true
			return name, true
		}
	}
	return "_", false
}

// innerName returns a name for a variable of the new if statement.
func (r *rearrangement) innerName(candidates []string) string {
	name, ok := r.firstFree(candidates, func(name string) bool { return !isResult(r.at, name) })
	if !ok {
		r.ed.Fail(errNoName)
	}
	return name
}

// outerName returns a name for a variable that is declared in the block of the statement, ahead of it.
func (r *rearrangement) outerName(candidates []string) string {
	name, ok := r.firstFree(candidates, r.isFreeInBlock)
	if !ok {
		r.ed.Fail(errNoName)
	}
	stmt, _ := r.at.Statement()
	r.ed.Declares(stmt.ScopeAround().Pos(), name)
	return name
}

func (r *rearrangement) isFreeInBlock(name string) bool {
	stmt, _ := r.at.Statement()
	hides := slices.ContainsFunc(append(stmt.LaterSiblings(), stmt), func(later edit.Cursor) bool {
		return slices.ContainsFunc(later.FreeIdents(), func(id *ast.Ident) bool { return id.Name == name })
	})
	return !hides && stmt.ScopeAround().Lookup(name) == nil && !isResult(stmt, name)
}

// isResult reports whether name is a result of the function around s, which a bare return must be able to see.
func isResult(s edit.Cursor, name string) bool {
	v, ok := s.Lookup(name, s.Pos()).(*types.Var)
	return ok && v.Kind() == types.ResultVar
}
