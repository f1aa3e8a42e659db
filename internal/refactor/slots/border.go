package slots

import (
	"go/token"
	"go/types"
	"path/filepath"
	"strings"

	"github.com/lazyvet/lazyvet/internal/knowledge/names"
	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// pinBorders pins what code out of sight can refer to.
func (g *Graph) pinBorders() {
	unseen := g.unseenNames()
	for _, f := range g.Prog.Files() {
		g.pinLinked(f)
	}
	for _, f := range g.Prog.Files() {
		exported, how := g.exportBorder(f)
		for _, obj := range visibleDecls(f) {
			if why := unseen[types.Id(obj.Pkg(), obj.Name())]; why != nil {
				g.pinObject(obj, why, reflected)
			} else if exported != nil && obj.Exported() {
				g.pinObject(obj, &pin{why: obj.Name() + exported.why, rule: exported.rule, wider: exported.wider}, how)
			}
		}
	}
	if g.Prog.ThisBuildOnly {
		g.escapes.later(g.pinUnhashed) // the reasons above say more
	}
	if g.Prog.Reach == settings.InFile {
		why := &pin{why: "signatures and fields are beyond this driver", wider: true}
		for _, s := range g.vars {
			if s.Kind != Local {
				s.pinAll(why)
			}
		}
		for _, sh := range g.named {
			sh.pinAll(why)
		}
	}
}

// pinUnhashed pins all that a file could name if it were added without the driver's knowing.
func (g *Graph) pinUnhashed() {
	for _, f := range g.Prog.Files() {
		for _, obj := range visibleDecls(f) {
			g.pinDecl(obj, &pin{why: obj.Name() + " may be used in " + edit.UnhashedFiles, wider: true})
		}
	}
}

// visibleDecls returns what f declares that other files can name, in order.
func visibleDecls(f *edit.File) []types.Object {
	var list []types.Object
	for _, id := range f.Root().Idents() {
		obj := f.Info.Defs[id]
		if obj == nil || obj.Pkg() == nil {
			continue
		}
		switch obj := obj.(type) {
		case *types.Func:
			list = append(list, obj)
		case *types.Var:
			if obj.IsField() || !edit.IsLocal(obj) {
				list = append(list, obj)
			}
		case *types.TypeName:
			if obj.Parent() == obj.Pkg().Scope() {
				list = append(list, obj)
			}
		}
	}
	return list
}

// pinObject pins the type of obj, and exposes the values that can be had from it.
func (g *Graph) pinObject(obj types.Object, why *pin, how exposure) {
	g.pinDecl(obj, why)
	g.escapes.later(func() {
		edit.WalkType(obj.Type(), func(t types.Type) { g.escapes.pinExposed(t, how, why) })
	})
}

// pinDecl pins the type of obj, which code out of view can name.
func (g *Graph) pinDecl(obj types.Object, why *pin) {
	g.watchBorder(obj, why)
	switch obj := obj.(type) {
	case *types.Var:
		g.SlotOf(obj).pinAll(why)
	case *types.Func:
		g.funcShape(obj).pinAll(why)
	case *types.TypeName:
		g.namedShape(obj).pinAll(why)
	}
}

// exportBorder says why the exported names of f must stay as they are, if they must,
// and what their unseen users are taken to do with values.
func (g *Graph) exportBorder(f *edit.File) (*pin, exposure) {
	pkg := f.View.Types
	if pkg.Name() == "main" || f.IsTest() {
		return nil, 0
	}
	if g.Prog.Reach < settings.InProgram {
		return &pin{why: " is exported", wider: true}, reflected
	}
	if importer := g.Prog.HiddenImporter(pkg.Path()); importer != "" {
		return &pin{why: " may be used by " + importer + ", which was not named", rule: edit.PackageNotNamed}, reflected
	}
	if !g.Prog.MayChangeAPI(pkg.Path()) {
		return &pin{why: " is API that other modules can import; -api allows the change", rule: edit.ExportedAPI}, compared
	}
	return nil, 0
}

// unseenNames returns the names, by types.Id, that are mentioned in files which no view has.
func (g *Graph) unseenNames() map[string]*pin {
	names, scanned := map[string]*pin{}, map[string]bool{}
	for _, view := range g.Prog.Views {
		for _, filename := range g.Prog.UnseenFiles(view) {
			key := view.Types.Path() + " " + filename
			if scanned[key] {
				continue
			}
			scanned[key] = true
			words, err := g.Prog.NamesIn(view, filename)
			if err != nil {
				g.err = err
			}
			isGo := strings.HasSuffix(filename, ".go")
			for _, word := range words {
				if id := types.Id(view.Types, word); names[id] == nil {
					names[id] = &pin{
						why:   filepath.Base(filename) + ", which is not part of this build, mentions " + word,
						rule:  edit.UnseenFile,
						wider: isGo && g.Prog.Reach < settings.InProgram,
					}
				}
			}
		}
	}
	return names
}

// pinLinked pins what the //go:linkname directives of f name, at either end.
func (g *Graph) pinLinked(f *edit.File) {
	for _, group := range f.Syntax.Comments {
		for _, c := range group.List {
			rest, ok := strings.CutPrefix(c.Text, "//go:linkname ")
			if !ok {
				continue
			}
			for _, symbol := range strings.Fields(rest) {
				g.pinSymbol(f, symbol, c.Pos())
			}
		}
	}
}

// pinSymbol pins a symbol such as name, path.name or path.(*T).name.
func (g *Graph) pinSymbol(from *edit.File, symbol string, pos token.Pos) {
	name := symbol[strings.LastIndex(symbol, ".")+1:]
	for _, f := range g.Prog.Files() {
		path := f.PkgPath()
		unqualified := name == symbol && path == from.PkgPath()
		if !unqualified && !strings.HasPrefix(symbol, path+".") {
			continue
		}
		for _, obj := range visibleDecls(f) {
			if obj.Name() == name {
				g.pinObject(obj, &pin{why: "//go:linkname refers to " + name, pos: pos}, reflected)
			}
		}
	}
}

// outsidePin says why a variable that is declared out of view cannot change.
func (g *Graph) outsidePin(v *types.Var) *pin {
	if v.Pkg() == nil {
		return &pin{why: "the language fixes it"}
	}
	path := v.Pkg().Path()
	if g.Prog.HasFileNamed(v.Pos()) && path != thunkapi.LazyPath {
		g.err = edit.UnreadableSource.Because("package %s was loaded both from source and without it", path)
	}
	// A pass does not always know its module, so a package with the same root is taken to be in it.
	near := path != thunkapi.LazyPath && names.LikelyModule(path) == names.LikelyModule(g.Prog.Views[0].Types.Path())
	return &pin{why: "package " + v.Pkg().Name() + " decides it", wider: near && g.Prog.Reach < settings.InProgram}
}
