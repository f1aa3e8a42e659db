package slots

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A walker adds one view of one file to the graph.
//
// It sorts every expression by its context. A context that it does not know is strict
// and pins the slots within the value, so that an oversight costs a fix and not a build.
type walker struct {
	*Graph
	*edit.File
	endpoints map[ast.Expr]endpoint
	elided    map[*ast.CompositeLit]edit.Cursor // literals whose type is left out
	fixed     *pin                              // set if the file may not be edited
}

func (g *Graph) addFile(f *edit.File) {
	w := &walker{Graph: g, File: f, endpoints: map[ast.Expr]endpoint{}, elided: map[*ast.CompositeLit]edit.Cursor{}}
	if err := f.Frozen(); err != nil {
		w.fixed = &pin{why: err.Error(), rule: finding.RuleOf(err)}
	}
	for s := range f.Root().Preorder() {
		w.declaration(s)
		if s.IsValue() {
			w.expression(s)
		}
	}
}

func (w *walker) expression(s edit.Cursor) {
	e := s.Node().(ast.Expr)
	if lit, ok := e.(*ast.CompositeLit); ok && lit.Type == nil {
		w.elided[lit] = s
	}
	if tuple, ok := s.Type().(*types.Tuple); ok {
		w.spread(s, tuple)
		return
	}
	v, ctx := w.denotes(e), s.OutsideParens()
	w.freeze(v.slot)
	if w.isWritten(ctx, v) {
		return
	}
	u := &Use{Cursor: s, From: v.slot}
	if to, ok := w.destination(ctx, 0); ok {
		w.assign(ctx, v, to)
		if to.typ != nil {
			u.To, u.Want = to.slot, to.typ
		}
		if ctx.Parent().Edge() == edge.CommClause_Comm && ctx.Edge() == edge.AssignStmt_Rhs {
			w.bind(ctx, v, to) // a select's receive leaves no room for a force
			return
		}
	} else {
		u.Dropped = w.consume(ctx, v)
	}
	w.record(u)
}

func (w *walker) freeze(s *Slot) {
	if w.fixed != nil {
		s.pinOnly(w.fixed)
	}
}

// isWritten reports whether the expression at ctx is the target of an assignment.
// It pins a slot that is changed in a way that a thunk does not allow.
func (w *walker) isWritten(ctx edit.Cursor, v endpoint) bool {
	how, by := ctx.Access()
	pos := ctx.Pos()
	switch {
	case how == edit.Reads:
		return false
	case how == edit.Addresses:
		v.slot.pinOnly(&pin{why: "its address is taken", pos: pos})
		return false
	case by != ctx.Parent():
		v.slot.pinOnly(&pin{why: "a part of it is assigned", pos: pos})
		return false
	}
	if target, _, operand := edit.UpdateOf(by.Node()); target != nil && v.slot != nil {
		if edit.HasCalls(w.Info, target) || operand != nil && edit.HasCalls(w.Info, operand) && !ctx.IsSettledLocal() {
			v.slot.pinOnly(&pin{why: "it is updated in place", pos: pos})
		} else if w.IsFirstView() {
			v.slot.Updates = append(v.slot.Updates, by)
		}
	}
	return true
}

// destination returns where the context copies the n'th value of ctx to, if it copies it.
func (w *walker) destination(ctx edit.Cursor, n int) (endpoint, bool) {
	switch parent, i := ctx.Parent(), ctx.Index()+n; ctx.Edge() {
	case edge.AssignStmt_Rhs:
		assign := parent.Node().(*ast.AssignStmt)
		if target, _, _ := edit.UpdateOf(assign); target == nil && !edit.IsBlank(assign.Lhs[i]) {
			return w.denotes(assign.Lhs[i]), true
		}
	case edge.ValueSpec_Values:
		// Even var _ T = x needs x to be a T.
		if spec := parent.Node().(*ast.ValueSpec); spec.Type != nil || !edit.IsBlank(spec.Names[i]) {
			return w.denotes(spec.Names[i]), true
		}
	case edge.ReturnStmt_Results:
		return w.result(ctx, i), true
	case edge.CompositeLit_Elts, edge.KeyValueExpr_Value:
		return w.element(ctx), true
	case edge.SendStmt_Value:
		return w.denotes(parent.Node().(*ast.SendStmt).Chan).element(), true
	case edge.CallExpr_Args:
		return w.argument(parent.Node().(*ast.CallExpr), i)
	}
	return endpoint{}, false
}

func (w *walker) argument(call *ast.CallExpr, i int) (endpoint, bool) {
	if w.Info.Types[call.Fun].IsType() {
		return endpoint{shape: w.writtenShape(call.Fun), typ: w.Info.TypeOf(call.Fun)}, true
	}
	switch name := edit.BuiltinName(w.Info, call); {
	case i == 0 && containerFunc(w.Info, call) != nil:
	case name == "":
		return w.parameter(call, i), true
	case name == "panic" || name == "print" || name == "println":
		return endpoint{typ: types.Universe.Lookup("any").Type()}, true
	case i == 0 || len(call.Args) == 1:
	case name == "copy" || name == "append" && call.Ellipsis.IsValid():
		first := w.denotes(call.Args[0])
		return endpoint{shape: first.shape, typ: first.typ}, true
	case name == "append":
		return w.denotes(call.Args[0]).element(), true
	}
	return endpoint{}, false
}

