package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/finding"
)

// A walker adds one view of one file to the graph.
//
// It sorts every expression by its context. A context that it does not know is strict
// and pins the slots within the value, so that an oversight costs a fix and not a build.
type walker struct {
	*graph
	*file
	places map[ast.Expr]place
	elided map[*ast.CompositeLit]site // literals whose type is left out
	fixed  *reason                    // set if the file may not be edited
}

func (g *graph) addFile(f *file) {
	w := &walker{graph: g, file: f, places: map[ast.Expr]place{}, elided: map[*ast.CompositeLit]site{}}
	if err := f.frozen(); err != nil {
		w.fixed = &reason{why: err.Error(), rule: finding.RuleOf(err)}
	}
	for s := range f.root().Preorder() {
		w.declaration(s)
		if s.isValue() {
			w.expression(s)
		}
	}
}

// isValue reports whether s is an expression with a value, other than parentheses.
func (s site) isValue() bool {
	e, ok := s.node().(ast.Expr)
	_, isParen := e.(*ast.ParenExpr)
	return ok && !isParen && s.info.Types[e].IsValue()
}

func (w *walker) expression(s site) {
	e := s.node().(ast.Expr)
	if lit, ok := e.(*ast.CompositeLit); ok && lit.Type == nil {
		w.elided[lit] = s
	}
	if tuple, ok := s.typ().(*types.Tuple); ok {
		w.spread(s, tuple)
		return
	}
	v, ctx := w.denotes(e), s.outsideParens()
	w.freeze(v.slot)
	if w.isWritten(ctx, v) {
		return
	}
	u := &use{site: s, from: v.slot}
	if to, ok := w.destination(ctx, 0); ok {
		w.assign(ctx, v, to)
		if to.typ != nil {
			u.to, u.want = to.slot, to.typ
		}
		if ctx.parent().Edge() == edge.CommClause_Comm && ctx.Edge() == edge.AssignStmt_Rhs {
			w.bind(ctx, v, to) // a select's receive leaves no room for a force
			return
		}
	} else {
		u.dropped = w.consume(ctx, v)
	}
	w.record(u)
}

func (w *walker) freeze(s *slot) {
	if w.fixed != nil {
		s.pinOnly(w.fixed)
	}
}

// isWritten reports whether the expression at ctx is the target of an assignment.
// It pins a slot that is changed in a way that a thunk does not allow.
func (w *walker) isWritten(ctx site, v place) bool {
	how, by := ctx.access()
	pos := ctx.Pos()
	switch {
	case how == reads:
		return false
	case how == addresses:
		v.slot.pinOnly(&reason{why: "its address is taken", pos: pos})
		return false
	case by != ctx.parent():
		v.slot.pinOnly(&reason{why: "a part of it is assigned", pos: pos})
		return false
	}
	if target, _, operand := updateOf(by.node()); target != nil && v.slot != nil {
		if hasCalls(w.info, target) || operand != nil && hasCalls(w.info, operand) && !ctx.isSettledLocal() {
			v.slot.pinOnly(&reason{why: "it is updated in place", pos: pos})
		} else if w.isCanonical() {
			v.slot.updates = append(v.slot.updates, by)
		}
	}
	return true
}

// isCanonical reports whether this is the first view of the file.
func (f *file) isCanonical() bool { return f.prog.byName[f.Name()][0] == f }

// isSettledLocal reports whether s is a local variable that no call can change.
func (s site) isSettledLocal() bool {
	v := s.localVar()
	return v != nil && !s.changesUnseen(v)
}

// localVar returns the local variable that s is, or nil.
func (s site) localVar() *types.Var {
	if id, ok := s.node().(*ast.Ident); ok && isLocal(s.info.ObjectOf(id)) {
		return s.info.ObjectOf(id).(*types.Var)
	}
	return nil
}

// updateOf takes apart x op= y, and x++, whose operand is nil. The target is nil for other nodes.
func updateOf(n ast.Node) (target ast.Expr, op string, operand ast.Expr) {
	switch n := n.(type) {
	case *ast.IncDecStmt:
		return n.X, n.Tok.String()[:1], nil
	case *ast.AssignStmt:
		if n.Tok != token.ASSIGN && n.Tok != token.DEFINE {
			return n.Lhs[0], strings.TrimSuffix(n.Tok.String(), "="), n.Rhs[0]
		}
	}
	return nil, "", nil
}

// destination returns where the context copies the n'th value of ctx to, if it copies it.
func (w *walker) destination(ctx site, n int) (place, bool) {
	switch parent, i := ctx.parent(), ctx.Index()+n; ctx.Edge() {
	case edge.AssignStmt_Rhs:
		assign := parent.node().(*ast.AssignStmt)
		if target, _, _ := updateOf(assign); target == nil && !isBlank(assign.Lhs[i]) {
			return w.denotes(assign.Lhs[i]), true
		}
	case edge.ValueSpec_Values:
		// Even var _ T = x needs x to be a T.
		if spec := parent.node().(*ast.ValueSpec); spec.Type != nil || !isBlank(spec.Names[i]) {
			return w.denotes(spec.Names[i]), true
		}
	case edge.ReturnStmt_Results:
		return w.result(ctx, i), true
	case edge.CompositeLit_Elts, edge.KeyValueExpr_Value:
		return w.element(ctx), true
	case edge.SendStmt_Value:
		return w.denotes(parent.node().(*ast.SendStmt).Chan).element(), true
	case edge.CallExpr_Args:
		return w.argument(parent.node().(*ast.CallExpr), i)
	}
	return place{}, false
}

