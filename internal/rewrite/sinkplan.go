package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// A sinker looks for the places to which a binding can go.
type sinker struct {
	safety Safety
	// frozen means that the bindings take snapshots, and so may cross anything and enter thunks.
	frozen bool
	origin *binding
}

// A landing is one new place for some bindings. No path passes two landings of a change.
type landing struct {
	cargo   cargo
	kind    landingKind
	at      site
	readers stretch // the code that sees these copies of the variables
	frozen  bool    // the bindings rely on their snapshots
	inThunk bool
}

type landingKind int

const (
	beforeStmt    landingKind = iota // before the statement at
	beforeOperand                    // before the operand at of the && in an if's condition
	asOperand                        // in the place of its only use, at, which is the right operand of && or ||
	asDefault                        // in a new else or default of the statement at, whose branches all overwrite it
)

func (k *sinker) start(b *binding, rest stretch) ([]landing, error) {
	k.origin = b
	if err := k.admit(b, nil); err != nil {
		return nil, err
	}
	if !(cargo{b}).usedIn(rest...) {
		return nil, errNoBetter
	}
	return k.improve(cargo{b}, rest)
}

// admit refuses unless b may join c, which is on the move.
func (k *sinker) admit(b *binding, c cargo) error {
	if k.frozen && len(b.reused) > 0 {
		return errNoBetter
	}
	var snapshots []snapshot
	for _, e := range b.values {
		value := b.find(e)
		if err := value.writesNoLocal(); err != nil {
			return err
		}
		if !k.frozen {
			if err := k.safety.MayDrop(e).Err(); err != nil {
				return err
			}
			continue
		}
		more, err := value.planSnapshots(k.safety)
		if err != nil {
			return err
		}
		snapshots = append(snapshots, more...)
	}
	if !k.frozen {
		return nil
	}
	// What moves along is not changed on the way, and is not there yet to be copied.
	snapshots = slices.DeleteFunc(snapshots, func(s snapshot) bool { return s.variable != nil && c.declares(s.variable) })
	for _, s := range snapshots {
		wholeValue := s.variable == nil && slices.Contains(b.values, s.uses[0].node().(ast.Expr))
		if wholeValue || c.usedIn(s.uses...) {
			return evaluationOrder.Because("%s must be evaluated where it stands", s.uses[0].text(s.uses[0].node()))
		}
	}
	if _, isSpec := b.node().(*ast.ValueSpec); len(snapshots) > 0 && (isSpec || b.isInit()) {
		return errNotInList
	}
	b.snapshots = snapshots
	return nil
}

