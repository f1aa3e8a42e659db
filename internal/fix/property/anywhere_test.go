//go:build slow

package property

import (
	"go/ast"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/refactor/delay"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
)

// A profile may suggest any call, and not only those that a check would report.
func TestRewritingAnyCallKeepsBehaviour(t *testing.T) {
	const rounds = 4
	rewritten := 0
	for done := 0; done < *programs; done += batchSize {
		b := newBatch(t, *first+done, min(batchSize, *programs-done))
		w, err := workspace.Load(t.Context(), b.options())
		if err != nil {
			t.Fatal(err)
		}
		for round := range rounds {
			b.rewriteSomeCalls(w, round)
		}
		if err := w.Commit(t.Context()); err != nil {
			t.Fatal(err)
		}
		rewritten += b.compare()
	}
	t.Logf("rewrote %d of %d programs", rewritten, *programs)
	if *programs >= 30 && rewritten*2 < *programs {
		t.Error("too few were rewritten for the test to mean much")
	}
}

// rewriteSomeCalls moves or delays one call in each program, if any can be.
func (b *batch) rewriteSomeCalls(w *workspace.Workspace, round int) {
	p, err := w.Program(b.t.Context())
	if err != nil {
		b.t.Fatal(err)
	}
	vetter := fix.NewVetter(w)
	var changes []*edit.Change
	for _, seed := range b.seeds {
		name := filepath.Join(b.dir, Name(seed), "run.go")
		u, err := w.UnitOf(name)
		if err != nil {
			b.t.Fatal(err)
		}
		calls := callsOutsideHelpers(u)
		rand.New(rand.NewPCG(uint64(seed), uint64(round))).Shuffle(len(calls), func(i, j int) { calls[i], calls[j] = calls[j], calls[i] })
		change := firstChange(p, calls, vetter)
		// Changing an interface changes its implementations in the other programs too.
		if change != nil && !slices.ContainsFunc(changes, func(other *edit.Change) bool { return edit.Conflict(change, other) }) {
			changes = append(changes, change)
		}
	}
	if err := w.Apply(p, changes...); err != nil {
		b.t.Fatal(err)
	}
}

func callsOutsideHelpers(u *workspace.Unit) []*ast.CallExpr {
	var calls []*ast.CallExpr
	for _, decl := range u.Syntax[0].Decls {
		if fn, ok := decl.(*ast.FuncDecl); !ok || fn.Name.IsExported() {
			continue
		}
		for n := range ast.Preorder(decl) {
			if call, ok := n.(*ast.CallExpr); ok && u.Info.Types[call].IsValue() && u.Info.Types[call].Value == nil {
				calls = append(calls, call)
			}
		}
	}
	return calls
}

func firstChange(p *edit.Program, calls []*ast.CallExpr, safety edit.Safety) *edit.Change {
	for _, call := range calls {
		if change, err := sink.Move(p, call, safety); err == nil {
			return change
		}
	}
	for _, call := range calls {
		if change, err := delay.Value(p, call, safety, delay.Options{}); err == nil {
			return change
		}
	}
	return nil
}
