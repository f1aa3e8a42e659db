package delay

import (
	"go/ast"

	"github.com/lazyvet/lazyvet/internal/knowledge/thunkapi"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/undelay"
)

// checkUnobserved refuses if Peek or == could tell a thunk that the program has
// already from the one that the plan puts in its place.
func (p *planner) checkUnobserved() error {
	var replaced []edit.Cursor
	for _, sd := range p.seeds {
		if ready, ok := sd.ArgumentOf(thunkapi.Ready); ok {
			replaced = append(replaced, ready)
		} else if sd.kind == chained {
			replaced = append(replaced, sd.Cursor)
		}
	}
	for _, s := range p.thunks.List {
		for _, u := range s.Reads {
			if wrapper, rewraps := p.rewrapped(u); rewraps {
				replaced = append(replaced, wrapper)
			}
		}
	}
	for _, thunk := range replaced {
		if err := p.unobserved(thunk); err != nil {
			return err
		}
	}
	return nil
}

func (p *planner) unobserved(thunk edit.Cursor) error {
	return undelay.Unobserved(p.Prog, thunk.Node().(*ast.CallExpr))
}
