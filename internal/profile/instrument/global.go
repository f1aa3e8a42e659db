package instrument

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"iter"
	"strings"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// An initializer gives one package-level variable its value, or several theirs.
type initializer struct {
	names []*ast.Ident
	typ   ast.Expr // or nil
	value ast.Expr
}

func initializers(decl ast.Decl) iter.Seq[initializer] {
	return func(yield func(initializer) bool) {
		gen, ok := decl.(*ast.GenDecl)
		if !ok || gen.Tok != token.VAR {
			return
		}
		for _, spec := range gen.Specs {
			spec := spec.(*ast.ValueSpec)
			for i, value := range spec.Values {
				names := spec.Names
				if len(spec.Values) > 1 {
					names = names[i : i+1]
				}
				if !yield(initializer{names, spec.Type, value}) {
					return
				}
			}
		}
	}
}

// resultTypes returns the result list of a function that could compute the
// initial values. It returns "" if there is no call to follow, or the types
// cannot be spelled in this file.
func (init initializer) resultTypes(f *File) string {
	if !f.hasCall(init.value) || size(init.value) > limits.NodesInProfiledInitializer {
		return ""
	}
	var list []string
	for _, name := range init.names {
		var spelled string
		if init.typ != nil {
			spelled = f.source(init.typ)
		} else if spelled = f.spell(f.Info.TypeOf(name)); spelled == "" {
			return ""
		}
		list = append(list, spelled)
	}
	return "(" + strings.Join(list, ", ") + ")"
}

// spell returns a type as it can be written at the top level of the file, or "".
func (f *File) spell(t types.Type) string {
	names := map[*types.Package]string{}
	for _, spec := range f.Syntax.Imports {
		if name := f.Info.PkgNameOf(spec); name != nil && name.Name() != "_" && name.Name() != "." {
			names[name.Imported()] = name.Name()
		}
	}
	if t == nil {
		return ""
	}
	spelled := types.TypeString(t, func(pkg *types.Package) string { return names[pkg] })
	tv, err := types.Eval(f.Fset, f.Pkg, f.Syntax.Name.Pos(), spelled)
	if err != nil || !tv.IsType() || !types.Identical(tv.Type, t) {
		return ""
	}
	return spelled
}

// initializer returns the code to put in place of an initializer's value.
//
//	var v = f()  =>  var v = func() T { e := c.Begin(1); t := f(); c.Initialize(v's address, c.End(e)); return t }()
func (em *emitter) initializer(init initializer) string {
	results := init.resultTypes(em.File)
	if results == "" {
		return em.unfollowed(init.value)
	}
	em.frame = &frame{}
	em.at = init.value.Pos()
	body := em.capture(func() {
		em.emit("%s := %s.Current(); _ = %[1]s", ctx, hookName)
		ops := em.values([]ast.Expr{init.value}, len(init.names), func(i int) bool { return init.names[i].Name != "_" })
		for i, name := range init.names {
			v := em.Info.Defs[name].(*types.Var)
			switch {
			case name.Name == "_" || em.program.isExposed(v):
				em.hand(&ops[i], deep)
			case ops[i].label != "":
				ops[i].then("%s.Initialize(%s{}, %s)", ctx, em.addressOf(v), ops[i].label)
			}
		}
		em.emit("return %s", em.evaluate(ops...))
	})
	return "func() " + results + " {\n" + body + "}()"
}

// addressOf declares a hook.Global for v, and returns its name.
func (em *emitter) addressOf(v *types.Var) string {
	name := prefix + "g_" + v.Name()
	fmt.Fprintf(&em.trailer, "type %s struct{}\nfunc (%[1]s) Address() interface{} { return &%s }\n", name, v.Name())
	return name
}

// unfollowed returns an expression as it is, but for its function literals and thunks.
func (em *emitter) unfollowed(e ast.Expr) string {
	var edits []edit
	ast.Inspect(e, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			edits = append(edits, edit{n.Pos(), n.End(), em.functionLiteral(n)})
			return false
		case *ast.CallExpr:
			if em.Info.Types[n].Value != nil {
				return false
			}
			if count := em.countThunk(n); count != nil {
				arg := n.Args[0]
				edits = append(edits, edit{arg.Pos(), arg.End(), count(em.unfollowed(arg)) + em.directive(arg.End())})
				return false
			}
		}
		return true
	})
	return em.splice(e.Pos(), e.End(), edits)
}
