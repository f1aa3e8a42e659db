package slots

import (
	_ "embed"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// declaration handles the nodes that declare slots, or constrain types without copying a value.
func (w *walker) declaration(s edit.Cursor) {
	switch n := s.Node().(type) {
	case *ast.Field:
		w.field(s, n)
	case *ast.ValueSpec:
		w.valueSpec(s, n)
	case *ast.TypeSpec:
		if obj, ok := w.Info.Defs[n.Name].(*types.TypeName); ok {
			unify(w.namedShape(obj), w.writtenShape(n.Type), n.Pos())
			w.escapes.noteType(obj)
		}
	case *ast.FuncDecl:
		w.funcDecl(n)
	case *ast.StructType:
		if st, ok := s.Type().(*types.Struct); ok && !isDefinedType(s) {
			w.tieUnnamedStruct(st, n.Pos())
		}
	case *ast.InterfaceType:
		w.escapes.noteInterface(s)
	case *ast.MapType:
		w.escapes.expose(w.Info.TypeOf(n.Key), compared, n.Pos())
	case *ast.RangeStmt:
		w.rangeStmt(s, n)
	case *ast.TypeAssertExpr:
		if n.Type != nil {
			w.escapes.assert(w.Info.TypeOf(n.X), w.Info.TypeOf(n.Type), n.Pos())
		}
	case *ast.TypeSwitchStmt:
		w.typeSwitch(n)
	case *ast.Ident:
		if inst, ok := w.Info.Instances[n]; ok {
			w.escapes.instantiate(w.Info.Uses[n], inst.TypeArgs, n.Pos())
		}
	}
}

// writtenShape returns the shape of a type expression, whose slots know their part of its text.
func (w *walker) writtenShape(e ast.Expr) *shape {
	key := w.File.Prog.Extent(e)
	sh, ok := w.written[key]
	if !ok {
		sh = w.shapeOf(w.Info.TypeOf(e))
		w.written[key] = sh
		w.attach(sh, e)
	} else if _, isNamed := w.Info.TypeOf(e).(*types.Named); isNamed {
		unify(sh, w.shapeOf(w.Info.TypeOf(e)), e.Pos()) // another build may mean another type
	}
	return sh
}

func (w *walker) attach(sh *shape, e ast.Expr) {
	// A name has no parts, and the fields of a function type are declarations of their own.
	var parts []ast.Expr
	switch e := ast.Unparen(e).(type) {
	case *ast.StarExpr:
		w.attach(sh, e.X)
	case *ast.ArrayType:
		parts = []ast.Expr{e.Elt}
	case *ast.Ellipsis:
		parts = []ast.Expr{e.Elt}
	case *ast.MapType:
		parts = []ast.Expr{e.Value}
	case *ast.ChanType:
		parts = []ast.Expr{e.Value}
	case *ast.IndexExpr:
		if isIterator(w.Info.TypeOf(e)) {
			sh, parts = sh.at(0).shape, []ast.Expr{e.Index}
		}
	case *ast.IndexListExpr:
		if isIterator(w.Info.TypeOf(e)) {
			sh, parts = sh.at(0).shape, e.Indices
		}
	}
	for i, part := range parts {
		s := sh.at(i)
		s.TypeExpr, s.Pos = part, part.Pos()
		w.freeze(s)
		w.attach(s.shape, part)
	}
}

// declare notes that decl gives v the type typeExpr, which is nil if it is inferred.
func (w *walker) declare(decl edit.Cursor, v *types.Var, typeExpr ast.Expr) *Slot {
	s := w.SlotOf(v)
	if s.Decl.File == nil {
		s.Decl, s.TypeExpr = decl, typeExpr
	}
	if typeExpr != nil {
		unify(s.shape, w.writtenShape(typeExpr), typeExpr.Pos())
	}
	w.freeze(s)
	return s
}

func (w *walker) field(s edit.Cursor, field *ast.Field) {
	list := s.Parent()
	switch list.Edge() {
	case edge.InterfaceType_Methods, edge.FuncType_TypeParams, edge.TypeSpec_TypeParams:
		return
	}
	var why string
	switch _, isEllipsis := field.Type.(*ast.Ellipsis); {
	case list.Edge() == edge.FuncDecl_Recv:
		why = "it is a receiver"
	case isEllipsis:
		why = "it is variadic"
	case list.Edge() != edge.StructType_Fields:
	case field.Tag != nil:
		why = "it has a tag, so something reflects on it"
	}
	for _, v := range w.fieldVars(s, field) {
		slot := w.declare(s, v, field.Type)
		switch {
		case v.Embedded():
			slot.pinOnly(&pin{why: "it is embedded", pos: field.Pos()})
		case v.IsField() && v.Exported() && !isDefinedType(list.Parent()):
			slot.pinAll(&pin{why: "other packages may write the same struct type", pos: field.Pos()})
		case why != "" && v.IsField():
			slot.pinAll(&pin{why: why, pos: field.Pos()})
		case why != "":
			slot.pinOnly(&pin{why: why, pos: field.Pos()})
		}
	}
}

// tieUnnamedStruct ties the fields of a struct type to those of any other that may be the same type.
func (w *walker) tieUnnamedStruct(st *types.Struct, pos token.Pos) {
	var key strings.Builder
	for field := range st.Fields() {
		key.WriteString(field.Id() + " ")
	}
	first, ok := w.unnamed[key.String()]
	if !ok {
		w.unnamed[key.String()] = st
		return
	}
	for i := range st.NumFields() {
		tie(w.SlotOf(first.Field(i)), w.SlotOf(st.Field(i)), pos)
	}
}

// isDefinedType reports whether s is the T of a declaration "type Name T".
func isDefinedType(s edit.Cursor) bool {
	spec, ok := s.OutsideParens().Parent().Node().(*ast.TypeSpec)
	return ok && !spec.Assign.IsValid()
}

// fieldVars returns the variables that a field of a struct or signature declares.
func (w *walker) fieldVars(s edit.Cursor, field *ast.Field) []*types.Var {
	var vars []*types.Var
	add := func(obj types.Object) {
		if v, ok := obj.(*types.Var); ok {
			vars = append(vars, v)
		}
	}
	for _, name := range field.Names {
		add(w.Info.Defs[name])
	}
	if len(field.Names) == 0 {
		add(w.Info.Implicits[field])
		for _, id := range s.Idents() {
			if v, ok := w.Info.Defs[id].(*types.Var); ok && v.Embedded() && len(vars) == 0 {
				add(v)
			}
		}
	}
	return vars
}

func (w *walker) valueSpec(s edit.Cursor, spec *ast.ValueSpec) {
	for _, name := range spec.Names {
		if v, ok := w.Info.Defs[name].(*types.Var); ok {
			slot := w.declare(s, v, spec.Type)
			if spec.Type != nil && len(spec.Names) > 1 && len(spec.Values) > 0 {
				slot.pinOnly(&pin{why: "it shares its declaration with other variables", pos: spec.Pos()})
			}
			if edit.IsBlank(name) || hasDirective(s, "//go:embed") {
				slot.pinOnly(&pin{why: "the compiler relies on it", pos: spec.Pos()})
			}
		}
	}
}

// hasDirective reports whether the comment above the *ast.ValueSpec at s has a line with the prefix.
func hasDirective(s edit.Cursor, prefix string) bool {
	matches := func(c *ast.Comment) bool { return strings.HasPrefix(c.Text, prefix) }
	has := func(doc *ast.CommentGroup) bool { return doc != nil && slices.ContainsFunc(doc.List, matches) }
	return has(s.Node().(*ast.ValueSpec).Doc) || has(s.Parent().Node().(*ast.GenDecl).Doc)
}

func (w *walker) funcDecl(decl *ast.FuncDecl) {
	fn, ok := w.Info.Defs[decl.Name].(*types.Func)
	if !ok {
		return
	}
	if decl.Recv != nil {
		w.escapes.noteMethod(fn)
	}
	if decl.Body == nil {
		w.pinObject(fn, &pin{why: fn.Name() + " is not written in Go", pos: decl.Pos()}, reflected)
	}
	for _, prefix := range []string{"Test", "Benchmark", "Fuzz"} {
		if w.IsTest() && decl.Recv == nil && strings.HasPrefix(fn.Name(), prefix) {
			w.funcShape(fn).pinAll(&pin{why: "go test calls " + fn.Name()})
		}
	}
}

func (w *walker) rangeStmt(s edit.Cursor, loop *ast.RangeStmt) {
	x := w.denotes(loop.X)
	var key, value endpoint
	switch t := x.typ.Underlying().(type) {
	case *types.Chan:
		key = x.element()
	case *types.Map:
		key.typ, value = t.Key(), x.element()
	case *types.Slice, *types.Array, *types.Pointer:
		value = x.element()
	case *types.Signature:
		yield, params := x.shape.at(0), t.Params().At(0).Type().Underlying().(*types.Signature).Params()
		why := &pin{why: "a loop ranges over the function", pos: loop.Pos()}
		yield.pinOnly(why)
		yield.shape.at(params.Len()).pinOnly(why)
		if last := params.Len() - 1; last >= 0 {
			key = endpointOf(yield.shape.at(0), params.At(0).Type())
			value = endpointOf(yield.shape.at(last), params.At(last).Type())
		}
	}
	for i, e := range []ast.Expr{loop.Key, loop.Value} {
		if from := []endpoint{key, value}[i]; e != nil && !edit.IsBlank(e) {
			w.assign(s, from, w.denotes(e))
			w.bind(s, from, w.denotes(e))
		}
	}
}

func (w *walker) typeSwitch(n *ast.TypeSwitchStmt) {
	var assertion ast.Expr
	switch stmt := n.Assign.(type) {
	case *ast.ExprStmt:
		assertion = stmt.X
	case *ast.AssignStmt:
		assertion = stmt.Rhs[0]
		// The variables of all the clauses are declared here, each with its own type.
		pos := w.File.Prog.Canonical(stmt.Pos())
		why := &pin{why: "a type switch declares it", pos: pos}
		w.vars[pos] = &Slot{name: stmt.Lhs[0].(*ast.Ident).Name, Pos: pos, pin: why}
	}
	operand := w.Info.TypeOf(ast.Unparen(assertion).(*ast.TypeAssertExpr).X)
	for _, clause := range n.Body.List {
		for _, e := range clause.(*ast.CaseClause).List {
			w.escapes.assert(operand, w.Info.TypeOf(e), e.Pos())
		}
	}
}
