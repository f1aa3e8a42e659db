// Package ir presents one package as SSA, with its loops, its variables and the
// way back to its syntax.
package ir

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"maps"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/limits"
)

// A Package is the SSA form of one package. It computes most of what it knows
// on demand, and is not safe for concurrent use.
type Package struct {
	Fset  *token.FileSet
	Files []*ast.File
	Types *types.Package
	Info  *types.Info
	SSA   *ssa.Package

	// Funcs lists all functions with a body: declared ones, literals, the
	// package initializer, and the wrappers of method values.
	Funcs []*ssa.Function
	// Notices tells which functions could not be analyzed.
	Notices []Notice

	members    map[string]Member
	importable bool // some member is
	skipped    map[*ssa.Function]bool
	closures   map[*ssa.Function]*ssa.MakeClosure
	unseen     unseenFiles
	syntax     *inspector.Inspector
	graphs     map[*ssa.Function]*Graph
	cells      map[ssa.Value]*Cell

	conditions map[*token.File][]string // see conditionsAt
	mentions   *mentions
	operators  map[token.Pos]inspector.Cursor
	decls      []inspector.Cursor // by position
	funcSyntax map[ast.Node]*ssa.Function
}

// A Notice reports a part of the package that was left out.
type Notice struct {
	Pos     token.Pos
	Message string
}

// A Member is one of the type-checked packages that a Package is made of.
type Member struct {
	Files []*ast.File
	Types *types.Package
	Info  *types.Info
	// Importable means that code which is not in view may import it.
	Importable bool
}

// Build makes the SSA form of the package of a pass.
func Build(pass *analysis.Pass) *Package {
	only := Member{pass.Files, pass.Pkg, pass.TypesInfo, pass.Pkg.Name() != "main"}
	return Join(pass.Fset, []Member{only}, unseenBy(pass))
}

// Join makes one Package of several, so that values can be followed between
// them. unseen names their files that are left out. Types and SSA are the first member's.
func Join(fset *token.FileSet, members []Member, unseen []string) (p *Package) {
	p = &Package{
		Fset: fset, Types: members[0].Types, Info: joinInfo(members),
		members:  map[string]Member{},
		skipped:  map[*ssa.Function]bool{},
		closures: map[*ssa.Function]*ssa.MakeClosure{},
		unseen:   unseenFiles{paths: unseen},
		graphs:   map[*ssa.Function]*Graph{},
		cells:    map[ssa.Value]*Cell{},
	}
	defer func() {
		if cause := recover(); cause != nil {
			p.Funcs, p.SSA = nil, nil
			p.Notices = append(p.Notices, Notice{members[0].Files[0].Package,
				fmt.Sprintf("skipped package %s after an internal fault: %v", p.Types.Path(), cause)})
		}
	}()
	prog := ssa.NewProgram(fset, ssa.BareInits)
	for _, m := range members {
		p.members[m.Types.Path()] = m
		p.Files = append(p.Files, m.Files...)
		p.importable = p.importable || m.Importable
		prog.CreatePackage(m.Types, m.Files, m.Info, false)
	}
	for _, m := range members {
		for _, imported := range m.Types.Imports() {
			if prog.Package(imported) == nil {
				prog.CreatePackage(imported, nil, nil, true)
			}
		}
	}
	p.SSA = prog.Package(p.Types)
	for _, m := range members {
		prog.Package(m.Types).Build()
	}
	p.collect(members)
	return p
}

func joinInfo(members []Member) *types.Info {
	if len(members) == 1 {
		return members[0].Info
	}
	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Selections: map[*ast.SelectorExpr]*types.Selection{},
		Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
	}
	for _, m := range members {
		maps.Copy(info.Types, m.Info.Types)
		maps.Copy(info.Selections, m.Info.Selections)
		maps.Copy(info.Defs, m.Info.Defs)
		maps.Copy(info.Uses, m.Info.Uses)
	}
	return info
}

func (p *Package) collect(members []Member) {
	seen := map[*ssa.Function]bool{}
	add := func(fn *ssa.Function) {
		if fn != nil && len(fn.Blocks) > 0 && !seen[fn] {
			seen[fn] = true
			p.Funcs = append(p.Funcs, fn)
		}
	}
	for _, m := range members {
		add(p.SSA.Prog.Package(m.Types).Func("init"))
	}
	for _, file := range p.Files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				add(p.SSA.Prog.FuncValue(p.Info.Defs[decl.Name].(*types.Func)))
			}
		}
	}
	var operands []*ssa.Value
	for i := 0; i < len(p.Funcs); i++ {
		fn, size := p.Funcs[i], 0
		for instr := range Instructions(fn) {
			size++
			if closure, ok := instr.(*ssa.MakeClosure); ok {
				p.closures[closure.Fn.(*ssa.Function)] = closure
			}
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				if mentioned, ok := (*operand).(*ssa.Function); ok {
					add(Origin(mentioned))
				}
			}
		}
		if size > limits.FunctionInstructions || len(fn.Blocks) > limits.FunctionBlocks {
			p.skip(fn, fmt.Sprintf("it has more than %d blocks or %d instructions", limits.FunctionBlocks, limits.FunctionInstructions))
		}
	}
}

