package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"
)

// A Guarded is a call that does nothing unless a test passes, and whose results are not used.
type Guarded struct {
	Call
	Test
	// Resume, if not nil, is the function that finishes what the probe has
	// begun. It takes the place of the callee, and of the arguments before From.
	Resume *Code
	From   int
}

var errNoStatement = statementShape.Because("the call is not a statement of its own")

// Guard puts the statement of a call under its test, with the locals that only
// it needs. Those of the others that stand next to it, and have the same test, share the if.
func (p *Program) Guard(g Guarded, others []Guarded, s Safety) (*Change, error) {
	change, err := p.guardAll(g, others, s)
	if err != nil && len(others) > 0 {
		change, err = p.guardAll(g, nil, s)
	}
	return p.orSink(change, err, g.Work[0], s)
}

// A guarding is the rearrangement of a guarded statement.
type guarding struct {
	*rearrangement
	Guarded
	stmt  site
	ahead []*operand
}

func (p *Program) newGuarding(ed *editor, g Guarded, s Safety) (*guarding, error) {
	r, err := p.rearrange(ed, g.Call, s)
	if err != nil {
		return nil, err
	}
	stmt, ok := r.at.discardingStatement()
	if !ok {
		return nil, errNoStatement
	}
	rest := []Code{Source(g.Expr, nil)}
	if g.Resume != nil {
		rest = []Code{*g.Resume}
		for _, arg := range g.Expr.Args[g.From:] {
			rest = append(rest, Source(arg, nil))
		}
	}
	r.count(g.Test, rest...)
	if r.isFlag(g.Test) {
		r.inPlace = r.wholeOf(g.Cond)
	}
	ahead, err := r.order()
	return &guarding{r, g, stmt, ahead}, err
}

// discardingStatement returns the statement that only makes the call at s.
func (s site) discardingStatement() (site, bool) {
	stmt := s.outsideParens().parent()
	switch n := stmt.node().(type) {
	case *ast.ExprStmt:
	case *ast.AssignStmt:
		if len(n.Rhs) > 1 || !every(n.Lhs, isBlankName) {
			return site{}, false
		}
	default:
		return site{}, false
	}
	return stmt, stmt.isListed() || stmt.Edge() == edge.LabeledStmt_Stmt
}

func isBlankName(e ast.Expr) bool {
	id, ok := e.(*ast.Ident)
	return ok && id.Name == "_"
}

// isListed reports whether s is one of the statements of a block or a clause.
func (s site) isListed() bool {
	kind := s.Edge()
	return kind == edge.BlockStmt_List || kind == edge.CaseClause_Body || kind == edge.CommClause_Body
}

func (p *Program) guardAll(g Guarded, others []Guarded, s Safety) (*Change, error) {
	ed := p.newEditor()
	own, err := p.newGuarding(ed, g, s)
	if err != nil {
		return nil, err
	}
	run := own.neighbours(others)
	group := []*rearrangement{own.rearrangement}
	for _, other := range run {
		if other != own {
			group = append(group, other.rearrangement)
		}
	}
	first, last := run[0].stmt, run[len(run)-1].stmt
	carried, err := carry(first, group...)
	if err != nil {
		return nil, err
	}
	whole := span{first.withComments().pos, last.withComments().end}
	head, tail := run[0].opening()
	ed.wrap(whole, head+carried.Unload(ed), tail)
	return ed.finish(fmt.Sprintf("Make the call of %s only if it needs its arguments", own.at.calleeName()))
}

// neighbours returns the run of statements around g that can share its if, in order.
func (g *guarding) neighbours(others []Guarded) []*guarding {
	run := []*guarding{g}
	if !g.mayShare() {
		return run
	}
	at := func(stmt site, ok bool) *guarding {
		sameTest := func(o Guarded) bool { return ok && stmt.Holds(o.Expr.Pos()) && o.Cond.equal(g.Cond) }
		i := slices.IndexFunc(others, sameTest)
		if i < 0 {
			return nil
		}
		other, err := g.at.prog.newGuarding(g.ed, others[i], g.safety)
		if err != nil || other.stmt != stmt || !other.mayShare() {
			return nil
		}
		return other
	}
	for prev := at(g.stmt.Prev()); prev != nil; prev = at(prev.stmt.Prev()) {
		run = slices.Insert(run, 0, prev)
	}
	for next := at(g.stmt.Next()); next != nil; next = at(next.stmt.Next()) {
		run = append(run, next)
	}
	return run
}

