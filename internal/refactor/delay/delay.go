package delay

import (
	"cmp"
	"go/ast"
	"slices"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
)

// Options say what may be delayed.
type Options struct {
	// MustGain refuses a thunk that would at once be forced anyway.
	MustGain bool
	// Exact refuses to delay a larger expression in place of the one given.
	Exact bool
}

// Value turns e into a thunk. The variables, parameters, results, fields and elements that its
// value is copied to become thunks too, as far as that puts off the force.
//
// If e is a force, its thunk is passed on instead. If e is an operand of a larger expression,
// that is delayed whole. In a module without package lazy, only a local variable can be delayed,
// with sync.OnceValue.
func Value(p *edit.Program, e ast.Expr, s edit.Safety, o Options) (*edit.Change, error) {
	return Values(p, []ast.Expr{e}, s, o)
}

// Values is like [Value] for several expressions, all or none. Delaying them
// one by one takes a round each if they go to the same place, as the changes conflict.
func Values(p *edit.Program, exprs []ast.Expr, safety edit.Safety, o Options) (*edit.Change, error) {
	if len(exprs) == 0 {
		return nil, edit.StatementShape.Because("there is nothing to delay")
	}
	var plan *planner
	for _, e := range exprs {
		at, err := p.Locate(ast.Unparen(e))
		if err != nil {
			return nil, err
		}
		if plan == nil {
			g, err := slots.Of(p)
			if err != nil {
				return nil, err
			}
			plan = &planner{
				Graph: g, safety: safety, noLazy: at.CheckLazy(), needsGain: o.MustGain,
				bundled: map[*slots.Slot]*seed{}, gain: newGainState(),
			}
		}
		if err := plan.start(at, o.Exact); err != nil {
			return nil, err
		}
	}
	if err := plan.check(); err != nil {
		return nil, err
	}
	return plan.change()
}

// A planner decides what becomes a thunk.
type planner struct {
	*slots.Graph
	safety    edit.Safety
	needsGain bool  // see Options.MustGain
	noLazy    error // if set, thunks are made with sync.OnceValue

	seeds   []*seed
	thunks  slots.Set             // the slots whose type changes
	bundled map[*slots.Slot]*seed // variables that become fields of one thunk's value
	gain    gainState
}

// start delays the expression at s, or else the smallest one around it that gains by it.
func (p *planner) start(s edit.Cursor, exact bool) error {
	if !s.IsValue() {
		return edit.StatementShape.Because("it has no value to delay")
	}
	var refusal error
	candidates := s.EnclosingValues()
	if exact {
		candidates = candidates[:1]
	}
	for i, candidate := range candidates {
		sd, err := p.consider(candidate)
		strict := sd == nil && err == nil
		returned := sd != nil && sd.to != nil && sd.to.Kind == slots.Result
		if strict || returned && i > 0 {
			continue
		}
		if err == nil && (p.needsGain || i > 0) {
			err = p.mustGain(sd)
		}
		if err == nil {
			if err = p.prepare(sd); err != nil && i == 0 {
				return err // what is unsafe to delay stays so within a larger expression
			}
		}
		if err == nil {
			p.plant(sd)
			return nil
		}
		refusal = cmp.Or(refusal, err)
	}
	return cmp.Or(refusal, edit.NoGain.Because("its value is needed where it is computed"))
}

var errBundled = nestedThunks.Because("its results would have to be thunks both one by one and as a whole")

func (p *planner) isBundled(s *slots.Slot) bool { return p.bundled[s] != nil }

// blocked says why a class of slots cannot hold thunks, if it cannot.
func (p *planner) blocked(class []*slots.Slot) error {
	if slices.ContainsFunc(class, p.isBundled) {
		return errBundled
	}
	if err := p.MayRetype(class); err != nil || p.noLazy == nil {
		return err
	}
	// A nil func is no ready value, so a sync.OnceValue goes only in a variable that it declares.
	s := class[0]
	setOnce := len(s.Stores) == 1 && len(s.Updates) == 0
	inferred := s.IsLoneLocal() && s.TypeExpr == nil
	if !setOnce || !inferred || !s.Stores[0].GoAtLeast("go1.21") {
		return p.noLazy
	}
	return nil
}

func (p *planner) seedAt(s edit.Cursor) *seed {
	for _, sd := range p.seeds {
		if sd.Prog.Extent(sd.Node()) == s.Prog.Extent(s.Node()) {
			return sd
		}
	}
	return nil
}

// postponed reports whether s lies within a seed's thunk.
func (p *planner) postponed(s edit.Cursor) bool {
	return slices.ContainsFunc(p.seeds, func(sd *seed) bool { return sd.covers(s) && !p.passesOn(sd) })
}

// plant adds a seed to the plan, and follows its value.
func (p *planner) plant(sd *seed) {
	if p.seedAt(sd.Cursor) != nil {
		return
	}
	p.seeds = append(p.seeds, sd)
	if sd.to != nil {
		p.makeThunk(sd.to)
	}
	if sd.kind != bundle {
		return
	}
	for _, v := range sd.bundleVars() {
		if v != nil {
			p.bundled[p.SlotOf(v)] = sd
			p.follow(p.SlotOf(v))
		}
	}
}

func (p *planner) makeThunk(s *slots.Slot) {
	for _, member := range p.thunks.Add(s.Class()...) {
		p.follow(member)
	}
}

// follow carries the laziness of a slot on to wherever that puts off the force.
func (p *planner) follow(s *slots.Slot) {
	for _, u := range s.Reads {
		if p.postponed(u.Cursor) {
			continue
		}
		_, isReadied := u.ArgumentOf(thunkapi.Ready)
		if p.needsGain && !isReadied && inThunkBody(u, s) {
			continue // the value has reached the lazy position that a check found
		}
		goesOn := u.Copies() && (isReadied || p.settle(func() bool { return p.gains(u) }))
		switch {
		case goesOn && p.isBundled(s):
			sd, _ := p.consider(u.Cursor)
			p.plant(sd)
		case goesOn && !isReadied:
			p.makeThunk(u.To)
		case !goesOn:
			if sd := p.derived(u); sd != nil {
				p.plant(sd)
			}
		}
	}
}
