package ir

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// Syntax returns the root of the package's syntax trees.
func (p *Package) Syntax() inspector.Cursor {
	if p.syntax == nil {
		p.syntax = inspector.New(p.Files)
	}
	return p.syntax.Root()
}

// Find returns the innermost node around a range, at a cost that does not grow with the package.
func (p *Package) Find(pos, end token.Pos) (inspector.Cursor, bool) {
	if p.decls == nil {
		for file := range p.Syntax().Children() {
			p.decls = slices.AppendSeq(p.decls, file.Children())
		}
		slices.SortFunc(p.decls, func(a, b inspector.Cursor) int { return cmp.Compare(a.Node().Pos(), b.Node().Pos()) })
	}
	after := sort.Search(len(p.decls), func(i int) bool { return p.decls[i].Node().Pos() > pos })
	if after > 0 && end <= p.decls[after-1].Node().End() {
		return p.decls[after-1].FindByPos(pos, end)
	}
	return p.Syntax().FindByPos(pos, end)
}

// CallSyntax returns the call expression of a call. It reports false for the
// calls that the compiler adds.
func (p *Package) CallSyntax(call *ssa.CallCommon) (inspector.Cursor, bool) {
	cur, ok := p.operatorAt(call.Pos())
	if ok {
		_, ok = cur.Node().(*ast.CallExpr)
	}
	return cur, ok
}

// BinaryExpr returns the syntax of an operation, or nil if the compiler added it.
func (p *Package) BinaryExpr(op *ssa.BinOp) *ast.BinaryExpr {
	cur, ok := p.operatorAt(op.Pos())
	if !ok {
		return nil
	}
	expr, _ := cur.Node().(*ast.BinaryExpr)
	return expr
}

// operatorAt finds a call or a binary expression by the position that SSA gives it.
func (p *Package) operatorAt(pos token.Pos) (inspector.Cursor, bool) {
	if p.operators == nil {
		p.operators = map[token.Pos]inspector.Cursor{}
		for cur := range p.Syntax().Preorder((*ast.CallExpr)(nil), (*ast.BinaryExpr)(nil)) {
			switch n := cur.Node().(type) {
			case *ast.CallExpr:
				p.operators[n.Lparen] = cur
			case *ast.BinaryExpr:
				p.operators[n.OpPos] = cur
			}
		}
	}
	cur, ok := p.operators[pos]
	return cur, ok
}

// NamedConst returns the constant that e names, perhaps converted, or nil.
func (p *Package) NamedConst(e ast.Expr) *types.Const {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		if c, ok := p.Info.Uses[e].(*types.Const); ok && c.Pkg() != nil {
			return c
		}
	case *ast.SelectorExpr:
		return p.NamedConst(e.Sel)
	case *ast.CallExpr:
		if len(e.Args) == 1 && p.Info.Types[e.Fun].IsType() {
			return p.NamedConst(e.Args[0])
		}
	}
	return nil
}

// CallExpr is like CallSyntax, for the node alone. It returns nil if there is none.
func (p *Package) CallExpr(call *ssa.CallCommon) *ast.CallExpr {
	if cur, ok := p.CallSyntax(call); ok {
		return cur.Node().(*ast.CallExpr)
	}
	return nil
}

// ArgExprs returns the syntax of a call's arguments, numbered as by [Args].
// Those from a variadic parameter's index on are its elements. It returns nil
// if the arguments are the results of another call.
func (p *Package) ArgExprs(call *ssa.CallCommon) []ast.Expr {
	expr := p.CallExpr(call)
	if expr == nil {
		return nil
	}
	if len(expr.Args) == 1 {
		if _, spread := p.Info.TypeOf(expr.Args[0]).(*types.Tuple); spread {
			return nil
		}
	}
	if sel, ok := ast.Unparen(expr.Fun).(*ast.SelectorExpr); ok {
		if selection := p.Info.Selections[sel]; selection != nil && selection.Kind() == types.MethodVal {
			return append([]ast.Expr{sel.X}, expr.Args...)
		}
	}
	return expr.Args
}