// settle returns the best landings for what list needs of c, which stands just before list.
// Of equally good places it takes the first. better says whether some path through list is spared.
func (k *sinker) settle(c cargo, list stretch) (landings []landing, better bool, err error) {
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
func (k *sinker) improve(c cargo, list stretch) ([]landing, error) {
	for i, s := range list {
		if err := s.gotoFree(); err != nil {
			return nil, err
		}
		rest := list[i+1:]
		if c.usedIn(k.withoutOrigin(s)...) {
			return k.enter(c, s.unlabeled(), rest)
		}
		if err := k.crossStmt(c, s); err != nil {
			return nil, err
		}
		if s.hasOrdinaryExit() {
			landings, _, err := k.settle(c, rest)
			return landings, err
		}
	}
	return nil, errNoBetter
}

// withoutOrigin returns the parts of s but for its init statement, if that is what moves.
func (k *sinker) withoutOrigin(s site) stretch {
	if k.origin.parent() == s {
		return k.origin.laterSiblings()
	}
	return stretch{s}
}

// enter is improve for a list whose first statement, s, mentions c.
func (k *sinker) enter(c cargo, s site, rest stretch) ([]landing, error) {
	if landings, ok := k.asOperand(c, s, rest); ok {
		return landings, nil
	}
	if s.isFork() {
		return k.enterBranches(c, s, rest)
	}
	switch s.node().(type) {
	case *ast.ForStmt, *ast.RangeStmt:
		return nil, noGain.Because("%s is used in the loop at %s", c[0], s.Where())
	}
	if body, ok := k.soleThunk(c, s); ok && !c.usedIn(rest...) {
		landings, _, err := k.settle(c, body.statements())
		for i := range landings {
			landings[i].inThunk = true
		}
		return landings, err
	}
	derived, err := bindingAt(s)
	_, isSpec := s.node().(*ast.ValueSpec)
	if err != nil || isSpec || len(derived.reused) > 0 || s.Edge() == edge.LabeledStmt_Stmt {
		return nil, errNoBetter
	}
	if err := k.admit(derived, c); err != nil {
		return nil, fmt.Errorf("%s needs it at %s, and cannot move: %w", derived, s.Where(), err)
	}
	return k.improve(append(slices.Clip(c), derived), rest)
}

// asOperand lands c at the end of `return a && c`, which no statement can be put into.
func (k *sinker) asOperand(c cargo, s site, rest stretch) ([]landing, bool) {
	b, uses := c[0], c.usesIn(s)
	usedOnce := len(uses) == 1 && !c.usedIn(rest...)
	if len(c) > 1 || k.frozen || !usedOnce || !b.namesOneCall() {
		return nil, false
	}
	use := uses[0]
	test, ok := use.parent().node().(*ast.BinaryExpr)
	shortCircuits := ok && (test.Op == token.LAND || test.Op == token.LOR)
	if !shortCircuits || test.Y != use.node() || !types.Identical(b.vars[0].Type(), b.info.TypeOf(b.values[0])) {
		return nil, false
	}
	var operands []ast.Expr
	switch stmt := s.node().(type) {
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
	if len(operands) != 1 || operands[0] != test || k.cross(c, s.find(test.X)) != nil {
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
func (k *sinker) soleThunk(c cargo, s site) (site, bool) {
	if !k.frozen {
		return site{}, false
	}
	uses := c.usesIn(s)
	var lit site
	for cur := range uses[0].Enclosing((*ast.FuncLit)(nil)) {
		if s.Encloses(cur) {
			lit = cur
		}
	}
	if lit.file == nil || len(c.usesIn(lit)) != len(uses) {
		return site{}, false
	}
	if lit.Edge() != edge.CallExpr_Args || !lit.parent().prim().MakesThunk() {
		return site{}, false // it may run twice
	}
	return lit.find(lit.node().(*ast.FuncLit).Body), true
}

// enterBranches takes c into the branches of s that need it, and on to rest if that does too.
func (k *sinker) enterBranches(c cargo, s site, rest stretch) ([]landing, error) {
	f := s.fork()
	f.header = slices.DeleteFunc(f.header, func(h site) bool { return h == k.origin.site })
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
		if err := k.cross(c, s.chain().header...); err != nil {
			return nil, err
		}
		return k.landAt(landing{cargo: c, kind: asDefault, at: s, readers: rest})
	}
	return k.share(c, s, rest)
}

// share gives a copy of c to each branch of s that needs it, and one to rest, unless a path would then pass two.
func (k *sinker) share(c cargo, s site, rest stretch) ([]landing, error) {
	var all []landing
	f, usedLater := s.fork(), c.usedIn(rest...)
	improved := f.mayMiss && !usedLater
	for i, branch := range f.branches {
		body := branch.statements()
		joinsRest := usedLater && !body.leaves(s)
		fallenInto := i > 0 && f.branches[i-1].statements().fallsThrough()
		if c.usedIn(branch) && (joinsRest || body.fallsThrough() || fallenInto) {
			return nil, errNoBetter
		}
		if joinsRest || body.fallsThrough() {
			skipsRest := func(exit site) bool { return exit.ordinarilyLeaves(s) }
			improved = improved || slices.ContainsFunc(branch.exits(), skipsRest)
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
	case len(all) > limits.CopiesOfMovedStatement:
		return nil, hardToRead.Because("it would have to be repeated in %d places", len(all))
	}
	return all, nil
}

// enterCondition splits `if a && b {` in two, so that c is computed only when a holds.
func (k *sinker) enterCondition(c cargo, s site, header stretch) ([]landing, error) {
	stmt, ok := s.node().(*ast.IfStmt)
	if !ok || stmt.Else != nil {
		return nil, errNoBetter
	}
	for cond := stmt.Cond; ; {
		and, ok := cond.(*ast.BinaryExpr)
		if !ok || and.Op != token.LAND {
			return nil, errNoBetter
		}
		cond = and.X
		before := append(slices.Clone(header[:len(header)-1]), s.find(and.X))
		if c.usedIn(before...) {
			continue
		}
		if len(s.comments(span{and.X.End(), and.Y.Pos()})) > 0 {
			return nil, hardToRead.Because("splitting the condition would displace a comment")
		}
		if err := k.cross(c, before...); err != nil {
			return nil, err
		}
		readers := stretch{s.find(stmt.Cond), s.find(stmt.Body)}
		c = c.neededBy(readers)
		return k.landAt(landing{cargo: c, kind: beforeOperand, at: s.find(and.Y), readers: readers})
	}
}

// overwrittenBy reports whether s has no else or default, and each of its branches
// gives c's one variable a new value before it is read, or leaves without it.
func (c cargo) overwrittenBy(s site) bool {
	chain := s.chain()
	_, bindsInClauses := s.node().(*ast.TypeSwitchStmt)
	oneVariable := len(c) == 1 && len(c[0].names) == 1
	if !oneVariable || !chain.mayMiss || bindsInClauses || c.usedIn(chain.header...) {
		return false
	}
	return every(chain.branches, func(branch site) bool {
		body := branch.statements()
		first := slices.IndexFunc(body, func(s site) bool { return c.usedIn(s) })
		if first < 0 {
			return body.leaves(s)
		}
		uses := c.usesIn(body[first])
		_, assigns := body[first].node().(*ast.AssignStmt)
		overwrites := assigns && len(uses) == 1 && uses[0].parent() == body[first] && uses[0].isOverwritten()
		return overwrites && !body[:first].jumpsWithin(s)
	})
}

// landAt refuses unless the code of l compiles at its new place, and means the same there.
func (k *sinker) landAt(l landing) ([]landing, error) {
	if _, ok := l.at.node().(*ast.ValueSpec); ok {
		return nil, errNoBetter
	}
	pos := l.at.Pos()
	if l.kind == asDefault {
		pos = l.at.chain().body.Lbrace // in the scope of every init statement
	}
	for i, b := range l.cargo {
		if err := b.keepsMeaning(l, pos); err != nil {
			return nil, err
		}
		// A new variable that nothing mentions there becomes _, if := still declares another.
		for _, v := range b.vars {
			if l.cargo.declares(v) && !l.reads(i, v) && (len(b.reused) > 0 || len(l.usesAfter(i, v)) > 0) {
				return nil, unusedVariable.Because("%s would be unused at %s", v.Name(), b.prog.where(pos))
			}
		}
	}
	l.frozen = k.frozen
	return []landing{l}, nil
}

// usesAfter returns the mentions of v that follow the i-th binding of l.
func (l landing) usesAfter(i int, v *types.Var) []site {
	var uses []site
	for _, b := range l.cargo[i+1:] {
		uses = append(uses, b.usesOf(v)...)
	}
	for _, s := range l.readers {
		uses = append(uses, s.usesOf(v)...)
	}
	return uses
}

// reads reports whether the compiler would find v used after the i-th binding of l.
func (l landing) reads(i int, v *types.Var) bool {
	return !every(l.usesAfter(i, v), site.isOverwritten)
}

// scope returns the scope in which l declares its variables, or nil if that is a new one.
func (l landing) scope() *types.Scope {
	if l.kind == beforeOperand || l.kind == asOperand || l.at.Edge() == edge.IfStmt_Else {
		return nil
	}
	return l.at.scopeAround()
}

// scopeAround returns the scope of the block or clause that holds the statement at s.
func (s site) scopeAround() *types.Scope {
	for cur := range s.parent().Enclosing() {
		switch n := cur.node().(type) {
		case *ast.FuncDecl:
			return s.info.Scopes[n.Type]
		case *ast.FuncLit:
			return s.info.Scopes[n.Type]
		}
		if scope := s.info.Scopes[cur.node()]; scope != nil {
			return scope
		}
	}
	return nil
}

// keepsMeaning refuses if a name in b would mean something else at pos, or clash there.
func (b *binding) keepsMeaning(l landing, pos token.Pos) error {
	clash := func(name string) error { return b.prog.clash(name, pos) }
	for _, id := range b.freeIdents() {
		found := b.lookup(id.Name, pos)
		// In `x := f(x)` the new x hides the old one only until it moves.
		hidesItself := l.cargo.declares(found) && found.Pos() >= b.Pos() && l.kind != asDefault
		if found != b.info.Uses[id] && !hidesItself {
			return clash(id.Name)
		}
	}
	scope := l.scope()
	for _, v := range b.vars {
		if b.lookup(v.Name(), pos) != v {
			return clash(v.Name())
		}
		if !l.cargo.declares(v) {
			if len(b.reused) < len(b.vars) && (scope != v.Parent() || l.kind == asDefault) {
				return clash(v.Name()) // := would declare it anew
			}
		} else if scope != nil && scope != v.Parent() && scope.Lookup(v.Name()) != nil {
			return clash(v.Name())
		}
	}
	return nil
}
