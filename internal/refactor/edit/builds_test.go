package edit_test

import (
	"errors"
	"go/ast"
	"testing"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/testkit/edittest"
)

func TestRemovingAnImport(t *testing.T) {
	edittest.Run(t, "remove.txtar", func(p *edit.Program, _ *edittest.Case, exprs []ast.Expr) (*edit.Change, error) {
		ed := p.NewEditor()
		ed.Replace(exprs[0], "0")
		return ed.Finish("Remove")
	})
}

func TestAddingAnImport(t *testing.T) {
	edittest.Run(t, "add.txtar", func(p *edit.Program, _ *edittest.Case, exprs []ast.Expr) (*edit.Change, error) {
		ed, pos := p.NewEditor(), exprs[0].Pos()
		ed.Replace(exprs[0], ed.Qualifier(p.FileAt(pos), pos, "sync", "sync")+"NewCond")
		return ed.Finish("Add")
	})
}

// go vet -fix would delete the import that the two leave unused.
func TestLastUsesOfAnImportWithAnInit(t *testing.T) {
	c := edittest.CaseOf("package main\n\nimport \"m/lib\"\n\nvar a = «lib.N»\n\nvar b = «lib.N»\n")
	c.Files["m/lib/lib.go"] = []byte("package lib\n\nvar N int\n\nfunc init() { print() }\n")
	p, exprs := c.Load(t)
	var changes []*edit.Change
	for _, e := range exprs {
		ed := p.NewEditor()
		ed.Replace(e, "0")
		change, err := ed.Finish("")
		if err != nil {
			t.Fatal(err)
		}
		changes = append(changes, change)
	}
	if !edit.Conflict(changes[0], changes[1]) {
		t.Error("both may be applied at once")
	}
}

func TestThisBuildOnly(t *testing.T) {
	const source = "func keep(s string) {}\nfunc f() { keep(«costly()») }\nfunc g() { if s := «costly()»; cond { use(s) } }"
	c := edittest.CaseOf(source, "inpackage")
	p, exprs := c.Load(t)
	p.ThisBuildOnly = true
	finish := func(do func(*edit.Editor)) error {
		ed := p.NewEditor()
		do(ed)
		_, err := ed.Finish("")
		return err
	}
	at := p.CursorAt(exprs[0].Pos())
	_, retyped := edittest.Delay(p, c, exprs[:1])
	for what, err := range map[string]error{
		"a parameter's type":  retyped,
		"a new global":        finish(func(ed *edit.Editor) { ed.FreshGlobal(at, "shared") }),
		"a function's header": finish(func(ed *edit.Editor) { ed.Claim(at.Lookup("keep", at.Pos()).Pos()) }),
	} {
		if !errors.Is(err, edit.ErrReach) {
			t.Errorf("%s: got %v, want it left to lazyvet -fix", what, err)
		}
	}
	if _, err := edittest.Delay(p, c, exprs[1:]); err != nil {
		t.Errorf("a local: %v", err)
	}
}
