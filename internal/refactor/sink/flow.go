package sink

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A stretch is code that runs in order: mostly, the end of a list of statements.
type stretch []edit.Cursor

// statementsOf returns the statements of a block or a clause. An else-if stands for itself.
func statementsOf(s edit.Cursor) stretch {
	if _, ok := s.Node().(*ast.IfStmt); ok {
		return stretch{s}
	}
	var list stretch
	for child := range s.Children() {
		if child.IsListed() {
			list = append(list, child)
		}
	}
	return list
}

func (list stretch) holds(pos token.Pos) bool {
	return len(list) > 0 && list[0].Pos() <= pos && pos < list[len(list)-1].Node().End()
}

// A fork is a statement that runs one of its branches.
type fork struct {
	header   stretch        // all that may run before a branch does
	branches []edit.Cursor  // blocks, clauses, or an else-if
	mayMiss  bool           // there is no else or default
	body     *ast.BlockStmt // the braces round the clauses, or the first block of an if
}

// forkOf takes apart the if, switch, select or block at s.
func forkOf(s edit.Cursor) fork {
	var f fork
	if _, ok := s.Node().(*ast.BlockStmt); ok {
		return fork{branches: []edit.Cursor{s}}
	}
	for child := range s.Children() {
		switch child.Edge() {
		case edge.IfStmt_Body:
			f.branches, f.mayMiss, f.body = []edit.Cursor{child}, true, child.Node().(*ast.BlockStmt)
		case edge.IfStmt_Else:
			f.branches, f.mayMiss = append(f.branches, child), false
		case edge.SwitchStmt_Body, edge.TypeSwitchStmt_Body, edge.SelectStmt_Body:
			f.addClauses(child)
		default:
			f.header = append(f.header, child)
		}
	}
	return f
}

func (f *fork) addClauses(body edit.Cursor) {
	f.branches, f.body = statementsOf(body), body.Node().(*ast.BlockStmt)
	f.mayMiss = body.Edge() != edge.SelectStmt_Body
	for _, clause := range f.branches {
		switch n := clause.Node().(type) {
		case *ast.CaseClause:
			f.mayMiss = f.mayMiss && n.List != nil
			for _, e := range n.List {
				if !body.Info.Types[e].IsType() {
					f.header = append(f.header, clause.Find(e))
				}
			}
		case *ast.CommClause:
			if n.Comm != nil {
				f.header = append(f.header, clause.Find(n.Comm))
			}
		}
	}
}

// chainOf is like fork, but takes a chain of else-ifs as one statement. Its body is the last if's.
func chainOf(s edit.Cursor) fork {
	f := forkOf(s)
	if n := len(f.branches); n > 0 {
		if _, ok := f.branches[n-1].Node().(*ast.IfStmt); ok {
			next := chainOf(f.branches[n-1])
			next.header, next.branches = append(f.header, next.header...), append(f.branches[:n-1], next.branches...)
			return next
		}
	}
	return f
}

func isFork(s edit.Cursor) bool {
	switch s.Node().(type) {
	case *ast.IfStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt, *ast.BlockStmt:
		return true
	}
	return false
}

func unlabeled(s edit.Cursor) edit.Cursor {
	for {
		labeled, ok := s.Node().(*ast.LabeledStmt)
		if !ok {
			return s
		}
		s = s.Find(labeled.Stmt)
	}
}

// exitsOf returns the return and branch statements in s, but for those of function literals.
func exitsOf(s edit.Cursor) []edit.Cursor {
	var list []edit.Cursor
	for exit := range s.Preorder((*ast.ReturnStmt)(nil), (*ast.BranchStmt)(nil)) {
		if fn, _ := exit.EnclosingFunc(); !s.Encloses(fn) {
			list = append(list, exit)
		}
	}
	return list
}

// staysWithin reports whether the exit at s leads to code in outer, or to just after it.
func staysWithin(s edit.Cursor, outer edit.Cursor) bool {
	branch, ok := s.Node().(*ast.BranchStmt)
	if !ok {
		return false
	}
	for outer.Edge() == edge.LabeledStmt_Stmt {
		outer = outer.Parent()
	}
	if branch.Label != nil {
		return outer.Holds(s.Info.Uses[branch.Label].Pos())
	}
	targets := []ast.Node{(*ast.ForStmt)(nil), (*ast.RangeStmt)(nil)}
	if branch.Tok != token.CONTINUE {
		targets = append(targets, (*ast.SwitchStmt)(nil), (*ast.TypeSwitchStmt)(nil), (*ast.SelectStmt)(nil))
	}
	for target := range s.Enclosing(targets...) {
		return outer.Encloses(target)
	}
	return false
}

