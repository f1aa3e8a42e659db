package guard

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A Hook is a package variable that starts as an empty function. Functions cannot
// be compared, so a guard needs a flag that is set wherever the hook is:
//
//	var Debug = func(string) {}
//	var DebugEnabled bool
//
//	func Enable() {
//		Debug = print
//		DebugEnabled = true
//	}
type Hook struct {
	name   edit.Cursor
	stores []edit.Cursor // the statements that assign it
	// Flag, if not nil, is a variable that is false only while the hook is empty.
	Flag *types.Var
}

// ErrNoHook is the refusal for a variable that is not a [Hook].
var ErrNoHook = edit.StatementShape.Because("it does not start as an empty function")

type hooks map[token.Pos]func() (*Hook, error)

// HookOf returns the hook that a package variable is, if all that assigns it is in view.
func HookOf(p *edit.Program, v *types.Var) (*Hook, error) {
	name, err := declarationOf(p, v)
	if err != nil {
		return nil, err
	}
	known := edit.Cached(p, func(*edit.Program) hooks { return hooks{} })
	if known[name.Pos()] == nil {
		hook, err := newHook(name)
		known[name.Pos()] = func() (*Hook, error) { return hook, err }
	}
	return known[name.Pos()]()
}

func newHook(name edit.Cursor) (*Hook, error) {
	spec := name.Parent().Node().(*ast.ValueSpec)
	if len(spec.Values) != len(spec.Names) || !isEmptyFunc(name.File, spec.Values[name.Index()]) {
		return nil, ErrNoHook
	}
	stores, err := storesOf(name)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(stores, turnsOn) {
		return nil, edit.NoGain.Because("nothing in view sets %s, so a test would be of a constant", name.Text(name.Node()))
	}
	h := &Hook{name: name, stores: stores}
	for _, flag := range flagsBeside(stores[0]) {
		if name.Prog.InView(flag) && h.isFollowedBy(name.Prog.CursorAt(name.Prog.Canonical(flag.Pos()))) {
			h.Flag = flag
		}
	}
	return h, nil
}

// IsAPI reports whether other modules can assign the hook.
func (h *Hook) IsAPI() bool { return isAPI(h.name) }

// isEmptyFunc reports whether e is a function with no statement, the same in every build.
func isEmptyFunc(f *edit.File, e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.FuncLit:
		return len(e.Body.List) == 0
	case *ast.Ident:
		if fn, ok := f.Info.Uses[e].(*types.Func); ok && f.Prog.FileAt(fn.Pos()) != nil && f.Prog.FileAt(fn.Pos()).Name() == f.Name() {
			body := f.Prog.CursorAt(fn.Pos()).TopDecl().Node().(*ast.FuncDecl).Body
			return body != nil && len(body.List) == 0
		}
	}
	return false
}

// storesOf returns the statements that assign a package variable, once for each file.
func storesOf(name edit.Cursor) (stores []edit.Cursor, err error) {
	p, word := name.Prog, name.Text(name.Node())
	if file := p.UnseenSetter(name.View, word); file != "" {
		return nil, edit.PackageNotNamed.Because("%s may be set by %s, which is not among the files loaded", word, file)
	}
	for _, f := range p.Files() {
		if isLinked(f, word) {
			return nil, edit.UnseenFile.Because("//go:linkname refers to %s", word)
		}
		for use, id := range f.Root().Idents() {
			v, _ := f.Info.ObjectOf(id).(*types.Var)
			if id.Name != word || v == nil || edit.IsLocal(v) || v.IsField() || v.Pkg().Path() != name.PkgPath() {
				continue
			}
			if p.Canonical(v.Pos()) != name.Pos() {
				return nil, edit.UnseenFile.Because("another build declares %s otherwise", word)
			}
			if use.Edge() == edge.SelectorExpr_Sel {
				use = use.Parent()
			}
			switch how, stmt := use.Access(); {
			case how == edit.Reads:
			case !isPlainStore(stmt):
				return nil, edit.StatementShape.Because("%s may change at %s, where no flag can follow it", word, use.Where())
			case !slices.ContainsFunc(stores, func(s edit.Cursor) bool { return sameCode(s, stmt) }):
				stores = append(stores, stmt)
			}
		}
	}
	return stores, nil
}

