package sink

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A sinker looks for the places to which a binding can go.
type sinker struct {
	safety edit.Safety
	// takesSnapshots lets the bindings cross anything and enter thunks, as they copy what may change.
	takesSnapshots bool
	origin         *binding
}

func (k *sinker) start(b *binding, rest stretch) ([]landing, error) {
	k.origin = b
	if err := k.admit(b, nil); err != nil {
		return nil, err
	}
	if !(Cargo{b}).usedIn(rest...) {
		return nil, errNoBetter
	}
	return k.improve(Cargo{b}, rest)
}

// admit refuses unless b may join c, which is on the move.
func (k *sinker) admit(b *binding, c Cargo) error {
	if k.takesSnapshots && len(b.reused) > 0 {
		return errNoBetter
	}
	var snapshots []edit.Snapshot
	for _, e := range b.values {
		value := b.Find(e)
		if err := value.CheckWritesNoLocal(); err != nil {
			return err
		}
		if !k.takesSnapshots {
			if err := k.safety.MayDrop(e).Err(); err != nil {
				return err
			}
			continue
		}
		more, err := value.PlanSnapshots(k.safety)
		if err != nil {
			return err
		}
		snapshots = append(snapshots, more...)
	}
	if !k.takesSnapshots {
		return nil
	}
	// What moves along is not changed on the way, and is not there yet to be copied.
	snapshots = slices.DeleteFunc(snapshots, func(s edit.Snapshot) bool { return c.declares(s.Variable) })
	for _, s := range snapshots {
		wholeValue := s.Variable == nil && slices.Contains(b.values, s.Uses[0].Node().(ast.Expr))
		if wholeValue || c.usedIn(s.Uses...) {
			return edit.EvaluationOrder.Because("%s must be evaluated where it stands", s.Uses[0].Text(s.Uses[0].Node()))
		}
	}
	if _, isSpec := b.Node().(*ast.ValueSpec); len(snapshots) > 0 && (isSpec || b.isInit()) {
		return ErrNotInList
	}
	b.snapshots = snapshots
	return nil
}

// settle returns the best landings for what list needs of c, which stands just before list.
// Of equally good places it takes the first. better says whether some path through list is spared.
func (k *sinker) settle(c Cargo, list stretch) (landings []landing, better bool, err error) {
	if c = c.neededBy(list); len(c) == 0 {
		return nil, !list.fails(), nil
	}
	if landings, err := k.improve(c, list); err == nil {
		return landings, true, nil
	}
	landings, err = k.landAt(landing{cargo: c, kind: beforeStmt, at: list[0], readers: list})
	return landings, false, err
}

// improve returns landings that spare some path through list the work of c, or the reason why there are none.
func (k *sinker) improve(c Cargo, list stretch) ([]landing, error) {
	for i, s := range list {
		if err := gotoFree(s); err != nil {
			return nil, err
		}
		rest := list[i+1:]
		if c.usedIn(k.withoutOrigin(s)...) {
			return k.enter(c, unlabeled(s), rest)
		}
		if err := k.crossStmt(c, s); err != nil {
			return nil, err
		}
		if hasOrdinaryExit(s) {
			landings, _, err := k.settle(c, rest)
			return landings, err
		}
	}
	return nil, errNoBetter
}

// withoutOrigin returns the parts of s but for its init statement, if that is what moves.
func (k *sinker) withoutOrigin(s edit.Cursor) stretch {
	if k.origin.Parent() == s {
		return k.origin.LaterSiblings()
	}
	return stretch{s}
}

// enter is improve for a list whose first statement, s, mentions c.
func (k *sinker) enter(c Cargo, s edit.Cursor, rest stretch) ([]landing, error) {
	if landings, ok := k.asOperand(c, s, rest); ok {
		return landings, nil
	}
	if isFork(s) {
		return k.enterBranches(c, s, rest)
	}
	switch s.Node().(type) {
	case *ast.ForStmt, *ast.RangeStmt:
		return k.enterLoop(c, s, rest)
	}
	if body, ok := k.soleThunk(c, s); ok && !c.usedIn(rest...) {
		landings, _, err := k.settle(c, statementsOf(body))
		for i := range landings {
			landings[i].inThunk = true
		}
		return landings, err
	}
	derived, err := bindingAt(s)
	_, isSpec := s.Node().(*ast.ValueSpec)
	if err != nil || isSpec || len(derived.reused) > 0 || s.Edge() == edge.LabeledStmt_Stmt {
		return nil, errNoBetter
	}
	if err := k.admit(derived, c); err != nil {
		return nil, fmt.Errorf("%s needs it at %s, and cannot move: %w", derived, s.Where(), err)
	}
	return k.improve(append(slices.Clip(c), derived), rest)
}

