package guard

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
)

// A Guarded is a call that does nothing unless a test passes, and whose results are not used.
type Guarded struct {
	Call
	Test
	// Resume, if not nil, is the function that finishes what the probe has
	// begun. It takes the place of the callee, and of the arguments before From.
	Resume *Code
	From   int

	givesZeros bool // its results are used, but are zero if the test fails
}

var errNoStatement = edit.StatementShape.Because("the call is not a statement of its own")

// Statement puts the statement of a call under its test, with the locals that only
// it needs. Those of the others that stand next to it, and have the same test, share the if.
func Statement(p *edit.Program, g Guarded, others []Guarded, s edit.Safety) (*edit.Change, error) {
	change, err := guardAll(p, g, others, s)
	if err != nil && len(others) > 0 {
		change, err = guardAll(p, g, nil, s)
	}
	return orSink(p, change, err, g.Call, s)
}

// A guarding is the rearrangement of a guarded statement.
type guarding struct {
	*rearrangement
	Guarded
	stmt  edit.Cursor
	ahead []*operand
}

func newGuarding(p *edit.Program, ed *edit.Editor, g Guarded, s edit.Safety) (*guarding, error) {
	r, err := rearrange(p, ed, g.Call, s)
	if err != nil {
		return nil, err
	}
	stmt, ok := discardingStatement(r.at)
	if g.givesZeros {
		stmt, ok = idleIf(r.at)
	}
	if !ok {
		return nil, errNoStatement
	}
	r.mention(stmt)
	rest := []Code{Source(g.Expr, nil)}
	if g.Resume != nil {
		rest = []Code{*g.Resume}
		for _, arg := range g.Expr.Args[g.From:] {
			rest = append(rest, Source(arg, nil))
		}
	}
	r.count(g.Test, rest...)
	r.keepsFlag(g.Test)
	ahead, err := r.order()
	return &guarding{r, g, stmt, ahead}, err
}

// discardingStatement returns the statement that only makes the call at s.
func discardingStatement(s edit.Cursor) (edit.Cursor, bool) {
	stmt := s.OutsideParens().Parent()
	switch n := stmt.Node().(type) {
	case *ast.ExprStmt:
	case *ast.AssignStmt:
		if len(n.Rhs) > 1 || !edit.Every(n.Lhs, isBlankName) {
			return edit.Cursor{}, false
		}
	default:
		return edit.Cursor{}, false
	}
	return stmt, stmt.IsListed() || stmt.Edge() == edge.LabeledStmt_Stmt
}

// idleIf returns the if statement that starts with the call at s, and does nothing if its results are zero:
//
//	if err := require(ok, work); err != nil { ... }
func idleIf(s edit.Cursor) (edit.Cursor, bool) {
	first := s.OutsideParens()
	if first.Edge() == edge.AssignStmt_Rhs {
		first = first.Parent()
	}
	stmt, ok := first.Parent().Node().(*ast.IfStmt)
	if !ok || stmt.Else != nil || !first.Parent().IsListed() || first.Node() != firstOf(stmt.Init, stmt.Cond) {
		return edit.Cursor{}, false
	}
	if stmt.Init == nil {
		return first.Parent(), true
	}
	tested := stmt.Cond
	if test, ok := tested.(*ast.BinaryExpr); ok && test.Op == token.NEQ && s.Info.Types[test.Y].IsNil() {
		tested = test.X
	}
	init, _ := stmt.Init.(*ast.AssignStmt)
	name, isName := tested.(*ast.Ident)
	isResult := func(lhs ast.Expr) bool { return isName && s.Info.Defs[lhs.(*ast.Ident)] == s.Info.Uses[name] }
	return first.Parent(), init != nil && init.Tok == token.DEFINE && len(init.Rhs) == 1 && slices.ContainsFunc(init.Lhs, isResult)
}

func isBlankName(e ast.Expr) bool {
	id, ok := e.(*ast.Ident)
	return ok && id.Name == "_"
}

func guardAll(p *edit.Program, g Guarded, others []Guarded, s edit.Safety) (*edit.Change, error) {
	ed := p.NewEditor()
	own, err := newGuarding(p, ed, g, s)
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
	whole := edit.Between(first.WithComments().From, last.WithComments().To)
	head, tail := run[0].opening()
	ed.Wrap(whole, head+carried.Unload(ed), tail)
	return ed.Finish(fmt.Sprintf("Make the call of %s only if it needs its arguments", calleeName(own.at)))
}

// neighbours returns the run of statements around g that can share its if, in order.
func (g *guarding) neighbours(others []Guarded) []*guarding {
	run := []*guarding{g}
	if !g.mayShare() {
		return run
	}
	at := func(stmt edit.Cursor, ok bool) *guarding {
		sameTest := func(o Guarded) bool { return ok && stmt.Holds(o.Expr.Pos()) && o.Cond.equal(g.Cond) }
		i := slices.IndexFunc(others, sameTest)
		if i < 0 {
			return nil
		}
		other, err := newGuarding(g.at.Prog, g.ed, others[i], g.safety)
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
	bindsNothing := g.Probe == nil && len(g.ahead) == 0
	return bindsNothing && g.stmt.IsListed() && !strings.Contains(g.stmt.Text(g.stmt.WithComments()), "//lazyvet:")
}

// opening edits the call, and returns the text that goes before and after its statement.
func (g *guarding) opening() (head, tail string) {
	var rest []Code
	if g.Resume != nil {
		rest = append(rest, *g.Resume)
	}
	head, tail = "if ", "\n}"
	if g.Probe == nil {
		if init := g.bind(g.ahead, true); init != "" {
			head += init + "; "
		}
	} else if len(g.ahead) > 0 {
		if !g.stmt.IsListed() || g.stmt.DeclHasGoto() {
			g.ed.Fail(sink.ErrNotInList)
		}
		head = g.bind(g.ahead, false) + "\n" + head
	}
	head += g.condition(g.Test, rest...) + " {\n"
	if g.Resume != nil {
		g.resume()
	}
	return head, tail
}

// resume puts the second step of a call in the place of its callee and first arguments.
func (g *guarding) resume() {
	start := edit.Between(g.Expr.Pos(), g.Expr.Args[g.From].Pos())
	text := g.print(*g.Resume) + "("
	if g.From > 0 && g.at.Line(g.Expr.Args[g.From-1].End()) < g.at.Line(start.To) {
		text += "\n"
	}
	if len(g.at.Comments(start)) > 0 {
		g.ed.Fail(edit.HardToRead.Because("a comment would be lost"))
	}
	g.ed.Replace(start, text)
}

func calleeName(s edit.Cursor) string {
	switch fun := ast.Unparen(s.Node().(*ast.CallExpr).Fun).(type) {
	case *ast.SelectorExpr:
		return fun.Sel.Name
	default:
		return s.Brief(fun)
	}
}