func isLinked(f *edit.File, name string) bool {
	return slices.ContainsFunc(f.Syntax.Comments, func(group *ast.CommentGroup) bool {
		return slices.ContainsFunc(group.List, func(c *ast.Comment) bool {
			return strings.HasPrefix(c.Text, "//go:linkname ") && strings.Contains(c.Text, name)
		})
	})
}

func sameCode(a, b edit.Cursor) bool { return a.Prog.Canonical(a.Pos()) == b.Prog.Canonical(b.Pos()) }

// isPlainStore reports whether s is a statement x = y in a block.
func isPlainStore(s edit.Cursor) bool {
	assign, ok := s.Node().(*ast.AssignStmt)
	return ok && assign.Tok == token.ASSIGN && len(assign.Lhs) == 1 && s.IsListed()
}

func valueOf(store edit.Cursor) ast.Expr { return store.Node().(*ast.AssignStmt).Rhs[0] }

func turnsOn(store edit.Cursor) bool { return !isEmptyFunc(store.File, valueOf(store)) }

// storesBeside returns the plain stores next to a store of the hook, with nothing that could run between the two.
func storesBeside(store edit.Cursor) (list []edit.Cursor) {
	if prev, ok := store.Prev(); ok && isPlainStore(prev) && !edit.HasCalls(store.Info, valueOf(store)) {
		list = append(list, prev)
	}
	if next, ok := store.Next(); ok && isPlainStore(next) {
		list = append(list, next)
	}
	return list
}

// flagsBeside returns the boolean package variables that are assigned next to a store.
func flagsBeside(store edit.Cursor) (flags []*types.Var) {
	for _, other := range storesBeside(store) {
		target := other.Node().(*ast.AssignStmt).Lhs[0]
		if sel, ok := target.(*ast.SelectorExpr); ok {
			target = sel.Sel
		}
		id, _ := target.(*ast.Ident)
		if v, ok := other.Info.Uses[id].(*types.Var); ok && v.Kind() == types.PackageVar && v.Type() == types.Typ[types.Bool] {
			flags = append(flags, v)
		}
	}
	return flags
}

// isFollowedBy reports whether a flag is assigned just where the hook is, and says whether that is empty.
func (h *Hook) isFollowedBy(flag edit.Cursor) bool {
	settings, err := storesOf(flag)
	follows := func(setting, store edit.Cursor) bool {
		value := setting.Info.Types[valueOf(setting)].Value
		isIt := func(other edit.Cursor) bool { return sameCode(other, setting) }
		return value != nil && value.String() == fmt.Sprint(turnsOn(store)) && slices.ContainsFunc(storesBeside(store), isIt)
	}
	return err == nil && (h.IsAPI() || !isAPI(flag)) &&
		edit.Every(h.stores, func(store edit.Cursor) bool {
			return slices.ContainsFunc(settings, func(setting edit.Cursor) bool { return follows(setting, store) })
		}) &&
		edit.Every(settings, func(setting edit.Cursor) bool {
			return slices.ContainsFunc(h.stores, func(store edit.Cursor) bool { return follows(setting, store) })
		})
}

// AddFlag returns the test that declares a flag with one of the names, and reads it.
func (h *Hook) AddFlag(names []string) (Test, error) {
	name, err := nameBeside(h.name, names, false)
	if err != nil {
		return Test{}, err
	}
	flag := Member(h.name.View.Types, name, types.Typ[types.Bool])
	flag.newFor = h.name.Pos()
	return Test{Cond: flag, declare: func(ed *edit.Editor) {
		declareAfter(ed, h.name, name, fmt.Sprintf("// %s is false only while %s does nothing. Set the two together.\nvar %[1]s bool",
			name, h.name.Text(h.name.Node())))
		for _, store := range h.stores {
			there := printer{ed: ed, at: store, words: map[string]bool{}}
			setting := there.print(flag) + " = " + there.print(Literal(fmt.Sprint(turnsOn(store))))
			ed.Insert(store.EndOfLine(store.Node().End()), "\n"+setting)
		}
	}}, nil
}