// enterLoop puts c, and a loop over errors that alone needs it, under a test that there are some.
func (k *sinker) enterLoop(c Cargo, s edit.Cursor, rest stretch) ([]landing, error) {
	loop, ok := s.Node().(*ast.RangeStmt)
	if !ok || !s.IsListed() || !isErrorList(s.Find(loop.X)) || c.usedIn(rest...) || c.usedIn(s.Find(loop.X)) || isTested(s, loop.X) {
		return nil, edit.NoGain.Because("%s is used in the loop at %s", c[0], s.Where())
	}
	if s.Lookup("len", s.Pos()) != types.Universe.Lookup("len") {
		return nil, clash(s, "len", s.Pos())
	}
	test := func(*edit.Editor) string { return "len(" + s.Text(loop.X) + ") > 0" }
	return k.landAt(landing{cargo: c, kind: underTest, at: s, readers: stretch{s}, test: test})
}

func isErrorList(s edit.Cursor) bool {
	list, ok := s.Type().Underlying().(*types.Slice)
	return ok && ir.IsError(list.Elem()) && s.IsSettledLocal()
}

// isTested reports whether the if round a statement is about the list.
func isTested(s edit.Cursor, list ast.Expr) bool {
	if s.Parent().Edge() != edge.IfStmt_Body {
		return false
	}
	test := s.Parent().Parent()
	return len(test.Find(test.Node().(*ast.IfStmt).Cond).UsesOf(s.Find(list).LocalVar())) > 0
}

// asOperand lands c at the end of `return a && c`, which no statement can be put into.
func (k *sinker) asOperand(c Cargo, s edit.Cursor, rest stretch) ([]landing, bool) {
	b, uses := c[0], c.UsesIn(s)
	usedOnce := len(uses) == 1 && !c.usedIn(rest...)
	if len(c) > 1 || k.takesSnapshots || !usedOnce || !b.namesOneCall() {
		return nil, false
	}
	use := uses[0]
	test, ok := use.Parent().Node().(*ast.BinaryExpr)
	shortCircuits := ok && (test.Op == token.LAND || test.Op == token.LOR)
	if !shortCircuits || test.Y != use.Node() || !types.Identical(b.vars[0].Type(), b.Info.TypeOf(b.values[0])) {
		return nil, false
	}
	var operands []ast.Expr
	switch stmt := s.Node().(type) {
	case *ast.ReturnStmt:
		operands = stmt.Results
	case *ast.AssignStmt:
		if _, plain := stmt.Lhs[0].(*ast.Ident); plain {
			operands = stmt.Rhs
		}
	case *ast.IfStmt:
		// Without an else, && becomes two ifs, which keeps the name.
		if stmt.Init == nil && (stmt.Else != nil || test.Op == token.LOR) {
			operands = []ast.Expr{stmt.Cond}
		}
	}
	if len(operands) != 1 || operands[0] != test || k.cross(c, s.Find(test.X)) != nil {
		return nil, false
	}
	landings, err := k.landAt(landing{cargo: c, kind: asOperand, at: use, readers: stretch{s}})
	return landings, err == nil
}

// namesOneCall reports whether b is a statement of its own of the form x := f().
func (b *binding) namesOneCall() bool {
	_, isCall := b.values[0].(*ast.CallExpr)
	return isCall && len(b.names) == 1 && len(b.reused) == 0 && !b.isInit()
}

