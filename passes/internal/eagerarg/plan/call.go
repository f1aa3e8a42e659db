package plan

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/edge"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/guard"
	"github.com/lazyvet/lazyvet/internal/summary/cond"
	"github.com/lazyvet/lazyvet/internal/summary/demand"
)

// A callSite is a call as it stands in the source.
type callSite struct {
	call *ssa.Call
	expr *ast.CallExpr
	// operands are the receiver or function value, if there is one, and the arguments.
	operands []guard.Operand
	// args has, for each parameter of the callee, an expression over values.
	args   []cond.Expr
	values []term
	// bound is, for a call of a method value, the call that it makes.
	bound *ssa.CallCommon

	waste Waste
	need  demand.Need
}

func (s *callSite) name() string {
	if sel, ok := ast.Unparen(s.expr.Fun).(*ast.SelectorExpr); ok {
		return sel.Sel.Name
	}
	return ir.Describe(s.expr.Fun)
}

func (p *Planner) siteOf(w Waste) (*callSite, error) {
	s, err := p.newCallSite(w.Call)
	if err != nil {
		return nil, err
	}
	s.waste = w
	if s.bound != nil {
		s.need = p.Demand.NeedIn(s.bound, w.Param+1)
	} else {
		s.need = p.Demand.NeedIn(w.Call.Common(), w.Param)
		p.borrowGuard(s)
	}
	return s, nil
}

// borrowGuard takes the guard of a logger's message for its fields, if the call does nothing at all without that.
func (p *Planner) borrowGuard(s *callSite) {
	if s.need.Guard != nil || s.call.Call.Signature().Results().Len() > 0 {
		return
	}
	for i := range ir.Args(s.call.Common()) {
		if other := p.Demand.NeedIn(s.call.Common(), i); other.Inert && other.Reason.IsLevelOrSwitch() {
			s.need.Guard, s.need.Trust, s.need.Inert = other.Guard, other.Trust, true
			return
		}
	}
}

func (p *Planner) newCallSite(call *ssa.Call) (*callSite, error) {
	s := &callSite{call: call, expr: p.IR.CallExpr(call.Common())}
	if s.expr == nil || p.IR.ArgExprs(call.Common()) == nil {
		return nil, refactor.NoRewrite.Because("its arguments are the results of another call")
	}
	fun := ast.Unparen(s.expr.Fun)
	sel, _ := fun.(*ast.SelectorExpr)
	switch selection := p.IR.Info.Selections[sel]; {
	case selection != nil && selection.Kind() == types.MethodVal:
		s.operands = append(s.operands, guard.Operand{Expr: sel.X, Name: nameFor(selection.Recv())})
		s.addReceiver(term{Code: guard.Source(sel.X, p.IR.Info.TypeOf(sel.X))}, selection)
	case selection != nil && selection.Kind() == types.MethodExpr:
		if len(selection.Index()) > 1 || types.IsInterface(selection.Recv()) {
			return nil, refactor.NoRewrite.Because("it is called through a method expression")
		}
	case ir.IsDynamic(call.Common()):
		s.operands = append(s.operands, guard.Operand{Expr: fun, Name: "f"})
		p.addBoundReceiver(s, fun)
	}
	sig, ok := p.IR.Info.TypeOf(s.expr.Fun).Underlying().(*types.Signature)
	if !ok {
		return nil, refactor.NoRewrite.Because("the type of the callee is a type parameter")
	}
	p.addArguments(s, sig)
	return s, nil
}

// addReceiver spells out the embedded fields by which a method is promoted.
func (s *callSite) addReceiver(x term, selection *types.Selection) {
	recv, t := cond.Param(0), selection.Recv()
	for _, i := range selection.Index()[:len(selection.Index())-1] {
		field := ir.Underlying(ir.Deref(t)).(*types.Struct).Field(i)
		recv, t = cond.Expr{Op: cond.Select, Name: field.Name(), Pkg: field.Pkg().Path(), Args: []cond.Expr{recv}}, field.Type()
	}
	s.args, s.values = append(s.args, recv), append(s.values, x)
}

func (p *Planner) addArguments(s *callSite, sig *types.Signature) {
	for i, arg := range s.expr.Args {
		last := sig.Params().Len() - 1
		param := sig.Params().At(min(i, last))
		if sig.Variadic() && i >= last && !s.expr.Ellipsis.IsValid() {
			s.operands = append(s.operands, guard.Operand{Expr: arg})
			continue
		}
		s.operands = append(s.operands, guard.Operand{Expr: arg, Name: param.Name()})
		tv := p.IR.Info.Types[arg]
		value := term{Code: guard.Source(arg, tv.Type), param: param.Type(), constant: tv.Value != nil}
		value.loose = !tv.IsNil() && !edit.HasOwnType(p.IR.Info, arg, types.Default(tv.Type))
		e := cond.Param(len(s.values))
		if tv.Value != nil && ir.IsBasic(param.Type(), types.IsInteger|types.IsString) {
			e = cond.ConstOperand(tv.Value.ExactString(), len(s.values))
		}
		s.args, s.values = append(s.args, e), append(s.values, value)
	}
	if sig.Variadic() && !s.expr.Ellipsis.IsValid() {
		s.args, s.values = append(s.args, cond.Expr{}), append(s.values, term{})
	}
}