// jumpsWithin reports whether list can jump out of itself to code in outer, or to just after it.
func (list stretch) jumpsWithin(outer edit.Cursor) bool {
	return slices.ContainsFunc(list, func(s edit.Cursor) bool {
		jumpsOut := func(exit edit.Cursor) bool { return staysWithin(exit, outer) && !staysWithin(exit, s) }
		return slices.ContainsFunc(exitsOf(s), jumpsOut)
	})
}

// leaves reports whether control never gets from list, which lies in outer, to the statement after outer.
func (list stretch) leaves(outer edit.Cursor) bool {
	return len(list) > 0 && neverCompletes(list[len(list)-1]) && !list.jumpsWithin(outer)
}

// neverCompletes reports whether the statement at s is sure to end in a jump, a return or a panic.
func neverCompletes(s edit.Cursor) bool {
	switch s.Node().(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	}
	if !isFork(s) {
		return s.IsPanic()
	}
	f := forkOf(s)
	return !f.mayMiss && edit.Every(f.branches, func(b edit.Cursor) bool { return statementsOf(b).leaves(s) })
}

func (list stretch) fallsThrough() bool {
	if len(list) == 0 {
		return false
	}
	branch, ok := unlabeled(list[len(list)-1]).Node().(*ast.BranchStmt)
	return ok && branch.Tok == token.FALLTHROUGH
}

// hasOrdinaryExit reports whether s can skip the statements after it, other than to fail.
func hasOrdinaryExit(s edit.Cursor) bool {
	return slices.ContainsFunc(exitsOf(s), func(exit edit.Cursor) bool { return ordinarilyLeaves(exit, s) })
}

// ordinarilyLeaves reports whether the exit at s skips what follows outer, other than to fail.
func ordinarilyLeaves(s edit.Cursor, outer edit.Cursor) bool {
	return !staysWithin(s, outer) && !returnsError(s)
}

// fails reports whether list plainly ends in failure, so that sparing it work gains nothing.
func (list stretch) fails() bool {
	if len(list) == 0 || slices.ContainsFunc(list, hasOrdinaryExit) {
		return false
	}
	last := list[len(list)-1]
	return last.IsPanic() || returnsError(last)
}

// returnsError reports whether s returns a new error, or one that it has just found not to be nil.
func returnsError(s edit.Cursor) bool {
	ret, ok := s.Node().(*ast.ReturnStmt)
	if !ok || len(ret.Results) == 0 {
		return false
	}
	switch last := ret.Results[len(ret.Results)-1].(type) {
	case *ast.CallExpr:
		callee := typeutil.StaticCallee(s.Info, last)
		if callee == nil {
			return false
		}
		row := stdlib.Lookup(callee)
		return row != nil && row.Fails
	case *ast.Ident:
		isError := types.Identical(s.Info.TypeOf(last), types.Universe.Lookup("error").Type())
		return isError && s.Parent().Edge() == edge.IfStmt_Body &&
			types.ExprString(s.Parent().Parent().Node().(*ast.IfStmt).Cond) == last.Name+" != nil"
	}
	return false
}

// gotoFree refuses if a goto leads into s or out of it. A declaration
// that moved past either end would be jumped over, or be run again.
func gotoFree(s edit.Cursor) error {
	for cur := range s.TopDecl().Preorder((*ast.BranchStmt)(nil)) {
		jump := cur.Node().(*ast.BranchStmt)
		if jump.Tok == token.GOTO && (s.Holds(jump.Pos()) || s.Holds(s.Info.Uses[jump.Label].Pos())) {
			return edit.StatementShape.Because("the goto at %s is in the way", s.Prog.Where(jump.Pos()))
		}
	}
	return nil
}

// runsThrough returns the code of s that may run on a path to the statement after outer.
func runsThrough(s edit.Cursor, outer edit.Cursor) stretch {
	if s = unlabeled(s); !isFork(s) {
		return stretch{s}
	}
	f := forkOf(s)
	parts := f.header
	for _, branch := range f.branches {
		if body := statementsOf(branch); !body.leaves(outer) {
			for _, stmt := range body {
				parts = append(parts, runsThrough(stmt, outer)...)
			}
		}
	}
	return parts
}
