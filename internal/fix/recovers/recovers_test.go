package recovers

import (
	"go/ast"
	"go/token"
	"go/types"
	"testing"

	"github.com/lazyvet/lazyvet/internal/driver/load"
)

// Each function literal and each function but the guards has one mark.
const source = `package p

const guarded, exposed = 1, 2

func try(f func()) {
	defer func() { _ = recover() }()
	f()
}
func tryTwice(f func()) { try(f); try(f) }

func catch() { _ = recover() }
func serve(h handler) {
	defer catch()
	h.handle()
	plugin(nil).start()
	direct()
	go background()
}
func tidy() { defer direct(); _ = exposed }

type handler interface{ handle(); name() string }
type full struct{}
type partial struct{}
func (*full) handle()      { _ = guarded }
func (*full) name() string { _ = exposed; return "" }
func (partial) handle()    { _ = exposed }

type plugin interface{ start() }
type (p1 int; p2 int; p3 int; p4 int; p5 int)
func (p1) start() { _ = exposed }
func (p2) start() {}
func (p3) start() {}
func (p4) start() {}
func (p5) start() {}

func direct()            { _ = guarded; generic(1); variable() }
func generic[T any](T)   { _ = guarded }
func background()        { _ = exposed }
func named()             { _ = guarded }
var variable = func()    { _ = guarded }

func main() {
	_ = exposed
	try(named)
	local := func() { _ = guarded }
	tryTwice(local)
	tryTwice(func() { _ = guarded })
	func() { _ = exposed }()
}
`

func TestAbove(t *testing.T) {
	fset := token.NewFileSet()
	pkg, err := (&load.Package{Path: "p", Files: []string{"p.go"}, Arch: "amd64"}).Check(fset, load.Sources{"p.go": []byte(source)}, nil)
	if err != nil {
		t.Fatal(err)
	}
	g := Find([]*load.Checked{pkg})
	for n := range ast.Preorder(pkg.Syntax[0]) {
		if id, ok := n.(*ast.Ident); ok {
			if _, isMark := pkg.Info.Uses[id].(*types.Const); isMark && g.Above(id.Pos()).IsValid() != (id.Name == "guarded") {
				t.Errorf("%s should be %s", fset.Position(id.Pos()), id.Name)
			}
		}
	}
}
