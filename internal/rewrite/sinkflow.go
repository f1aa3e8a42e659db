package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/types/typeutil"
)

// A fork is a statement that runs one of its branches.
type fork struct {
	header   stretch        // all that may run before a branch does
	branches []site         // blocks, clauses, or an else-if
	mayMiss  bool           // there is no else or default
	body     *ast.BlockStmt // the braces round the clauses, or the first block of an if
}

// fork takes apart the if, switch, select or block at s.
func (s site) fork() fork {
	var f fork
	if _, ok := s.node().(*ast.BlockStmt); ok {
		return fork{branches: []site{s}}
	}
	for child := range s.Children() {
		switch child.Edge() {
		case edge.IfStmt_Body:
			f.branches, f.mayMiss, f.body = []site{child}, true, child.node().(*ast.BlockStmt)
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

func (f *fork) addClauses(body site) {
	f.branches, f.body = body.statements(), body.node().(*ast.BlockStmt)
	f.mayMiss = body.Edge() != edge.SelectStmt_Body
	for _, clause := range f.branches {
		switch n := clause.node().(type) {
		case *ast.CaseClause:
			f.mayMiss = f.mayMiss && n.List != nil
			for _, e := range n.List {
				if !body.info.Types[e].IsType() {
					f.header = append(f.header, clause.find(e))
				}
			}
		case *ast.CommClause:
			if n.Comm != nil {
				f.header = append(f.header, clause.find(n.Comm))
			}
		}
	}
}

// chain is like fork, but takes a chain of else-ifs as one statement. Its body is the last if's.
func (s site) chain() fork {
	f := s.fork()
	if n := len(f.branches); n > 0 {
		if _, ok := f.branches[n-1].node().(*ast.IfStmt); ok {
			next := f.branches[n-1].chain()
			next.header, next.branches = append(f.header, next.header...), append(f.branches[:n-1], next.branches...)
			return next
		}
	}
	return f
}

func (s site) isFork() bool {
	switch s.node().(type) {
	case *ast.IfStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt, *ast.BlockStmt:
		return true
	}
	return false
}

func (s site) unlabeled() site {
	for {
		labeled, ok := s.node().(*ast.LabeledStmt)
		if !ok {
			return s
		}
		s = s.find(labeled.Stmt)
	}
}

// exits returns the return and branch statements in s, but for those of function literals.
func (s site) exits() []site {
	var list []site
	for exit := range s.Preorder((*ast.ReturnStmt)(nil), (*ast.BranchStmt)(nil)) {
		if fn, _ := exit.enclosingFunc(); !s.Encloses(fn) {
			list = append(list, exit)
		}
	}
	return list
}

// staysWithin reports whether the exit at s leads to code in outer, or to just after it.
func (s site) staysWithin(outer site) bool {
	branch, ok := s.node().(*ast.BranchStmt)
	if !ok {
		return false
	}
	for outer.Edge() == edge.LabeledStmt_Stmt {
		outer = outer.parent()
	}
	if branch.Label != nil {
		return outer.Holds(s.info.Uses[branch.Label].Pos())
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
func (list stretch) jumpsWithin(outer site) bool {
	return slices.ContainsFunc(list, func(s site) bool {
		jumpsOut := func(exit site) bool { return exit.staysWithin(outer) && !exit.staysWithin(s) }
		return slices.ContainsFunc(s.exits(), jumpsOut)
	})
}

// leaves reports whether control never gets from list, which lies in outer, to the statement after outer.
func (list stretch) leaves(outer site) bool {
	return len(list) > 0 && list[len(list)-1].neverCompletes() && !list.jumpsWithin(outer)
}

// neverCompletes reports whether the statement at s is sure to end in a jump, a return or a panic.
func (s site) neverCompletes() bool {
	switch s.node().(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	}
	if !s.isFork() {
		return s.isPanic()
	}
	f := s.fork()
	return !f.mayMiss && every(f.branches, func(b site) bool { return b.statements().leaves(s) })
}

// isPanic reports whether s is a statement that calls panic.
func (s site) isPanic() bool {
	if stmt, ok := s.node().(*ast.ExprStmt); ok {
		call, ok := ast.Unparen(stmt.X).(*ast.CallExpr)
		return ok && builtinName(s.info, call) == "panic"
	}
	return false
}

func (list stretch) fallsThrough() bool {
	if len(list) == 0 {
		return false
	}
	branch, ok := list[len(list)-1].unlabeled().node().(*ast.BranchStmt)
	return ok && branch.Tok == token.FALLTHROUGH
}

// hasOrdinaryExit reports whether s can skip the statements after it, other than to fail.
func (s site) hasOrdinaryExit() bool {
	return slices.ContainsFunc(s.exits(), func(exit site) bool { return exit.ordinarilyLeaves(s) })
}

// ordinarilyLeaves reports whether the exit at s skips what follows outer, other than to fail.
func (s site) ordinarilyLeaves(outer site) bool { return !s.staysWithin(outer) && !s.returnsError() }

// fails reports whether list plainly ends in failure, so that sparing it work gains nothing.
func (list stretch) fails() bool {
	if len(list) == 0 || slices.ContainsFunc(list, site.hasOrdinaryExit) {
		return false
	}
	last := list[len(list)-1]
	return last.isPanic() || last.returnsError()
}

// returnsError reports whether s returns a new error, or one that it has just found not to be nil.
func (s site) returnsError() bool {
	ret, ok := s.node().(*ast.ReturnStmt)
	if !ok || len(ret.Results) == 0 {
		return false
	}
	switch last := ret.Results[len(ret.Results)-1].(type) {
	case *ast.CallExpr:
		callee := typeutil.StaticCallee(s.info, last)
		return callee != nil && (callee.FullName() == "errors.New" || callee.FullName() == "fmt.Errorf")
	case *ast.Ident:
		isError := types.Identical(s.info.TypeOf(last), types.Universe.Lookup("error").Type())
		return isError && s.parent().Edge() == edge.IfStmt_Body &&
			types.ExprString(s.parent().parent().node().(*ast.IfStmt).Cond) == last.Name+" != nil"
	}
	return false
}

// gotoFree refuses if a goto leads into s or out of it. A declaration
// that moved past either end would be jumped over, or be run again.
func (s site) gotoFree() error {
	for cur := range s.topDecl().Preorder((*ast.BranchStmt)(nil)) {
		jump := cur.node().(*ast.BranchStmt)
		if jump.Tok == token.GOTO && (s.Holds(jump.Pos()) || s.Holds(s.info.Uses[jump.Label].Pos())) {
			return statementShape.Because("the goto at %s is in the way", s.prog.where(jump.Pos()))
		}
	}
	return nil
}

// runsThrough returns the code of s that may run on a path to the statement after outer.
func (s site) runsThrough(outer site) stretch {
	if s = s.unlabeled(); !s.isFork() {
		return stretch{s}
	}
	f := s.fork()
	parts := f.header
	for _, branch := range f.branches {
		if body := branch.statements(); !body.leaves(outer) {
			for _, stmt := range body {
				parts = append(parts, stmt.runsThrough(outer)...)
			}
		}
	}
	return parts
}