func (w *walker) argument(call *ast.CallExpr, i int) (place, bool) {
	if w.info.Types[call.Fun].IsType() {
		return place{shape: w.writtenShape(call.Fun), typ: w.info.TypeOf(call.Fun)}, true
	}
	switch name := builtinName(w.info, call); {
	case i == 0 && containerFunc(w.info, call) != "":
	case name == "":
		return w.parameter(call, i), true
	case name == "panic" || name == "print" || name == "println":
		return place{typ: types.Universe.Lookup("any").Type()}, true
	case i == 0 || len(call.Args) == 1:
	case name == "copy" || name == "append" && call.Ellipsis.IsValid():
		first := w.denotes(call.Args[0])
		return place{shape: first.shape, typ: first.typ}, true
	case name == "append":
		return w.denotes(call.Args[0]).element(), true
	}
	return place{}, false
}

// isBlank reports whether e is _.
func isBlank(e ast.Expr) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return ok && id.Name == "_"
}

// assign notes that the value at ctx is copied from one endpoint to another.
func (w *walker) assign(ctx site, from, to place) {
	w.freeze(to.slot)
	if e, ok := ctx.node().(ast.Expr); ok && w.info.Types[e].IsNil() {
		return
	}
	unify(from.shape, to.shape, ctx.Pos())
	w.escapes.convert(ctx, from.typ, to.typ)
}

// bind notes a copy that has no expression of its own, to which a Force or a Ready could be added.
func (w *walker) bind(ctx site, from, to place) {
	pos := ctx.Pos()
	w.freeze(from.slot)
	if from.isTypedSlot() && to.isTypedSlot() && types.Identical(from.typ, to.typ) {
		tie(from.slot, to.slot, pos)
		return
	}
	why := &reason{why: "a statement binds it with no room for a thunk", pos: pos}
	from.slot.pinOnly(why)
	to.slot.pinOnly(why)
}

// spread handles an expression with several values.
func (w *walker) spread(s site, tuple *types.Tuple) {
	ctx, values := s.outsideParens(), w.results(s.node().(ast.Expr))
	for i := range tuple.Len() {
		from := place{typ: tuple.At(i).Type()}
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
func (w *walker) consume(ctx site, v place) (dropped bool) {
	pos := ctx.Pos()
	switch parent := ctx.parent(); ctx.Edge() {
	case edge.ExprStmt_X, edge.GoStmt_Call, edge.DeferStmt_Call, edge.ValueSpec_Values:
		return true
	case edge.AssignStmt_Rhs:
		target, _, _ := updateOf(parent.node())
		return target == nil
	case edge.CallExpr_Fun, edge.IndexExpr_X, edge.IndexListExpr_X, edge.SliceExpr_X, edge.StarExpr_X,
		edge.UnaryExpr_X, edge.SelectorExpr_X, edge.SendStmt_Chan, edge.RangeStmt_X, edge.TypeAssertExpr_X:
		return false
	case edge.BinaryExpr_X, edge.BinaryExpr_Y:
		if b := parent.node().(*ast.BinaryExpr); w.info.Types[b.X].IsNil() || w.info.Types[b.Y].IsNil() {
			return false
		}
	case edge.CallExpr_Args:
		call := parent.node().(*ast.CallExpr)
		if w.info.Types[call].Value != nil {
			v.slot.pinOnly(&reason{why: "a constant is made from it", pos: pos})
		}
		if containerFunc(w.info, call) != "" {
			return false
		}
		switch builtinName(w.info, call) {
		case "len", "cap", "append", "copy", "clear", "close", "new", "delete":
			if ctx.Index() == 0 {
				return false
			}
		case "Sizeof", "Alignof", "Offsetof", "Slice", "SliceData":
			w.escapes.expose(v.typ, reflected, pos)
			if sel, ok := ctx.node().(*ast.SelectorExpr); ok {
				w.escapes.expose(w.info.TypeOf(sel.X), reflected, pos)
			}
		}
	}
	// What is left compares: == and !=, the tag and cases of a switch, and the key of a map.
	v.shape.pinAll(&reason{why: "what holds it is compared", pos: pos})
	w.escapes.expose(v.typ, compared, pos)
	w.escapes.meetInterface(ctx, v.typ)
	return false
}

// record adds a use to the graph. Another view may have seen the same text with other slots.
func (w *walker) record(u *use) {
	key := w.file.prog.extent(u.node())
	old := w.uses[key]
	if old == nil {
		if u.from == nil && u.to == nil {
			return
		}
		w.uses[key] = u
		if u.from != nil {
			u.from.reads = append(u.from.reads, u)
		}
		if u.to != nil {
			u.to.stores = append(u.to.stores, u)
		}
		if w.isCanonical() {
			return
		}
		old = &use{site: u.site}
	}
	for _, pair := range [][2]*slot{{old.from, u.from}, {old.to, u.to}} {
		a, b := pair[0], pair[1]
		both := a != nil && b != nil
		if a == b || both && a.pin != nil && b.pin != nil {
			continue
		}
		if both && types.TypeString(a.typ, nil) == types.TypeString(b.typ, nil) {
			tie(a, b, key.pos)
			continue
		}
		why := &reason{why: "builds differ in what they make of it", pos: key.pos}
		a.pinOnly(why)
		b.pinOnly(why)
	}
}