// mayShare reports whether the statement can go under another's if. One with a directive
// does not, as that would be left with nothing to silence.
func (g *guarding) mayShare() bool {
	bindsNothing := g.Probe == nil && g.inPlace == nil && len(g.ahead) == 0
	return bindsNothing && g.stmt.isListed() && !strings.Contains(g.stmt.text(g.stmt.withComments()), "//lazyvet:")
}

// opening edits the call, and returns the text that goes before and after its statement.
func (g *guarding) opening() (head, tail string) {
	var rest []Code
	if g.Resume != nil {
		rest = append(rest, *g.Resume)
	}
	head, tail = "if ", "\n}"
	if g.Probe == nil {
		if init := g.bind(g.ahead, g.innerName); init != "" {
			head += init + "; "
		}
	} else if len(g.ahead) > 0 {
		if !g.stmt.isListed() || g.stmt.declHasGoto() {
			g.ed.fail(errNotInList)
		}
		head = g.bind(g.ahead, g.outerName) + "\n" + head
	}
	head += g.condition(g.Test, rest...) + " {\n"
	g.settleFlag(g.Test)
	if g.Resume != nil {
		g.resume()
	}
	return head, tail
}

// resume puts the second step of a call in the place of its callee and first arguments.
func (g *guarding) resume() {
	start := span{g.Expr.Pos(), g.Expr.Args[g.From].Pos()}
	text := g.print(*g.Resume) + "("
	if g.From > 0 && g.at.line(g.Expr.Args[g.From-1].End()) < g.at.line(start.end) {
		text += "\n"
	}
	if len(g.at.comments(start)) > 0 {
		g.ed.fail(hardToRead.Because("a comment would be lost"))
	}
	g.ed.replace(start, text)
}

func (s site) calleeName() string {
	switch fun := ast.Unparen(s.node().(*ast.CallExpr).Fun).(type) {
	case *ast.SelectorExpr:
		return fun.Sel.Name
	default:
		return s.brief(fun)
	}
}

// aheadOf returns the statement before which the call at s can be evaluated
// instead. What that statement evaluates first must not mind.
func (r *rearrangement) aheadOf() (site, error) {
	stmt, ok := r.at.statement()
	if !ok || !r.at.evaluatedBy(stmt.node()) || !r.at.startsStatement(stmt) || stmt.declHasGoto() {
		return site{}, statementShape.Because("there is no place for a test ahead of the call")
	}
	needed := r.safety.MayDrop(r.at.node()).Err()
	for _, earlier := range r.at.evaluatedEarlier(stmt) {
		if err := r.safety.MayDrop(earlier).Err(); err != nil && hasCalls(r.at.info, earlier) {
			return site{}, fmt.Errorf("a test would overtake %s: %w", r.at.brief(earlier), err)
		}
		if err := r.safety.MayCross(earlier, r.at.node()).Err(); err != nil && needed != nil {
			return site{}, err
		}
	}
	return stmt, nil
}

// startsStatement reports whether s is evaluated exactly once, ahead of any statement within stmt.
func (s site) startsStatement(stmt site) bool {
	for ; s != stmt; s = s.parent() {
		first := s.node() // of what the parent evaluates
		switch parent := s.parent().node().(type) {
		case *ast.IfStmt:
			first = firstOf(parent.Init, parent.Cond)
		case *ast.SwitchStmt:
			first = firstOf(parent.Init, parent.Tag)
		case *ast.TypeSwitchStmt:
			first = firstOf(parent.Init, parent.Assign)
		case *ast.ForStmt:
			first = parent.Init
		case *ast.RangeStmt:
			first = parent.X
		case *ast.GenDecl:
			if parent.Tok != token.VAR || len(parent.Specs) > 1 {
				return false
			}
		case *ast.LabeledStmt, *ast.CaseClause, *ast.CommClause:
			return false
		}
		if first != s.node() {
			return false
		}
	}
	return true
}

func firstOf(init ast.Stmt, next ast.Node) ast.Node {
	if init != nil {
		return init
	}
	return next
}

// evaluatedEarlier returns the largest expressions to the left of s in stmt that are not constants or names.
func (s site) evaluatedEarlier(stmt site) []ast.Expr {
	var list []ast.Expr
	ast.Inspect(stmt.node(), func(n ast.Node) bool {
		if e, ok := n.(ast.Expr); ok && e.End() <= s.Pos() && s.info.Types[e].IsValue() {
			if !s.isInert(e) {
				list = append(list, e)
			}
			return false
		}
		return n != nil && n.Pos() < s.Pos()
	})
	return list
}
