// Package recovers finds the code whose panics some recover can be seen to catch.
//
// A package's summaries cannot know its callers in other packages. This looks at all
// that a driver has in view, by syntax: code is reached if guarded code mentions it, or calls
// an interface method that it may implement, or hands it to a library, or if it is handed to a guarding function.
// Every driver asks it, so none offers a fix that another would refuse for what both can see.
package recovers

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// Guarded is the code that runs below a recover.
type Guarded struct {
	// Declarations go by position, on which the variants of a package agree.
	decls   map[token.Pos]code       // of functions, and of variables that hold one
	methods map[string][]*types.Func // by name
	calls   map[token.Pos][]code     // by callee
	makers  map[string][]code        // the calls that return a named type, by its name
	inView  map[string]bool          // the paths of the packages
	reached map[ast.Node]Catch       // the defer statement above each
	lent    map[ast.Node]bool        // the calls whose operands a guarded library may call back
	runners map[token.Pos]bool       // functions that run their arguments below a recover
}

type code struct {
	inspector.Cursor
	info *types.Info
}

// Find returns the guarded code of packages that share their syntax.
func Find(pkgs []ir.Member) *Guarded {
	g := &Guarded{
		decls: map[token.Pos]code{}, methods: map[string][]*types.Func{}, calls: map[token.Pos][]code{},
		reached: map[ast.Node]Catch{}, runners: map[token.Pos]bool{},
		makers: map[string][]code{}, inView: map[string]bool{}, lent: map[ast.Node]bool{},
	}
	var defers []code
	for _, pkg := range pkgs {
		g.inView[pkg.Types.Path()] = true
		for cur := range inspector.New(pkg.Files).Root().Preorder() {
			g.index(code{cur, pkg.Info})
			if _, ok := cur.Node().(*ast.DeferStmt); ok {
				defers = append(defers, code{cur, pkg.Info})
			}
		}
	}
	for _, stmt := range defers {
		if g.recovers(stmt) {
			for fn := range stmt.Enclosing((*ast.FuncDecl)(nil), (*ast.FuncLit)(nil)) {
				g.reach(code{fn, stmt.info}, Catch{Defer: stmt.Node().Pos()})
				g.reachArguments(stmt, Catch{Defer: stmt.Node().Pos()})
				break
			}
		}
	}
	return g
}

// A Catch is a defer statement that recovers, and how many calls it is above some code.
type Catch struct {
	Defer token.Pos
	Depth int
}

// Above returns the nearest defer statement that may recover from a panic at pos, if there is one.
func (g *Guarded) Above(pos token.Pos) (nearest Catch, found bool) {
	for n, by := range g.reached {
		isNearer := !found || cmp.Or(cmp.Compare(by.Depth, nearest.Depth), cmp.Compare(by.Defer, nearest.Defer)) < 0
		if n.Pos() <= pos && pos < n.End() && isNearer {
			nearest, found = by, true
		}
	}
	return nearest, found
}

// Verdict judges losing the panic of code with the given flags. posn is that of the defer statement.
func (c Catch) Verdict(posn token.Position, flags effect.Flags) finding.Verdict {
	return safety.RecoveredPanic(c.Depth, flags, fmt.Sprintf("it may panic, and the defer at %s:%d recovers", filepath.Base(posn.Filename), posn.Line))
}

func (g *Guarded) index(c code) {
	switch n := c.Node().(type) {
	case *ast.FuncDecl:
		g.decls[n.Name.Pos()] = c
		if fn, ok := c.info.Defs[n.Name].(*types.Func); ok && n.Recv != nil {
			g.methods[fn.Name()] = append(g.methods[fn.Name()], fn)
		}
	case *ast.Ident:
		if v, ok := c.info.Defs[n].(*types.Var); ok && isFunc(v.Type()) {
			switch c.Parent().Node().(type) {
			case *ast.AssignStmt, *ast.ValueSpec:
				g.decls[n.Pos()] = code{c.Parent(), c.info}
			}
		}
	case *ast.CallExpr:
		if callee := typeutil.Callee(c.info, n); callee != nil {
			g.calls[callee.Pos()] = append(g.calls[callee.Pos()], c)
		}
		g.indexMaker(c, n)
	}
}