// soleThunk returns the body of the thunk, made by the simple statement s, that holds all s's uses of c.
func (k *sinker) soleThunk(c Cargo, s edit.Cursor) (edit.Cursor, bool) {
	if !k.takesSnapshots {
		return edit.Cursor{}, false
	}
	uses := c.UsesIn(s)
	var lit edit.Cursor
	for cur := range uses[0].Enclosing((*ast.FuncLit)(nil)) {
		if s.Encloses(cur) {
			lit = cur
		}
	}
	if lit.File == nil || len(c.UsesIn(lit)) != len(uses) {
		return edit.Cursor{}, false
	}
	if lit.Edge() != edge.CallExpr_Args || !lit.Parent().Prim().MakesThunk() {
		return edit.Cursor{}, false // it may run twice
	}
	return lit.Find(lit.Node().(*ast.FuncLit).Body), true
}

// enterBranches takes c into the branches of s that need it, and on to rest if that does too.
func (k *sinker) enterBranches(c Cargo, s edit.Cursor, rest stretch) ([]landing, error) {
	f := forkOf(s)
	f.header = slices.DeleteFunc(f.header, func(h edit.Cursor) bool { return h == k.origin.Cursor })
	usedLater := c.usedIn(rest...)
	if c.usedIn(f.header...) {
		if usedLater {
			return nil, errNoBetter
		}
		return k.enterCondition(c, s, f.header)
	}
	if err := k.cross(c, f.header...); err != nil {
		return nil, err
	}
	if usedLater && c.overwrittenBy(s) {
		if err := k.cross(c, chainOf(s).header...); err != nil {
			return nil, err
		}
		return k.landAt(landing{cargo: c, kind: asDefault, at: s, readers: rest})
	}
	return k.share(c, s, rest)
}

// share gives a copy of c to each branch of s that needs it, and one to rest, unless a path would then pass two.
func (k *sinker) share(c Cargo, s edit.Cursor, rest stretch) ([]landing, error) {
	var all []landing
	f, usedLater := forkOf(s), c.usedIn(rest...)
	improved := f.mayMiss && !usedLater
	for i, branch := range f.branches {
		body := statementsOf(branch)
		joinsRest := usedLater && !body.leaves(s)
		fallenInto := i > 0 && statementsOf(f.branches[i-1]).fallsThrough()
		if c.usedIn(branch) && (joinsRest || body.fallsThrough() || fallenInto) {
			return nil, errNoBetter
		}
		if joinsRest || body.fallsThrough() {
			skipsRest := func(exit edit.Cursor) bool { return ordinarilyLeaves(exit, s) }
			improved = improved || slices.ContainsFunc(exitsOf(branch), skipsRest)
			continue
		}
		landings, better, err := k.settle(c, body)
		if err != nil {
			return nil, err
		}
		all, improved = append(all, landings...), improved || better
	}
	if usedLater {
		if err := k.crossStmt(c.neededBy(rest), s); err != nil {
			return nil, err
		}
		landings, better, err := k.settle(c, rest)
		if err != nil {
			return nil, err
		}
		all, improved = append(all, landings...), improved || better
	}
	switch {
	case !improved:
		return nil, errNoBetter
	case len(all) > limits.CopiesOfMovedStatement, len(all) > 1 && c[0].fills != nil:
		return nil, edit.HardToRead.Because("it would have to be repeated in %d places", len(all))
	}
	return all, nil
}

// enterCondition splits `if a && b {` in two, so that c is computed only when a holds.
func (k *sinker) enterCondition(c Cargo, s edit.Cursor, header stretch) ([]landing, error) {
	stmt, ok := s.Node().(*ast.IfStmt)
	if !ok || stmt.Else != nil {
		return nil, errNoBetter
	}
	for cond := stmt.Cond; ; {
		and, ok := cond.(*ast.BinaryExpr)
		if !ok || and.Op != token.LAND {
			return nil, errNoBetter
		}
		cond = and.X
		before := append(slices.Clone(header[:len(header)-1]), s.Find(and.X))
		if c.usedIn(before...) {
			continue
		}
		if len(s.Comments(edit.Between(and.X.End(), and.Y.Pos()))) > 0 {
			return nil, edit.HardToRead.Because("splitting the condition would displace a comment")
		}
		if err := k.cross(c, before...); err != nil {
			return nil, err
		}
		readers := stretch{s.Find(stmt.Cond), s.Find(stmt.Body)}
		c = c.neededBy(readers)
		return k.landAt(landing{cargo: c, kind: beforeOperand, at: s.Find(and.Y), readers: readers})
	}
}