// FuncAt returns the innermost function in which n is evaluated, or nil.
func (p *Package) FuncAt(n ast.Node) *ssa.Function {
	if p.funcSyntax == nil {
		p.funcSyntax = map[ast.Node]*ssa.Function{}
		for _, fn := range p.Funcs {
			if syntax := fn.Syntax(); syntax != nil && (fn.Synthetic == "" || IsLoopBody(fn)) {
				p.funcSyntax[syntax] = fn
			}
		}
	}
	cur, ok := p.Find(n.Pos(), n.End())
	if !ok || p.SSA == nil {
		return nil
	}
	for outer := range cur.Enclosing((*ast.FuncDecl)(nil), (*ast.FuncLit)(nil), (*ast.RangeStmt)(nil)) {
		loop, isLoop := outer.Node().(*ast.RangeStmt)
		fn := p.funcSyntax[outer.Node()]
		if outer.Node() != n && (!isLoop || fn != nil && Within(n.Pos(), loop.Body)) {
			return fn
		}
	}
	for _, m := range p.members {
		if slices.ContainsFunc(m.Files, func(file *ast.File) bool { return Within(n.Pos(), file) }) {
			return p.SSA.Prog.Package(m.Types).Func("init")
		}
	}
	return nil
}

// Within reports whether pos lies in n.
func Within(pos token.Pos, n ast.Node) bool {
	if run, ok := n.(Run); ok {
		return slices.ContainsFunc(run, func(stmt ast.Stmt) bool { return Within(pos, stmt) })
	}
	return n.Pos() <= pos && pos < n.End()
}

// Pos returns a position for an instruction. One that the compiler added gets
// the position of a neighbour.
func (p *Package) Pos(instr ssa.Instruction) token.Pos {
	if pos := ownPos(instr); pos.IsValid() {
		return pos
	}
	instrs := instr.Block().Instrs
	at := p.Graph(instr.Parent()).Index(instr)
	if v, ok := instr.(ssa.Value); ok {
		for _, user := range Users(v) {
			if pos := ownPos(user); pos.IsValid() {
				return pos
			}
		}
	}
	for step := 1; step < len(instrs); step++ {
		for _, i := range [...]int{at - step, at + step} {
			if 0 <= i && i < len(instrs) && ownPos(instrs[i]).IsValid() {
				return ownPos(instrs[i])
			}
		}
	}
	return token.NoPos
}

func ownPos(instr ssa.Instruction) token.Pos {
	switch instr := instr.(type) {
	case *ssa.Phi: // its position is that of a variable's declaration
		return token.NoPos
	case *ssa.MakeClosure:
		if fn := instr.Fn.(*ssa.Function); fn.Parent() != nil {
			return fn.Pos()
		}
	case *ssa.UnOp:
		if addr, ok := instr.X.(*ssa.IndexAddr); ok && !instr.Pos().IsValid() {
			return ownPos(addr)
		}
	case *ssa.Next:
		return instr.Iter.Pos()
	}
	if isRangeElement(instr) {
		return token.NoPos
	}
	return instr.Pos()
}

// Where returns "file.go:line", which means the same on every machine.
func (p *Package) Where(pos token.Pos) string {
	posn := p.Fset.Position(pos)
	return fmt.Sprintf("%s:%d", filepath.Base(posn.Filename), posn.Line)
}

// InTest reports whether pos lies in a test file.
func (p *Package) InTest(pos token.Pos) bool {
	return strings.HasSuffix(p.Fset.PositionFor(pos, false).Filename, "_test.go")
}

// Describe returns a short form of an expression for a message, with the
// arguments of a long call left out.
func Describe(e ast.Expr) string {
	const maxLength = limits.QuotedExpressionLength
	text := types.ExprString(e)
	call, isCall := e.(*ast.CallExpr)
	if len(text) <= maxLength || !isCall {
		return text
	}
	name := types.ExprString(call.Fun)
	if sel, ok := call.Fun.(*ast.SelectorExpr); ok && len(name) > maxLength {
		name = sel.Sel.Name
	}
	if len(call.Args) == 0 {
		return name + "()"
	}
	return name + "(...)"
}
