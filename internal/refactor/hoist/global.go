package hoist

import (
	"go/ast"
	"strings"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// Once moves a call of sync.OnceValue to a package variable. The caller has
// shown that its body has no effect, and always gives the same result.
func Once(p *edit.Program, call *ast.CallExpr) (*edit.Change, error) {
	at, err := p.Locate(call)
	if err != nil {
		return nil, err
	}
	part := &sharedPart{call: at}
	a, err := part.toPackage()
	if err != nil {
		return nil, err
	}
	if !at.IsInert(call.Args[0]) || at.Info.Types[call.Args[0]].Addressable() {
		return nil, notAheadOfTime(at, call.Args[0])
	}
	return part.keepAt(a, thunkNames(at, true))
}

// Constant moves a call on constants, such as regexp.MustCompile(`\d+`), to a package variable.
// The caller has shown that it has no effect, cannot panic, and gives a result that may be shared.
func Constant(p *edit.Program, call *ast.CallExpr) (*edit.Change, error) {
	at, err := p.Locate(call)
	if err != nil {
		return nil, err
	}
	part, a := &sharedPart{call: at}, anchor{at.TopDecl(), true}
	isConstant := func(arg ast.Expr) bool { return at.Info.Types[arg].Value != nil }
	if at.IsStatement() || !edit.Every(call.Args, isConstant) || at.Info.Types[call.Fun].Addressable() {
		return nil, edit.StatementShape.Because("it is not a value that is made of constants alone")
	}
	if err := part.mayStandAt(a); err != nil {
		return nil, err
	}
	// It waits for no other variable, so it is set before all that are declared below it.
	// The go command gives the compiler the files in order of name, and the tests last.
	isAbove := func(init edit.Cursor) bool {
		if isTest := strings.HasSuffix(init.Name(), "_test.go"); isTest != strings.HasSuffix(a.Name(), "_test.go") {
			return !isTest
		}
		return init.Name() < a.Name() || init.Name() == a.Name() && init.Pos() < a.Pos()
	}
	if err := at.MayBeCalledFirst(isAbove); err != nil {
		return nil, err
	}
	return part.keepAt(a, constantNames(at))
}

// keepAt moves the part to a new package variable, which takes the place of a local one that only held it.
func (p *sharedPart) keepAt(a anchor, names []string) (*edit.Change, error) {
	at, call, ed := p.call, p.call.Node(), p.call.Prog.NewEditor()
	p.claim(ed)
	name, comments := freshAt(ed, a, at, names), ""
	stmt, v := soleDefinition(at)
	nameIsFree := func(use edit.Cursor) bool {
		meant := use.Lookup(name, use.Pos())
		return meant == nil || meant == v
	}
	if v != nil && edit.Every(at.AllUses(v), nameIsFree) {
		ed.Claim(v.Pos())
		comments = takeOut(ed, stmt, call)
		for _, use := range at.AllUses(v) {
			ed.Replace(use.Node(), name)
		}
	} else {
		ed.Replace(call, name)
	}
	declareAt(ed, a, comments, name, at.Text(call))
	return ed.Finish("Keep it in the package variable " + name)
}

// toPackage returns where the part can go as a package variable, or why it cannot.
func (p *sharedPart) toPackage() (anchor, error) {
	a := anchor{p.call.TopDecl(), true}
	if locals := p.call.FreeLocals(); len(locals) > 0 {
		return a, edit.VariableChanges.Because("its body uses %s, which belongs to the call", locals[0].Name())
	}
	if err := p.mayStandAt(a); err != nil {
		return a, err
	}
	return a, mayInitialize(p.call)
}

// mayInitialize refuses if s, as the initializer of a new package variable that
// its declaration then uses, would make a cycle, or could run too late.
func mayInitialize(s edit.Cursor) error {
	home := s.TopDecl()
	if s.LeadsTo(home) {
		return edit.EvaluationOrder.Because("its body refers back to its function, which would make an initialization cycle")
	}
	return s.MayBeCalledFirst(func(edit.Cursor) bool { return true })
}
