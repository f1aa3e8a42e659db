package recovers

import (
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"testing"

	"github.com/lazyvet/lazyvet/internal/ir"
)

// Each function literal and each function but the guards has one mark.
const source = `package p

import (
	"bufio"
	"container/heap"
	"sort"
)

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

type table []int
func (table) Len() int           { return 0 }
func (table) Less(i, j int) bool { return i == guarded }
func (table) Swap(i, j int)      {}
func (table) Sum() int           { return exposed }

type queue struct{ table }
func (*queue) Push(any) { _ = guarded }
func (*queue) Pop() any { return guarded }

type source struct{}
func (source) Read([]byte) (int, error)  { return guarded, nil }
func (source) Write([]byte) (int, error) { return exposed, nil }

func library(lines *bufio.Scanner, h heap.Interface) {
	defer catch()
	sort.Sort(table{})
	heap.Init(h)
	lines.Scan()
}

func main() {
	library(bufio.NewScanner(bufio.NewReader(source{})), nil)
	bufio.NewWriter(source{}).Flush()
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
	file, err := parser.ParseFile(fset, "p.go", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg := ir.Member{Files: []*ast.File{file}, Info: &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Selections: map[*ast.SelectorExpr]*types.Selection{},
	}}
	if pkg.Types, err = (&types.Config{Importer: importer.Default()}).Check("p", fset, pkg.Files, pkg.Info); err != nil {
		t.Fatal(err)
	}
	g := Find([]ir.Member{pkg})
	for n := range ast.Preorder(file) {
		if id, ok := n.(*ast.Ident); ok {
			_, caught := g.Above(id.Pos())
			if _, isMark := pkg.Info.Uses[id].(*types.Const); isMark && caught != (id.Name == "guarded") {
				t.Errorf("%s should be %s", fset.Position(id.Pos()), id.Name)
			}
		}
	}
}