// addBoundReceiver recognizes a variable that only ever holds x.M, for an x that stays the same.
func (p *Planner) addBoundReceiver(s *callSite, fun ast.Expr) {
	targets := p.CallGraph.Targets(s.call.Common())
	sel, _ := p.onlyValue(fun).(*ast.SelectorExpr)
	selection := p.IR.Info.Selections[sel]
	hasOneBody := !targets.Unknown && len(targets.Callees) == 1 && targets.Callees[0].Func != nil
	if selection == nil || selection.Kind() != types.MethodVal || !hasOneBody {
		return
	}
	x := p.variable(sel.X)
	recv := selection.Obj().(*types.Func).Signature().Recv().Type()
	isShared := types.IsInterface(recv) || ir.Deref(recv) != recv // and not copied when it is bound
	if x == nil || !isShared || len(selection.Index()) > 1 || !p.isFixed(x) {
		return
	}
	code := guard.Member(x.Pkg(), x.Name(), x.Type())
	if x.Parent() != x.Pkg().Scope() {
		if code = guard.Local(x); p.lookup(x.Name(), s.expr.Pos()) != x {
			return
		}
	}
	for call := range ir.Calls(targets.Callees[0].Func) {
		s.bound = call.Common()
	}
	if s.bound != nil {
		s.addReceiver(term{Code: code}, selection)
	}
}

// named returns what an identifier, perhaps qualified, refers to, or nil.
func (p *Planner) named(e ast.Expr) types.Object {
	if sel, ok := ast.Unparen(e).(*ast.SelectorExpr); ok {
		e = sel.Sel
	}
	id, _ := ast.Unparen(e).(*ast.Ident)
	return p.IR.Info.Uses[id]
}

func (p *Planner) variable(e ast.Expr) *types.Var {
	id, _ := ast.Unparen(e).(*ast.Ident)
	v, _ := p.IR.Info.Uses[id].(*types.Var)
	return v
}

// onlyValue returns the expression that declares the variable e, if that is never set again.
func (p *Planner) onlyValue(e ast.Expr) ast.Expr {
	v := p.variable(e)
	if v == nil || !p.isFixed(v) {
		return nil
	}
	def, ok := p.IR.Find(v.Pos(), v.Pos()+token.Pos(len(v.Name())))
	if !ok {
		return nil
	}
	var values []ast.Expr
	switch parent := def.Parent().Node().(type) {
	case *ast.AssignStmt:
		values = parent.Rhs
	case *ast.ValueSpec:
		values = parent.Values
	}
	if _, i := def.ParentEdge(); i < len(values) {
		return ast.Unparen(values[i])
	}
	return nil
}

// isFixed reports whether v is never assigned as a whole, once it is declared.
func (p *Planner) isFixed(v *types.Var) bool {
	othersMaySet := v.Parent() == v.Pkg().Scope() && p.IR.Open(v)
	if othersMaySet || v.Kind() == types.ResultVar {
		return false
	}
	for cur := range p.IR.Syntax().Preorder((*ast.Ident)(nil)) {
		if p.IR.Info.Uses[cur.Node().(*ast.Ident)] == v {
			switch cur.ParentEdgeKind() {
			case edge.AssignStmt_Lhs, edge.UnaryExpr_X, edge.ParenExpr_X, edge.RangeStmt_Key, edge.RangeStmt_Value:
				return false
			}
		}
	}
	return true
}

// lookup returns what a name means at pos.
func (p *Planner) lookup(name string, pos token.Pos) types.Object {
	i := slices.IndexFunc(p.IR.Files, func(f *ast.File) bool { return f.FileStart <= pos && pos < f.FileEnd })
	_, obj := p.IR.Info.Scopes[p.IR.Files[i]].Innermost(pos).LookupParent(name, pos)
	return obj
}

// argument returns the operand in which the wasted value arrives, or nil.
func (p *Planner) argument(s *callSite) ast.Expr {
	syntax := p.IR.ArgExprs(s.call.Common())
	if s.waste.Param >= len(syntax) {
		return nil
	}
	candidates := syntax[s.waste.Param : s.waste.Param+1]
	if s.isVariadic() {
		candidates = syntax[s.waste.Param:]
	}
	if i := slices.IndexFunc(candidates, func(arg ast.Expr) bool { return ir.Within(s.waste.Work.Pos(), arg) }); i >= 0 {
		return candidates[i]
	}
	if ir.Within(s.waste.Work.Pos(), s.expr) {
		return nil
	}
	// It comes by way of a local.
	if i := slices.IndexFunc(candidates, func(arg ast.Expr) bool {
		value := p.onlyValue(arg)
		return len(candidates) == 1 || value != nil && ir.Within(s.waste.Work.Pos(), value)
	}); i >= 0 {
		return candidates[i]
	}
	return nil
}

// isVariadic reports whether the wasted value is among the elements of a variadic parameter.
func (s *callSite) isVariadic() bool {
	return s.call.Call.Signature().Variadic() && s.waste.Param == len(ir.Args(s.call.Common()))-1 && !s.expr.Ellipsis.IsValid()
}

// nameFor returns the usual name of a variable of type t: logger, span, or v for a Verbose.
func nameFor(t types.Type) string {
	named, ok := types.Unalias(ir.Deref(t)).(*types.Named)
	if !ok {
		return ""
	}
	words := names.Words(named.Obj().Name())
	if len(words) > 0 && (words[len(words)-1] == "logger" || words[len(words)-1] == "span") {
		return words[len(words)-1]
	}
	return initials(t)
}

// initials returns ce for a CheckedEntry.
func initials(t types.Type) string {
	named, ok := types.Unalias(ir.Deref(t)).(*types.Named)
	if !ok {
		return ""
	}
	var name []rune
	for _, word := range names.Words(named.Obj().Name()) {
		name = append(name, []rune(word)[0])
	}
	return string(name)
}
