package rewrite

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
)

// DelayOptions say what may be delayed.
type DelayOptions struct {
	// MustGain refuses a thunk that would at once be forced anyway.
	MustGain bool
	// Exact refuses to delay a larger expression in place of the one given.
	Exact bool
}

// Delay turns e into a thunk. The variables, parameters, results, fields and elements that its
// value is copied to become thunks too, as far as that puts off the force.
//
// If e is a force, its thunk is passed on instead. If e is an operand of a larger expression,
// that is delayed whole. In a module without package lazy, only a local variable can be delayed,
// with sync.OnceValue.
func (p *Program) Delay(e ast.Expr, s Safety, o DelayOptions) (*Change, error) {
	return p.DelayAll([]ast.Expr{e}, s, o)
}

// DelayAll is like [Value] for several expressions, all or none. Delaying them
// one by one takes a round each if they go to the same place, as the changes conflict.
func (p *Program) DelayAll(exprs []ast.Expr, safety Safety, o DelayOptions) (*Change, error) {
	if len(exprs) == 0 {
		return nil, statementShape.Because("there is nothing to delay")
	}
	var plan *delayPlan
	for _, e := range exprs {
		at, err := p.locate(ast.Unparen(e))
		if err != nil {
			return nil, err
		}
		if plan == nil {
			g, err := graphOf(p)
			if err != nil {
				return nil, err
			}
			plan = &delayPlan{
				graph: g, safety: safety, noLazy: at.mayImportLazy(), needsGain: o.MustGain,
				bundled: map[*slot]*seed{}, gain: newGainState(),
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

// A delayPlan decides what becomes a thunk.
type delayPlan struct {
	*graph
	safety    Safety
	needsGain bool  // see Options.MustGain
	noLazy    error // if set, thunks are made with sync.OnceValue

	seeds   []*seed
	thunks  slotSet         // the slots whose type changes
	bundled map[*slot]*seed // variables that become fields of one thunk's value
	gain    gainState
}

// A seed is an expression that becomes a thunk.
type seed struct {
	site
	kind seedKind
	typ  types.Type // of the value, as its destination wants it
	to   *slot      // nil unless the kind is stored

	snapshots []snapshot
}

type seedKind int

const (
	stored  seedKind = iota // the value is copied to a slot
	readied                 // it is the argument of lazy.Ready
	chained                 // it is a thunk already, which takes work to get
	bundle                  // it is a call whose results declare several variables
)

// start delays the expression at s, or else the smallest one around it that gains by it.
func (p *delayPlan) start(s site, exact bool) error {
	if !s.isValue() {
		return statementShape.Because("it has no value to delay")
	}
	var refusal error
	candidates := s.enclosingValues()
	if exact {
		candidates = candidates[:1]
	}
	for i, candidate := range candidates {
		sd, err := p.consider(candidate)
		strict := sd == nil && err == nil
		returned := sd != nil && sd.to != nil && sd.to.kind == resultSlot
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
	return cmp.Or(refusal, noGain.Because("its value is needed where it is computed"))
}

// enclosingValues returns s and the expressions around it in its statement, innermost first.
func (s site) enclosingValues() []site {
	var list []site
	for ; ; s = s.parent() {
		if _, ok := s.node().(ast.Expr); !ok {
			return list
		}
		if s.isValue() {
			list = append(list, s)
		}
	}
}

// consider returns the seed that the context of s calls for, or nil if s is in a strict position.
func (p *delayPlan) consider(s site) (*seed, error) {
	if _, ok := s.typ().(*types.Tuple); ok {
		return considerBundle(s)
	}
	fn, inFunc := s.parent().enclosingFunc()
	if inFunc && fn.isThunkArgument() && s.outsideParens().Edge() == edge.ReturnStmt_Results {
		return nil, noGain.Because("it is the value of a thunk already")
	}
	if ready, ok := s.argumentOf(thunkapi.Ready); ok {
		return &seed{site: s, kind: readied, typ: thunkapi.Elem(ready.typ())}, nil
	}
	if thunkapi.IsThunk(s.typ()) {
		_, isCall := s.node().(*ast.CallExpr)
		if !isCall || s.prim().MakesThunk() || s.isReady() {
			return nil, noGain.Because("it is a thunk already")
		}
		return &seed{site: s, kind: chained, typ: s.typ()}, nil
	}
	u := p.useAt(s)
	if u == nil || u.to == nil {
		return nil, nil
	}
	return &seed{site: s, kind: stored, typ: u.want, to: u.to}, p.blocked(u.to.class())
}

func considerBundle(s site) (*seed, error) {
	assign, ok := s.outsideParens().parent().node().(*ast.AssignStmt)
	stmt, _ := s.statement()
	if _, isCall := s.node().(*ast.CallExpr); !ok || !isCall || stmt.node() != assign {
		return nil, statementShape.Because("it has several results, which no statement of its own declares")
	}
	sd := &seed{site: s, kind: bundle, typ: s.typ()}
	for _, lhs := range assign.Lhs {
		if id, ok := lhs.(*ast.Ident); !ok || s.info.Defs[id] == nil && !isBlank(id) {
			return nil, statementShape.Because("one of its results is assigned to %s, which is declared elsewhere", s.text(lhs))
		}
	}
	for _, v := range sd.bundleVars() {
		if v != nil && s.topDecl().mayModify(v) {
			return nil, variableChanges.Because("it has several results, and %s may change", v.Name())
		}
	}
	return sd, nil
}

// bundleVars returns the variable for each result of a bundle, or nil for one that is ignored.
func (sd *seed) bundleVars() []*types.Var {
	var vars []*types.Var
	for _, lhs := range sd.outsideParens().parent().node().(*ast.AssignStmt).Lhs {
		v, _ := sd.info.Defs[lhs.(*ast.Ident)].(*types.Var)
		if isBlank(lhs) {
			v = nil
		}
		vars = append(vars, v)
	}
	return vars
}

var errBundled = nestedThunks.Because("its results would have to be thunks both one by one and as a whole")

func (p *delayPlan) isBundled(s *slot) bool { return p.bundled[s] != nil }

// blocked says why a class of slots cannot hold thunks, if it cannot.
func (p *delayPlan) blocked(class []*slot) error {
	if slices.ContainsFunc(class, p.isBundled) {
		return errBundled
	}
	if err := p.pinned(class); err != nil || p.noLazy == nil {
		return err
	}
	// A nil func is no ready value, so a sync.OnceValue goes only in a variable that it declares.
	s := class[0]
	setOnce := len(s.stores) == 1 && len(s.updates) == 0
	inferred := s.isLoneLocal() && s.typeExpr == nil
	if !setOnce || !inferred || !s.stores[0].goAtLeast("go1.21") {
		return p.noLazy
	}
	return nil
}

// prepare checks that a seed may run later, and finds what must be evaluated in place.
func (p *delayPlan) prepare(sd *seed) error {
	if sd.kind == bundle && p.noLazy != nil && !sd.goAtLeast("go1.21") {
		return p.noLazy
	}
	if p.passesOn(sd) {
		return p.mayPassOn(sd.site)
	}
	var err error
	sd.snapshots, err = sd.planSnapshots(p.safety)
	return err
}

// mayPassOn refuses if t.Force(), at s, may not give way to t.
func (p *delayPlan) mayPassOn(s site) error {
	if _, verdict := p.safety.MayRunLater(s.node().(ast.Expr)); !verdict.Safe() {
		return verdict.Err()
	}
	return p.reordered(s.find(s.forcedThunk()), p.safety)
}

// passesOn reports whether the seed is a force whose thunk can stand in its place.
func (p *delayPlan) passesOn(sd *seed) bool {
	isForce := sd.forcedThunk() != nil && sd.kind != chained
	return isForce && p.noLazy == nil && types.Identical(sd.site.typ(), sd.typ)
}

// covers reports whether the expression at s is the seed or a part of it.
func (sd *seed) covers(s site) bool {
	outer, inner := sd.prog.extent(sd.node()), s.prog.extent(s.node())
	return outer.pos <= inner.pos && inner.end <= outer.end
}

func (p *delayPlan) seedAt(s site) *seed {
	for _, sd := range p.seeds {
		if sd.prog.extent(sd.node()) == s.prog.extent(s.node()) {
			return sd
		}
	}
	return nil
}

// postponed reports whether s lies within a seed's thunk.
func (p *delayPlan) postponed(s site) bool {
	return slices.ContainsFunc(p.seeds, func(sd *seed) bool { return sd.covers(s) && !p.passesOn(sd) })
}

// plant adds a seed to the plan, and follows its value.
func (p *delayPlan) plant(sd *seed) {
	if p.seedAt(sd.site) != nil {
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
			p.bundled[p.varSlot(v)] = sd
			p.follow(p.varSlot(v))
		}
	}
}

func (p *delayPlan) makeThunk(s *slot) {
	for _, member := range p.thunks.add(s.class()...) {
		p.follow(member)
	}
}

// follow carries the laziness of a slot on to wherever that puts off the force.
func (p *delayPlan) follow(s *slot) {
	for _, u := range s.reads {
		if p.postponed(u.site) {
			continue
		}
		_, isReadied := u.argumentOf(thunkapi.Ready)
		if p.needsGain && !isReadied && u.inThunkBody(s) {
			continue // the value has reached the lazy position that a check found
		}
		goesOn := u.copies() && (isReadied || p.settle(func() bool { return p.gains(u) }))
		switch {
		case goesOn && p.isBundled(s):
			sd, _ := p.consider(u.site)
			p.plant(sd)
		case goesOn && !isReadied:
			p.makeThunk(u.to)
		case !goesOn:
			if sd := p.derived(u); sd != nil {
				p.plant(sd)
			}
		}
	}
}