// assign notes that the value at ctx is copied from one endpoint to another.
func (w *walker) assign(ctx edit.Cursor, from, to endpoint) {
	w.freeze(to.slot)
	if e, ok := ctx.Node().(ast.Expr); ok && w.Info.Types[e].IsNil() {
		return
	}
	unify(from.shape, to.shape, ctx.Pos())
	w.escapes.convert(ctx, from.typ, to.typ)
}

// bind notes a copy that has no expression of its own, to which a Force or a Ready could be added.
func (w *walker) bind(ctx edit.Cursor, from, to endpoint) {
	pos := ctx.Pos()
	w.freeze(from.slot)
	if from.isTypedSlot() && to.isTypedSlot() && types.Identical(from.typ, to.typ) {
		tie(from.slot, to.slot, pos)
		return
	}
	why := &pin{why: "a statement binds it with no room for a thunk", pos: pos}
	from.slot.pinOnly(why)
	to.slot.pinOnly(why)
}

// spread handles an expression with several values.
func (w *walker) spread(s edit.Cursor, tuple *types.Tuple) {
	ctx, values := s.OutsideParens(), w.results(s.Node().(ast.Expr))
	for i := range tuple.Len() {
		from := endpoint{typ: tuple.At(i).Type()}
		if i < len(values) {
			from = values[i]
		}
		to, ok := w.destination(ctx, i)
		if ok || ctx.Edge() == edge.CallExpr_Args {
			w.assign(ctx, from, to)
			w.bind(ctx, from, to)
		}
	}
}

// consume handles a value that is not copied, and reports whether it is thrown away.
func (w *walker) consume(ctx edit.Cursor, v endpoint) (dropped bool) {
	pos := ctx.Pos()
	switch parent := ctx.Parent(); ctx.Edge() {
	case edge.ExprStmt_X, edge.GoStmt_Call, edge.DeferStmt_Call, edge.ValueSpec_Values:
		return true
	case edge.AssignStmt_Rhs:
		target, _, _ := edit.UpdateOf(parent.Node())
		return target == nil
	case edge.CallExpr_Fun, edge.IndexExpr_X, edge.IndexListExpr_X, edge.SliceExpr_X, edge.StarExpr_X,
		edge.UnaryExpr_X, edge.SelectorExpr_X, edge.SendStmt_Chan, edge.RangeStmt_X, edge.TypeAssertExpr_X:
		return false
	case edge.BinaryExpr_X, edge.BinaryExpr_Y:
		if b := parent.Node().(*ast.BinaryExpr); w.Info.Types[b.X].IsNil() || w.Info.Types[b.Y].IsNil() {
			return false
		}
	case edge.CallExpr_Args:
		call := parent.Node().(*ast.CallExpr)
		if w.Info.Types[call].Value != nil {
			v.slot.pinOnly(&pin{why: "a constant is made from it", pos: pos})
		}
		if containerFunc(w.Info, call) != nil {
			return false
		}
		switch edit.BuiltinName(w.Info, call) {
		case "len", "cap", "append", "copy", "clear", "close", "new", "delete":
			if ctx.Index() == 0 {
				return false
			}
		case "Sizeof", "Alignof", "Offsetof", "Slice", "SliceData":
			w.escapes.expose(v.typ, reflected, pos)
			if sel, ok := ctx.Node().(*ast.SelectorExpr); ok {
				w.escapes.expose(w.Info.TypeOf(sel.X), reflected, pos)
			}
		}
	}
	// What is left compares: == and !=, the tag and cases of a switch, and the key of a map.
	v.shape.pinAll(&pin{why: "what holds it is compared", pos: pos})
	w.escapes.expose(v.typ, compared, pos)
	w.escapes.meetInterface(ctx, v.typ)
	return false
}

// record adds a use to the graph. Another view may have seen the same text with other slots.
func (w *walker) record(u *Use) {
	key := w.File.Prog.Extent(u.Node())
	old := w.uses[key]
	if old == nil {
		if u.From == nil && u.To == nil {
			return
		}
		w.uses[key] = u
		if u.From != nil {
			u.From.Reads = append(u.From.Reads, u)
		}
		if u.To != nil {
			u.To.Stores = append(u.To.Stores, u)
		}
		if w.IsFirstView() {
			return
		}
		old = &Use{Cursor: u.Cursor}
	}
	for _, pair := range [][2]*Slot{{old.From, u.From}, {old.To, u.To}} {
		a, b := pair[0], pair[1]
		both := a != nil && b != nil
		if a == b || both && a.pin != nil && b.pin != nil {
			continue
		}
		if both && types.TypeString(a.Type, nil) == types.TypeString(b.Type, nil) {
			tie(a, b, key.From)
			continue
		}
		why := &pin{why: "builds differ in what they make of it", pos: key.From}
		a.pinOnly(why)
		b.pinOnly(why)
	}
}
