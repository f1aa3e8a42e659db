package hoist

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// thunkNames returns names for the thunk that shares the call at s, the best first:
//
//	border := rule(width)               sharedBorder
//	buildTable(n)                       sharedTable
//	regexp.MustCompile(emailPattern)    emailRegexp
//	strconv.Atoi(s), in func port       sharedPort
//
// A package variable also says which function it serves: bannerText, for text in func banner.
func thunkNames(s edit.Cursor, global bool) []string {
	var list []string
	add := func(first []string, second ...string) {
		for _, a := range first {
			for _, b := range second {
				if stutters := strings.EqualFold(names.ResultOf(a), names.ResultOf(b)); !stutters {
					list = append(list, edit.CamelCase(a, b))
				}
			}
		}
	}
	shared, home, target, work := []string{"shared"}, homeNouns(s), s.TargetNouns(), workOf(s)
	own, borrowed := calleeNouns(work)
	var kinds, subjects []string
	if call, ok := work.Node().(*ast.CallExpr); ok {
		kinds, subjects = work.TypeNouns(), work.SubjectNouns(call.Args...)
	}
	nouns := slices.Concat(target, own, kinds)
	if global {
		add(home, nouns...)
	}
	add(shared, slices.Concat(target, own)...)
	add(subjects, kinds...)
	add(shared, kinds...)
	add(subjects, own...)
	add(home, nouns...)
	add(shared, slices.Concat(subjects, home, borrowed)...)
	return append(list, "sharedResult")
}

// constantNames is like thunkNames for a package variable that holds the result itself.
// It prefers the name of the local variable, if that has several words.
func constantNames(s edit.Cursor) []string {
	var list []string
	if _, v := soleDefinition(s); v != nil && len(names.Words(v.Name())) > 1 && !v.Exported() {
		list = append(list, v.Name())
	}
	call := s.Node().(*ast.CallExpr)
	for _, noun := range slices.Concat(s.SubjectNouns(call.Args...), s.TargetNouns(), homeNouns(s)) {
		for _, kind := range s.TypeNouns() {
			if names.IsTelling(noun) && !strings.HasPrefix(strings.ToLower(kind), strings.ToLower(noun)) {
				list = append(list, edit.CamelCase(noun, kind))
			}
		}
	}
	return append(list, thunkNames(s, true)...)
}

// workOf returns what a maker of thunks, such as sync.OnceValue, is to compute: the call
// that its body returns, or the function that it is given. Of any other call, it returns that.
func workOf(s edit.Cursor) edit.Cursor {
	args := s.Node().(*ast.CallExpr).Args
	if len(args) != 1 {
		return s
	}
	body := s.Find(ast.Unparen(args[0]))
	if sig, ok := body.Type().Underlying().(*types.Signature); !ok || sig.Params().Len() > 0 {
		return s
	}
	if lit, ok := body.Node().(*ast.FuncLit); ok && len(lit.Body.List) > 0 {
		if ret, ok := lit.Body.List[len(lit.Body.List)-1].(*ast.ReturnStmt); ok && len(ret.Results) > 0 {
			return s.Find(ast.Unparen(ret.Results[0]))
		}
	}
	return body
}

// calleeNouns returns what the function at s, or called there, says of its result. The name of
// another package's function is borrowed: MustCompile or Atoi tells how a value is made, not what for.
func calleeNouns(s edit.Cursor) (own, borrowed []string) {
	name, isOwn := edit.LastName(s.Node().(ast.Expr)), true
	if call, ok := s.Node().(*ast.CallExpr); ok {
		callee := typeutil.Callee(s.Info, call)
		name, isOwn = edit.LastName(call.Fun), callee != nil && callee.Pkg() == s.View.Types
	}
	if isOwn {
		return resultNouns(name), nil
	}
	return nil, resultNouns(name)
}

// homeNouns returns what the function around s is about.
func homeNouns(s edit.Cursor) []string {
	decl, ok := s.TopDecl().Node().(*ast.FuncDecl)
	if !ok || decl.Name.Name == "main" || decl.Name.Name == "init" {
		return nil
	}
	return resultNouns(decl.Name.Name)
}

// resultNouns returns Table and buildTable for buildTable.
func resultNouns(function string) []string {
	isVague := func(noun string) bool { return !names.IsTelling(noun) }
	return slices.DeleteFunc([]string{names.ResultOf(function), function}, isVague)
}

// appliedNames returns names for a function whose first stage has been given its arguments, the best first.
// For hasOption("verbose", line), that is hasOptionVerbose, or isLoudOf if the result goes to isLoud.
func appliedNames(s edit.Cursor, function string, fixed []ast.Expr) []string {
	var list []string
	for _, noun := range s.TargetNouns() {
		list = append(list, edit.CamelCase(noun, "of"))
	}
	for _, subject := range s.SubjectNouns(fixed...) {
		list = append(list, edit.CamelCase(function, subject))
	}
	list = append(list, edit.CamelCase("staged", function))
	if closure, ok := s.EnclosingFunc(); ok {
		for _, noun := range closure.TargetNouns() {
			list = append(list, edit.CamelCase("staged", noun))
		}
	}
	for _, e := range fixed {
		if name := edit.LastName(e); name != "" {
			list = append(list, edit.CamelCase(function, name))
		}
	}
	return list
}
