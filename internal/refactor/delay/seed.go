package delay

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/slots"
)

// A seed is an expression that becomes a thunk.
type seed struct {
	edit.Cursor
	kind seedKind
	want types.Type  // of the value, as its destination wants it
	to   *slots.Slot // nil unless the kind is stored

	snapshots []edit.Snapshot
}

type seedKind int

const (
	stored  seedKind = iota // the value is copied to a slot
	readied                 // it is the argument of lazy.Ready
	chained                 // it is a thunk already, which takes work to get
	bundle                  // it is a call whose results declare several variables
)

// covers reports whether the expression at s is the seed or a part of it.
func (sd *seed) covers(s edit.Cursor) bool {
	outer, inner := sd.Prog.Extent(sd.Node()), s.Prog.Extent(s.Node())
	return outer.From <= inner.From && inner.To <= outer.To
}

// bundleVars returns the variable for each result of a bundle, or nil for one that is ignored.
func (sd *seed) bundleVars() []*types.Var {
	var vars []*types.Var
	for _, lhs := range sd.OutsideParens().Parent().Node().(*ast.AssignStmt).Lhs {
		v, _ := sd.Info.Defs[lhs.(*ast.Ident)].(*types.Var)
		if edit.IsBlank(lhs) {
			v = nil
		}
		vars = append(vars, v)
	}
	return vars
}

// soleVar returns the variable of a bundle that ignores all its other results, or nil.
func (sd *seed) soleVar() *types.Var {
	if used := slices.DeleteFunc(sd.bundleVars(), func(v *types.Var) bool { return v == nil }); len(used) == 1 {
		return used[0]
	}
	return nil
}

// resultsName names a bundle after its call.
func (sd *seed) resultsName() string {
	return edit.CamelCase(edit.LastName(sd.Node().(*ast.CallExpr).Fun), "results")
}

// consider returns the seed that the context of s calls for, or nil if s is in a strict position.
func (p *planner) consider(s edit.Cursor) (*seed, error) {
	if _, ok := s.Type().(*types.Tuple); ok {
		return considerBundle(s)
	}
	fn, inFunc := s.Parent().EnclosingFunc()
	if inFunc && isThunkArgument(fn) && s.OutsideParens().Edge() == edge.ReturnStmt_Results {
		return nil, edit.NoGain.Because("it is the value of a thunk already")
	}
	if ready, ok := s.ArgumentOf(thunkapi.Ready); ok {
		return &seed{Cursor: s, kind: readied, want: thunkapi.Elem(ready.Type())}, nil
	}
	if thunkapi.IsThunk(s.Type()) {
		_, isCall := s.Node().(*ast.CallExpr)
		if !isCall || s.Prim().MakesThunk() || s.IsReady() {
			return nil, edit.NoGain.Because("it is a thunk already")
		}
		return &seed{Cursor: s, kind: chained, want: s.Type()}, nil
	}
	u := p.UseAt(s)
	if u == nil || u.To == nil {
		return nil, nil
	}
	return &seed{Cursor: s, kind: stored, want: u.Want, to: u.To}, p.blocked(u.To.Class())
}

// isThunkArgument reports whether s is the function that a thunk of one value is made from.
func isThunkArgument(s edit.Cursor) bool {
	_, delayed := s.ArgumentOf(thunkapi.Delay)
	_, chained := s.ArgumentOf(thunkapi.Chain)
	call, once := s.ArgumentOf(thunkapi.OnceValue)
	return delayed || chained || once && call.IsOnceValue()
}

func considerBundle(s edit.Cursor) (*seed, error) {
	assign, ok := s.OutsideParens().Parent().Node().(*ast.AssignStmt)
	stmt, _ := s.Statement()
	if _, isCall := s.Node().(*ast.CallExpr); !ok || !isCall || stmt.Node() != assign {
		return nil, edit.StatementShape.Because("it has several results, which no statement of its own declares")
	}
	sd := &seed{Cursor: s, kind: bundle, want: s.Type()}
	for _, lhs := range assign.Lhs {
		if id, ok := lhs.(*ast.Ident); !ok || s.Info.Defs[id] == nil && !edit.IsBlank(id) {
			return nil, edit.StatementShape.Because(
				"one of its results is assigned to %s, which is declared elsewhere", s.Text(lhs))
		}
	}
	for _, v := range sd.bundleVars() {
		if v != nil && s.TopDecl().MayModify(v) {
			return nil, edit.VariableChanges.Because("it has several results, and %s may change", v.Name())
		}
	}
	return sd, nil
}

// prepare checks that a seed may run later, and finds what must be evaluated in place.
func (p *planner) prepare(sd *seed) error {
	if sd.kind == bundle && p.noLazy != nil && !sd.GoAtLeast("go1.21") {
		return p.noLazy
	}
	if p.passesOn(sd) {
		return p.mayPassOn(sd.Cursor)
	}
	var err error
	sd.snapshots, err = sd.PlanSnapshots(p.safety)
	return err
}

// mayPassOn refuses if t.Force(), at s, may not give way to t.
func (p *planner) mayPassOn(s edit.Cursor) error {
	if _, verdict := p.safety.MayRunLater(s.Node().(ast.Expr)); !verdict.Safe() {
		return verdict.Err()
	}
	return p.KeepsOrder(s.Find(s.ForcedThunk()), p.safety)
}

// passesOn reports whether the seed is a force whose thunk can stand in its place.
func (p *planner) passesOn(sd *seed) bool {
	isForce := sd.ForcedThunk() != nil && sd.kind != chained
	return isForce && p.noLazy == nil && types.Identical(sd.Type(), sd.want)
}
