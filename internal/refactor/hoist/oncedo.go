package hoist

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// OnceDo puts a thunk in a package variable in the place of a local Once that has no other use:
//
//	var once sync.Once
//	var text string
//	once.Do(func() { text = render() })
//
// becomes text := bannerText(). The caller has shown that
// value has no effect, and always gives the same result.
func OnceDo(p *edit.Program, do, value *ast.CallExpr) (*edit.Change, error) {
	at, err := p.Locate(do)
	if err != nil {
		return nil, err
	}
	var once *types.Var
	if sel, ok := do.Fun.(*ast.SelectorExpr); ok && len(do.Args) == 1 {
		once = at.Find(sel.X).LocalVar()
	}
	stmt, _ := at.Statement()
	if once == nil || stmt != at.Parent() || !at.IsStatement() || at.IsDeferred() || len(at.AllUses(once)) > 1 {
		return nil, edit.StatementShape.Because("the Once is not a variable that serves this call alone")
	}
	onceSpec, ok := bareSpec(p, once)
	if !ok {
		return nil, edit.StatementShape.Because("%s is not declared by a var statement of its own", once.Name())
	}
	call := at.Find(value)
	part, err := newSharedPart(call, value)
	if err != nil {
		return nil, err
	}
	a, err := part.toPackage()
	if err != nil {
		return nil, err
	}
	ed, assign := p.NewEditor(), call.Parent().Node().(*ast.AssignStmt)
	ed.Claim(once.Pos())
	part.claim(ed)
	name := freshAt(ed, a, call, thunkNames(call, true))
	thunk, force := part.thunk(ed, a.scopePos(), name)

	specs, operator := declaredOnlyFor(stmt, call.Parent()), "="
	if len(specs) > 0 {
		operator = ":="
	}
	for _, spec := range specs {
		ed.Claim(spec.Pos())
	}
	comments := removeSpecs(ed, append(specs, onceSpec))
	declareAt(ed, a, comments[len(specs)], name, thunk)
	targets := edit.Between(assign.Pos(), assign.Lhs[len(assign.Lhs)-1].End())
	lines := slices.Concat(comments[:len(specs)], []string{
		at.CommentLines(edit.Between(do.Pos(), value.Pos()), targets),
		at.CommentLines(edit.Between(value.End(), do.End()), value),
	})
	ed.Replace(do, strings.Join(lines, "")+ed.Quote(targets)+" "+operator+" "+force)
	return ed.Finish("Keep the value in the package variable " + name)
}

// bareSpec returns the x T that declares v alone, with no value, in a var statement of a block.
func bareSpec(p *edit.Program, v *types.Var) (edit.Cursor, bool) {
	at := p.CursorAt(v.Pos()).Parent()
	spec, ok := at.Node().(*ast.ValueSpec)
	return at, ok && len(spec.Names) == 1 && len(spec.Values) == 0 && at.Parent().Parent().IsListed()
}

// declaredOnlyFor returns the declarations of the targets of an assignment,
// if a := in the place of stmt, which holds it, would do as well as those.
func declaredOnlyFor(stmt, assignment edit.Cursor) (specs []edit.Cursor) {
	assign := assignment.Node().(*ast.AssignStmt)
	for i, lhs := range assign.Lhs {
		if edit.IsBlank(lhs) {
			continue
		}
		v, t := stmt.Find(lhs).LocalVar(), stmt.Info.TypeOf(assign.Rhs[0])
		if results, ok := t.(*types.Tuple); ok {
			t = results.At(i).Type()
		}
		if v == nil || v.Parent() != stmt.ScopeAround() || !types.Identical(v.Type(), t) || stmt.DeclHasGoto() {
			return nil
		}
		spec, ok := bareSpec(stmt.Prog, v)
		if !ok || stmt.AllUses(v)[0].Node() != lhs || slices.Contains(specs, spec) {
			return nil
		}
		specs = append(specs, spec)
	}
	return specs
}

// removeSpecs deletes variables, and a var statement that is left with none. It returns the comments of each.
func removeSpecs(ed *edit.Editor, specs []edit.Cursor) []string {
	comments := make([]string, len(specs))
	var removed []edit.Cursor
	for i, spec := range specs {
		siblings := slices.Collect(spec.Parent().Children())
		gone := spec
		if edit.Every(siblings, func(s edit.Cursor) bool { return slices.Contains(specs, s) || !isSpec(s) }) {
			gone = spec.Parent().Parent()
		}
		if !slices.Contains(removed, gone) {
			removed = append(removed, gone)
			comments[i] = takeOut(ed, gone, edit.Span{})
		}
	}
	return comments
}

func isSpec(s edit.Cursor) bool {
	_, ok := s.Node().(*ast.ValueSpec)
	return ok
}