func (p *Package) skip(fn *ssa.Function, reason string) {
	// A large initializer is a table of data, in which nothing is missed.
	if !p.skipped[fn] && !p.IsInitializer(fn) {
		p.Notices = append(p.Notices, Notice{fn.Pos(), fmt.Sprintf("skipped %s: %s", FuncName(fn), reason)})
	}
	p.skipped[fn] = true
}

// Skipped reports whether fn is too large to analyze, or has met an internal fault.
func (p *Package) Skipped(fn *ssa.Function) bool { return p.skipped[fn] }

// Fault skips fn, after a panic in an analysis of it.
func (p *Package) Fault(fn *ssa.Function, cause any) {
	p.skip(fn, fmt.Sprintf("internal fault: %v", cause))
}

// Try runs an analysis of fn, unless fn is skipped. A panic in it becomes a notice.
func (p *Package) Try(fn *ssa.Function, analyze func()) {
	if p.skipped[fn] {
		return
	}
	defer func() {
		if cause := recover(); cause != nil {
			p.Fault(fn, cause)
		}
	}()
	analyze()
}

// IsInitializer reports whether fn initializes the package's variables.
func (p *Package) IsInitializer(fn *ssa.Function) bool { return fn.Synthetic == "package initializer" }

// IsMain reports whether no other package can import this one.
func (p *Package) IsMain() bool { return p.Types.Name() == "main" }

// Open reports whether code that is not in view may name obj.
func (p *Package) Open(obj types.Object) bool {
	if !p.Holds(obj.Pkg()) || p.Unseen(obj.Name()) {
		return true
	}
	if obj.Parent() == nil { // a field or a method, which any member's API may lead to
		return obj.Exported() && p.importable
	}
	return obj.Exported() && p.members[obj.Pkg().Path()].Importable
}

// Holds reports whether the source of pkg is in view. pkg may be nil.
func (p *Package) Holds(pkg *types.Package) bool { return pkg != nil && p.Member(pkg.Path()) == pkg }

// Member returns the package in view that has the given path, or nil.
func (p *Package) Member(path string) *types.Package { return p.members[path].Types }

// Closed reports whether all the code that can call into the package is in view.
func (p *Package) Closed() bool { return !p.importable }

// Closure returns the instruction that makes a function literal into a value,
// or nil if it captures nothing.
func (p *Package) Closure(fn *ssa.Function) *ssa.MakeClosure {
	if fn.Parent() == nil {
		return nil
	}
	return p.closures[fn]
}

// Origin returns the generic function of which fn is an instance, or else fn.
func Origin(fn *ssa.Function) *ssa.Function {
	if origin := fn.Origin(); origin != nil {
		return origin
	}
	return fn
}

// IsLoopBody reports whether fn is the body of a range-over-func loop.
func IsLoopBody(fn *ssa.Function) bool {
	_, ok := fn.Syntax().(*ast.RangeStmt)
	return ok
}

// FuncName names a function for a message.
func FuncName(fn *ssa.Function) string {
	if parent := fn.Parent(); parent != nil {
		for parent.Parent() != nil {
			parent = parent.Parent()
		}
		return "a function literal in " + parent.Name()
	}
	if obj := fn.Object(); obj != nil {
		return obj.Name()
	}
	return fn.Name()
}

// Instructions yields the instructions of fn, block by block.
func Instructions(fn *ssa.Function) iter.Seq[ssa.Instruction] {
	return func(yield func(ssa.Instruction) bool) {
		for _, block := range fn.Blocks {
			for _, instr := range block.Instrs {
				if !yield(instr) {
					return
				}
			}
		}
	}
}

// Calls yields the plain calls of fn, without those of go and defer statements.
func Calls(fn *ssa.Function) iter.Seq[*ssa.Call] {
	return func(yield func(*ssa.Call) bool) {
		for instr := range Instructions(fn) {
			if call, ok := instr.(*ssa.Call); ok && !yield(call) {
				return
			}
		}
	}
}

// Users returns the instructions that have v as an operand.
func Users(v ssa.Value) []ssa.Instruction {
	if users := v.Referrers(); users != nil {
		return *users
	}
	return nil
}

// Last returns the instruction that ends a block.
func Last(b *ssa.BasicBlock) ssa.Instruction { return b.Instrs[len(b.Instrs)-1] }

// Members returns the packages in view, in order of their paths.
func (p *Package) Members() (members []*types.Package) {
	for _, path := range slices.Sorted(maps.Keys(p.members)) {
		members = append(members, p.members[path].Types)
	}
	return members
}

// MayReflect reports whether the package imports one that may set any exported field of a value that it is given.
func (p *Package) MayReflect() bool {
	return slices.ContainsFunc(p.Members(), func(member *types.Package) bool {
		return slices.ContainsFunc(member.Imports(), func(imported *types.Package) bool {
			path := imported.Path()
			isThirdParty := !p.Holds(imported) && !stdlib.IsStd(path) && path != thunkapi.LazyPath
			return path == "reflect" || strings.HasPrefix(path, "encoding/") || isThirdParty
		})
	})
}

// IsJoined reports whether the package is made of several.
func (p *Package) IsJoined() bool { return len(p.members) > 1 }
