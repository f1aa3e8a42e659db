package sink_test

import (
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/txtar"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
	"github.com/lazyvet/lazyvet/internal/testkit/edittest"
)

var updateSink = flag.Bool("update-sink", false, "rewrite the outcomes in testdata/sink.txtar")

const sinkPrelude = `package p

import "sync"

type box struct{ f int }

var (
	a, b, c bool
	ch      chan int
	_       sync.Once
)

func costly(...any) int
func costly2(...any) (int, error)
func use(...any) int
func mutate() int
func noisy() int

func f(n int, p *box) (res int, fail error) {
`

const sinkCoda = "\treturn\n}\n"

// namedEffects goes by names: noisy has an effect, mutate changes memory, which
// only the field f and a channel are, and use may call a closure.
type namedEffects struct{}

func mentionsName(n ast.Node, name string) bool {
	if run, ok := n.(ir.Run); ok {
		return slices.ContainsFunc(run, func(stmt ast.Stmt) bool { return mentionsName(stmt, name) })
	}
	for n := range ast.Preorder(n) {
		if id, ok := n.(*ast.Ident); ok && id.Name == name {
			return true
		}
	}
	return false
}

func (namedEffects) MayDrop(n ast.Node) finding.Verdict {
	if mentionsName(n, "noisy") || mentionsName(n, "mutate") || mentionsName(n, "use") || mentionsName(n, "ch") {
		return edittest.ByName.Seen("it has an effect")
	}
	return finding.Verdict{}
}

func (namedEffects) MayCross(moved, over ast.Node) finding.Verdict {
	if mentionsName(moved, "p") && mentionsName(over, "mutate") {
		return edittest.ByName.Seen("what it reads may change")
	}
	return finding.Verdict{}
}

func (namedEffects) MayRunLater(e ast.Expr) (now []ast.Expr, verdict finding.Verdict) {
	ast.Inspect(e, func(n ast.Node) bool {
		operand, _ := n.(ast.Expr)
		switch {
		case operand == nil:
		case types.ExprString(operand) == "p.f", types.ExprString(operand) == "<-ch":
			now = append(now, operand)
			return false
		case types.ExprString(operand) == "p", types.ExprString(operand) == "noisy", types.ExprString(operand) == "use":
			verdict = edittest.ByName.Seen("it cannot wait")
		}
		return true
	})
	return now, verdict
}

type justSync struct{ pkg *types.Package }

func (s justSync) Import(string) (*types.Package, error) { return s.pkg, nil }

func checkSinkSource(t *testing.T, src string) (*token.FileSet, *edit.Package) {
	t.Helper()
	fset := token.NewFileSet()
	check := func(path, src string, imp types.Importer) *edit.Package {
		file, err := parser.ParseFile(fset, path+".go", src, parser.ParseComments)
		if err != nil {
			t.Fatal(err)
		}
		view := &edit.Package{Files: []*ast.File{file}, Info: edittest.NewInfo()}
		if view.Types, err = (&types.Config{Importer: imp}).Check(path, fset, view.Files, view.Info); err != nil {
			t.Fatalf("%v in:\n%s", err, src)
		}
		return view
	}
	sync := check("sync", "package sync; type Once struct{}; func OnceValue[T any](f func() T) func() T { return f }", nil)
	return fset, check("p", src, justSync{sync.Types})
}

// markedRun returns the statements that start a line which ends in "// run".
func markedRun(fset *token.FileSet, file *ast.File, src string) (run ir.Run) {
	for n := range ast.Preorder(file) {
		stmt, ok := n.(ast.Stmt)
		if !ok || run != nil && stmt.Pos() < run.End() {
			continue
		}
		if line, _, _ := strings.Cut(src[fset.Position(stmt.Pos()).Offset:], "\n"); strings.HasSuffix(line, "// run") {
			run = append(run, stmt)
		}
	}
	return run
}

// sinkFirst sinks the marked run, or else the first call of costly or costly2 in body, and returns the new body.
func sinkFirst(t *testing.T, body string) (string, error) {
	src := sinkPrelude + body + sinkCoda
	fset, view := checkSinkSource(t, src)
	read := func(string) ([]byte, error) { return []byte(src), nil }
	p := edit.NewProgram(fset, []*edit.Package{view}, edit.Options{ReadFile: read})
	for n := range ast.Preorder(view.Files[0]) {
		if call, ok := n.(*ast.CallExpr); ok && strings.HasPrefix(types.ExprString(call.Fun), "costly") {
			change, err := sink.Move(p, call, namedEffects{})
			if run := markedRun(fset, view.Files[0], src); run != nil {
				change, err = sink.MoveRun(p, run, namedEffects{})
			}
			if err != nil {
				return "", err
			}
			files, err := p.Apply(change)
			if err != nil {
				t.Fatal(err)
			}
			checkSinkSource(t, string(files["p.go"]))
			return strings.TrimSuffix(strings.TrimPrefix(string(files["p.go"]), sinkPrelude), sinkCoda), nil
		}
	}
	t.Fatal("nothing is costly")
	return "", nil
}

// Each case is the body of a function, then "=>", then the new body or the refusal.
func TestSink(t *testing.T) {
	const name = "testdata/sink.txtar"
	archive, err := txtar.ParseFile(name)
	if err != nil {
		t.Fatal(err)
	}
	for i, file := range archive.Files {
		t.Run(file.Name, func(t *testing.T) {
			body, want, _ := strings.Cut(strings.ReplaceAll(string(file.Data), "\r", ""), "=>\n")
			got, err := sinkFirst(t, body)
			if err != nil {
				got = edittest.Refusal(t, err)
			} else if again, err := sinkFirst(t, got); err == nil {
				t.Errorf("it sinks further, to:\n%s", again)
			}
			archive.Files[i].Data = []byte(body + "=>\n" + got)
			if got != want && !*updateSink {
				t.Errorf("got:\n%s\nwant:\n%s", got, want)
			}
		})
	}
	if *updateSink {
		if err := os.WriteFile(name, txtar.Format(archive), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
