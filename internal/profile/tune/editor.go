package tune

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"slices"

	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/refactor/delay"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// An editor makes changes in memory.
type editor struct {
	*workspace.Workspace
	initial  *workspace.State
	versions map[[sha256.Size]byte]*version
}

func newEditor(w *workspace.Workspace, original *version) *editor {
	initial := w.Snapshot()
	return &editor{w, initial, map[[sha256.Size]byte]*version{initial.Sum(): original}}
}

// rewrite leaves the workspace with those of the changes made that can be.
//
// Delays are made together where they can be. Their safety is then judged on
// code without the others' thunks, of which much more can be shown.
func (e *editor) rewrite(ctx context.Context, changes []*change) (*version, map[*change]error) {
	e.Restore(e.initial)
	refused := make(map[*change]error)
	var delays []*change
	for _, c := range changes {
		if !c.undelay {
			delays = append(delays, c)
		} else if err := e.apply(ctx, c); err != nil {
			refused[c] = err
		}
	}
	if len(delays) > 0 && e.apply(ctx, delays...) != nil {
		for _, c := range e.applyMost(ctx, delays) {
			if err := e.apply(ctx, c); err != nil {
				refused[c] = err
			}
		}
	}
	sum := e.Snapshot().Sum()
	if e.versions[sum] == nil {
		e.versions[sum] = &version{files: e.Files()}
	}
	return e.versions[sum], refused
}

// applyMost makes as many delays together as it can, and returns the others.
func (e *editor) applyMost(ctx context.Context, delays []*change) (others []*change) {
	var together []*change
	before := e.Snapshot()
	after := before
	for _, c := range delays {
		e.Restore(before)
		if e.apply(ctx, append(together, c)...) == nil {
			together, after = append(together, c), e.Snapshot()
		} else {
			others = append(others, c)
		}
	}
	e.Restore(after)
	return others
}

// apply takes out one thunk, or makes any number of delays. On an error, nothing has changed.
func (e *editor) apply(ctx context.Context, changes ...*change) (err error) {
	before := e.Snapshot()
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal fault: %v", fault)
		}
		if err != nil {
			e.Restore(before)
		}
	}()
	if changes[0].undelay {
		return e.step(ctx, func(p *edit.Program) (*edit.Change, error) { return e.undelay(p, changes[0]) })
	}
	for _, c := range changes {
		if err := e.step(ctx, func(p *edit.Program) (*edit.Change, error) { return e.nameResults(p, c) }); err != nil {
			return err
		}
	}
	return e.step(ctx, func(p *edit.Program) (*edit.Change, error) { return e.delay(p, changes, delay.Options{}) })
}

// step makes the change, if any, that plan finds for the present text.
func (e *editor) step(ctx context.Context, plan func(*edit.Program) (*edit.Change, error)) error {
	if err := context.Cause(ctx); err != nil {
		return err
	}
	program, err := e.Program(ctx)
	if err != nil {
		return err
	}
	made, err := plan(program)
	if made == nil || err != nil {
		return err
	}
	return e.Apply(program, made)
}

// explain adds to errNoGain what the source shows of the cause, such as API that kept the thunk from going further.
func (e *editor) explain(ctx context.Context, c *change) {
	if c.undelay || c.left != errNoGain {
		return
	}
	e.Restore(e.initial)
	program, err := e.Program(ctx)
	if err != nil {
		return
	}
	if _, err := e.delay(program, []*change{c}, delay.Options{MustGain: true, Exact: true}); err != nil {
		c.left = fmt.Errorf("%w: %w", errNoGain, err)
	}
}

func (e *editor) nameResults(program *edit.Program, c *change) (*edit.Change, error) {
	_, call, err := e.find(c)
	if err != nil {
		return nil, err
	}
	return delay.NameResults(program, call)
}

func (e *editor) delay(program *edit.Program, changes []*change, o delay.Options) (*edit.Change, error) {
	var calls []ast.Expr
	for _, c := range changes {
		_, call, err := e.find(c)
		if err != nil {
			return nil, err
		}
		calls = append(calls, call)
	}
	return delay.Values(program, calls, fix.NewVetter(e.Workspace), o)
}

// find returns the call of c in the present text.
func (e *editor) find(c *change) (*workspace.Unit, *ast.CallExpr, error) {
	unit, err := e.UnitOf(c.file)
	if err != nil {
		return nil, nil, err
	}
	i := slices.IndexFunc(unit.Syntax, func(f *ast.File) bool { return e.Fset.File(f.FileStart).Name() == c.file })
	if i < 0 {
		return nil, nil, errors.New("its file is not compiled as it stands")
	}
	call := c.address.find(unit.Syntax[i])
	if call == nil {
		return nil, nil, errors.New("another change has taken it away")
	}
	return unit, call, nil
}
