//go:build slow

package property

import (
	"go/ast"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/refactor/delay"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
)

func init() { *races = true }

// A profile may suggest any call, and not only those that a check would report.
func TestRewritingAnyCallKeepsBehaviour(t *testing.T) {
	const rounds = 4
	tr := &trial{first: *first}
	tr.run(t, func(b *batch) {
		w, err := workspace.Load(b.t.Context(), b.options())
		if err != nil {
			b.t.Fatal(err)
		}
		for round := range rounds {
			b.rewriteSomeCalls(w, round)
		}
		if err := w.Commit(b.t.Context()); err != nil {
			b.t.Fatal(err)
		}
	})
	tr.wantShare(t, 2)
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
		name := filepath.Join(b.dir, b.programs[seed].Work)
		u, err := w.UnitOf(name)
		if err != nil {
			b.t.Fatal(err)
		}
		calls := callsOutsideHelpers(u)
		rand.New(rand.NewPCG(uint64(seed), uint64(round))).Shuffle(len(calls), func(i, j int) { calls[i], calls[j] = calls[j], calls[i] })
		change := firstChange(p, calls, vetter)
		// Changing an interface may change its implementations in the other programs too.
		if change != nil && !slices.ContainsFunc(changes, func(other *edit.Change) bool { return edit.Conflict(change, other) }) {
			changes = append(changes, change)
		}
	}
	if err := w.Apply(p, changes...); err != nil {
		b.t.Fatal(err)
	}
}

var workFunc = regexp.MustCompile(`^[fF]\d$`)

func callsOutsideHelpers(u *workspace.Unit) []*ast.CallExpr {
	var calls []*ast.CallExpr
	for _, decl := range u.Syntax[0].Decls {
		if fn, ok := decl.(*ast.FuncDecl); !ok || !workFunc.MatchString(fn.Name.Name) {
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