func isFunc(t types.Type) bool {
	_, ok := t.Underlying().(*types.Signature)
	return ok
}

// recovers reports whether a defer statement runs a function that calls recover.
func (g *Guarded) recovers(stmt code) bool {
	deferred := stmt
	if callee := typeutil.Callee(stmt.info, stmt.Node().(*ast.DeferStmt).Call); callee != nil {
		var ok bool
		if deferred, ok = g.decls[callee.Pos()]; !ok {
			return false
		}
	}
	for id := range deferred.Preorder((*ast.Ident)(nil)) {
		if deferred.info.Uses[id.Node().(*ast.Ident)] == types.Universe.Lookup("recover") {
			return true
		}
	}
	return false
}

// reach marks c, and the functions that it mentions, as guarded by a defer statement.
func (g *Guarded) reach(c code, by Catch) {
	if old, known := g.reached[c.Node()]; known && old.Depth <= by.Depth {
		return
	}
	g.reached[c.Node()] = by
	by.Depth = min(by.Depth+1, limits.CallsBelowRecover+1)
	c.Inspect([]ast.Node{(*ast.Ident)(nil), (*ast.CallExpr)(nil), (*ast.GoStmt)(nil)}, func(cur inspector.Cursor) bool {
		switch n := cur.Node().(type) {
		case *ast.GoStmt:
			return false // no recover reaches into another goroutine
		case *ast.CallExpr:
			g.reachCallbacks(code{cur, c.info}, by)
		case *ast.Ident:
			if obj := c.info.Uses[n]; obj != nil {
				g.reachObject(obj, by)
			}
		}
		return true
	})
}

func (g *Guarded) reachObject(obj types.Object, by Catch) {
	for _, pos := range g.targets(obj) {
		if decl, ok := g.decls[pos]; ok {
			g.reach(decl, by)
		}
	}
}

// targets returns the declaration of obj, or those of the methods that may implement it.
func (g *Guarded) targets(obj types.Object) []token.Pos {
	fn, ok := obj.(*types.Func)
	if !ok || fn.Signature().Recv() == nil || !types.IsInterface(fn.Signature().Recv().Type()) {
		return []token.Pos{obj.Pos()}
	}
	// Types differ between variants and between instances, so names must do.
	wanted := slices.Collect(fn.Signature().Recv().Type().Underlying().(*types.Interface).Methods())
	var list []token.Pos
	for _, method := range g.methods[fn.Name()] {
		lacks := func(m *types.Func) bool {
			found, _, _ := types.LookupFieldOrMethod(method.Signature().Recv().Type(), true, m.Pkg(), m.Name())
			return found == nil
		}
		if method.Signature().Params().Len() == fn.Signature().Params().Len() && !slices.ContainsFunc(wanted, lacks) {
			list = append(list, method.Pos())
		}
	}
	if len(list) > limits.RecoveredImplementations {
		return nil
	}
	return list
}

// reachArguments marks the functions that callers pass to the declaration that holds c.
func (g *Guarded) reachArguments(c code, by Catch) {
	for cur := range c.Enclosing((*ast.FuncDecl)(nil)) {
		runner := cur.Node().(*ast.FuncDecl).Name.Pos()
		if g.runners[runner] {
			return
		}
		g.runners[runner] = true
		for _, call := range g.calls[runner] {
			for _, arg := range call.Node().(*ast.CallExpr).Args {
				if t := call.info.TypeOf(arg); t == nil || !isFunc(t) {
					continue
				}
				g.reach(code{call.Child(arg), call.info}, by)
				if mentionsFuncParam(code{call.Child(arg), call.info}) {
					g.reachArguments(call, by)
				}
			}
		}
	}
}

func mentionsFuncParam(c code) bool {
	for id := range c.Preorder((*ast.Ident)(nil)) {
		if v, ok := c.info.Uses[id.Node().(*ast.Ident)].(*types.Var); ok && v.Kind() == types.ParamVar && isFunc(v.Type()) {
			return true
		}
	}
	return false
}
