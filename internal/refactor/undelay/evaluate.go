package undelay

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
)

// Evaluate runs in place the body of a call of lazy.Delay, or of a sync.OnceValue that a
// local variable holds. The caller has shown that the body may run now.
//
// Slots that then hold only ready values go back from lazy.Thunk[T] to T. Where they cannot,
// the value is wrapped in lazy.Ready. The safety, which may be nil, is asked only whether a call
// may change a variable beside it.
func Evaluate(p *edit.Program, call *ast.CallExpr, safety edit.Safety) (*edit.Change, error) {
	g, at, err := locateThunk(p, call)
	if err != nil {
		return nil, err
	}
	plan := &evaluator{Graph: g, safety: safety, call: at, use: g.UseAt(at), ed: p.NewEditor(), once: at.IsOnce()}
	if plan.once && !at.IsOnceValue() {
		return nil, edit.StatementShape.Because("its body does not yield one value")
	}
	if err := plan.checkVariables(); err != nil {
		return nil, err
	}
	if plan.once {
		err = plan.editOnce()
	} else {
		plan.editDelay()
	}
	if err != nil {
		return nil, err
	}
	message := "Compute the value in place"
	if len(plan.plain.List) > 0 {
		message += fmt.Sprintf(", and take the thunk out of %s", &plan.plain)
	}
	return plan.ed.Finish(message)
}

// locateThunk finds a call that makes a thunk.
func locateThunk(p *edit.Program, call *ast.CallExpr) (*slots.Graph, edit.Cursor, error) {
	at, err := p.Locate(call)
	if err != nil {
		return nil, at, err
	}
	if at.Prim() != thunkapi.Delay && !at.IsOnce() {
		return nil, at, edit.StatementShape.Because("it is not a call of lazy.Delay or sync.OnceValue")
	}
	g, err := slots.Of(p)
	return g, at, err
}

// An evaluator decides which slots lose their thunk when one is evaluated in place.
type evaluator struct {
	*slots.Graph
	safety edit.Safety
	ed     *edit.Editor
	call   edit.Cursor
	use    *slots.Use // of the call; nil if it goes to no slot
	once   bool
	plain  slots.Set // the slots that lose their thunk
}

// forcedBy returns the call that forces the thunk at s on the spot.
func (p *evaluator) forcedBy(s edit.Cursor) (edit.Cursor, bool) {
	if !p.once {
		return s.ForcedBy()
	}
	s = s.OutsideParens()
	return s.Parent(), s.Edge() == edge.CallExpr_Fun && !s.Parent().IsDeferred()
}

// checkVariables refuses if a local variable could be different now from when the thunk is forced.
func (p *evaluator) checkVariables() error {
	body := p.call.Find(p.call.Node().(*ast.CallExpr).Args[0])
	vars := body.FreeLocals()
	if v := body.LocalVar(); v != nil {
		vars = nil // the function is read now in any case
		if changed := p.call.CapturedChange(v); changed != nil {
			return changesBeforeForce(changed)
		}
	} else if _, isLit := ast.Unparen(body.Node().(ast.Expr)).(*ast.FuncLit); !isLit {
		return nil
	}
	for _, v := range vars {
		if body.Assigns(v) {
			return edit.VariableChanges.Because("its body assigns %s", v.Name())
		}
		changed := p.call.CapturedChange(v)
		if p.call.MayChangeAfter(v) && !p.forcedBeforeChange(v) {
			changed = v
		}
		if changed != nil {
			return changesBeforeForce(changed)
		}
	}
	return nil
}

func changesBeforeForce(v *types.Var) error {
	return edit.VariableChanges.Because("its body reads %s, which may change before the force", v.Name())
}

// forcedBeforeChange reports whether every force of the thunk is in sight, with no write to v on the way.
func (p *evaluator) forcedBeforeChange(v *types.Var) bool {
	if p.call.ChangesIndirectly(v) || p.call.DeclHasGoto() {
		return false
	}
	if _, ok := p.forcedBy(p.call); ok {
		return true
	}
	if p.use == nil || p.use.To == nil || !p.use.To.IsLoneLocal() {
		return false
	}
	holder, window := p.use.To, p.Prog.Extent(p.call.Node())
	if stmt, ok := p.call.Statement(); !ok || !edit.Contains(p.Prog.Extent(stmt.Node()), holder.Pos) {
		return false
	}
	for _, u := range holder.Reads {
		force, ok := p.forcedBy(u.Cursor)
		if fn, _ := u.EnclosingFunc(); !ok || !fn.Holds(holder.Pos) {
			return false
		}
		window.To = max(window.To, force.Node().End())
		for loop := range u.Loops() {
			if loop.Pos() > holder.Pos {
				window.To = max(window.To, loop.Node().End())
			}
		}
	}
	return !slices.ContainsFunc(p.call.AllUses(v), func(use edit.Cursor) bool {
		how, by := use.Access()
		_, isRange := by.Node().(*ast.RangeStmt)
		// An assignment takes effect after the forces within it.
		end := p.Prog.Canonical(by.Node().End())
		startsInTime := end < window.To || isRange && p.Prog.Canonical(by.Pos()) < window.To
		return how == edit.Writes && window.From < end && startsInTime
	})
}

var errShared = edit.StillNeeded.Because(
	"the function that it returns is used for more than calls from one local variable")

// editOnce evaluates a sync.OnceValue, which has no ready form, so every call of it must go.
func (p *evaluator) editOnce() error {
	if force, ok := p.forcedBy(p.call); ok {
		p.evaluate(force, false)
		return nil
	}
	if p.use == nil || p.use.To == nil {
		return errShared
	}
	s := p.use.To
	if !s.IsLoneLocal() || len(s.Stores) > 1 || s.TypeExpr != nil {
		return errShared
	}
	p.plain.Add(s)
	p.ed.Claim(s.Pos)
	for _, u := range s.Reads {
		force, ok := p.forcedBy(u.Cursor)
		if !ok {
			return errShared
		}
		if err := force.CheckUnmeasured(); err != nil {
			return err
		}
		p.unforce(force, u)
	}
	p.evaluate(p.call, false)
	return nil
}

func (p *evaluator) editDelay() {
	if force, ok := p.forcedBy(p.call); ok {
		p.evaluate(force, false)
		return
	}
	p.choose()
	for _, s := range p.plain.List {
		for _, u := range s.Reads {
			if force, ok := u.ForcedBy(); ok {
				p.unforce(force, u)
			} else if !u.Dropped && !p.plain.Has(u.To) {
				p.ed.Wrap(u.Node(), p.ed.LazyName(u.File, u.Pos(), "Ready")+"(", ")")
			}
		}
	}
	for _, s := range p.plain.List {
		for _, u := range s.Stores {
			if u != p.use && !p.plain.Has(u.From) {
				p.unready(u)
			}
		}
	}
	p.evaluate(p.call, p.use == nil || !p.plain.Has(p.use.To))
	p.Retype(p.ed, &p.plain, func(f *edit.File, s *slots.Slot) string {
		elem := thunkapi.Elem(f.Info.TypeOf(s.TypeExpr))
		if index, ok := ast.Unparen(s.TypeExpr).(*ast.IndexExpr); ok && types.Identical(f.Info.TypeOf(index.Index), elem) {
			return p.ed.Quote(index.Index)
		}
		return p.ed.Spell(f, s.TypeExpr.Pos(), elem)
	})
}
