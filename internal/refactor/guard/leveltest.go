package guard

import (
	"fmt"
	"go/ast"
	"go/types"
	"strings"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A LevelTest is a function to add beside a logger that keeps its switch to itself:
//
//	// DebugEnabled reports whether Debugf does anything.
//	func (l *Logger) DebugEnabled() bool {
//		return l.debug
//	}
type LevelTest struct {
	Logger *types.Func
	Names  []string // the best first
	// Params are those of the logger's that Body mentions, apart from the receiver.
	Params []*types.Var
	Body   Code
	// Receiver and Args are what the caller passes. The first counts only for a method.
	Receiver Code
	Args     []Code
}

// Test returns the test that declares the function, and calls it.
func (l LevelTest) Test(p *edit.Program) (Test, error) {
	at, err := declarationOf(p, l.Logger)
	if err != nil {
		return Test{}, err
	}
	decl := at.TopDecl().Node().(*ast.FuncDecl)
	name, err := nameBeside(at, l.Names, decl.Recv != nil)
	if err != nil {
		return Test{}, err
	}
	fun, receiver := Member(l.Logger.Pkg(), name, predicate(l.Params)), ""
	if decl.Recv != nil {
		fun, receiver = l.Receiver.Select(name, fun.Type), at.Text(decl.Recv)
	}
	fun.newFor = at.Pos()
	return Test{Cond: fun.Call(types.Typ[types.Bool], l.Args...), declare: func(ed *edit.Editor) {
		inside := printer{ed: ed, at: at.TopDecl().Find(decl.Body), words: map[string]bool{}}
		var params []string
		for _, param := range l.Params {
			params = append(params, param.Name()+" "+inside.spell(param.Type()))
		}
		declareAfter(ed, at, name, fmt.Sprintf("// %s reports whether %s may do anything.\nfunc %s %[1]s(%[4]s) bool {\nreturn %s\n}",
			name, l.Logger.Name(), receiver, strings.Join(params, ", "), inside.print(l.Body)))
	}}, nil
}
