package tune

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"

	"github.com/lazyvet/lazyvet/internal/fix"
	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/rewrite"
	"github.com/lazyvet/lazyvet/internal/suite"
)

// An editor makes changes in memory.
type editor struct {
	*workspace.Workspace
	initial  *workspace.State
	steps    map[step]stepResult
	versions map[[sha256.Size]byte]*version
}

// A step is one change to one text. The search takes many of them again and again.
type step struct {
	from   *workspace.State
	change *change
}

type stepResult struct {
	to  *workspace.State
	err error
}

func newEditor(w *workspace.Workspace, original *version) *editor {
	initial := w.Snapshot()
	return &editor{w, initial, make(map[step]stepResult), map[[sha256.Size]byte]*version{initial.Sum(): original}}
}

// locate gives c its address, if its file still has the text that was profiled.
func (c *change) locate(profiled string) (err error) {
	if c.file, err = filepath.Abs(c.Path()); err != nil {
		return err
	}
	text, err := os.ReadFile(c.file)
	if err != nil {
		return err
	}
	if !bytes.Equal(patch.Plain(text), patch.Plain([]byte(profiled))) {
		return fmt.Errorf("%s has changed since it was profiled", c.Path())
	}
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, c.file, profiled, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	var ok bool
	if c.address, ok = addressOf(fset, file, c.Site); !ok {
		return fmt.Errorf("there is no call at %s", c.Posn)
	}
	return nil
}

// rewrite leaves the workspace with those of the changes made that can be.
func (e *editor) rewrite(ctx context.Context, changes []*change) (*version, map[*change]error) {
	e.Restore(e.initial)
	refused := make(map[*change]error)
	for _, c := range changes {
		s := step{e.Snapshot(), c}
		result, ok := e.steps[s]
		if !ok {
			result.err = e.apply(ctx, c)
			result.to = e.Snapshot()
			e.steps[s] = result
		}
		if e.Restore(result.to); result.err != nil {
			refused[c] = result.err
		}
	}
	sum := e.Snapshot().Sum()
	if e.versions[sum] == nil {
		e.versions[sum] = &version{files: e.Files()}
	}
	return e.versions[sum], refused
}

func (e *editor) apply(ctx context.Context, c *change) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("internal fault: %v", fault)
		}
	}()
	if err := context.Cause(ctx); err != nil {
		return err
	}
	program, err := e.Program(ctx)
	if err != nil {
		return err
	}
	unit, err := e.UnitOf(c.file)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(unit.Syntax, func(f *ast.File) bool { return e.Fset.File(f.FileStart).Name() == c.file })
	if i < 0 {
		return errors.New("its file is not compiled as it stands")
	}
	call := c.address.find(unit.Syntax[i])
	if call == nil {
		return errors.New("another change has taken it away")
	}
	guard := fix.NewGuard(e.Workspace)
	safety, err := guard.Safety(c.file)
	if err != nil {
		return err
	}
	var made *rewrite.Change
	if c.undelay {
		made, err = undelay(program, unit, safety, call)
	} else {
		made, err = program.Delay(call, safety, rewrite.DelayOptions{})
	}
	if err != nil {
		return err
	}
	c.message = made.Message
	return e.Apply(program, made)
}

// undelay takes out a thunk. That one workload forced it does not show that its
// body may run earlier, or on paths that never ran it, so that must be shown too.
func undelay(p *rewrite.Program, u *workspace.Unit, safety rewrite.Safety, call *ast.CallExpr) (*rewrite.Change, error) {
	result := u.Results[suite.Analyzer].(*suite.Result)
	for _, f := range result.Findings {
		if f.Pos == call.Pos() && f.Fix != nil && (f.Check == "alwaysforced" || f.Check == "cheapthunk") {
			return suite.TryFix(f, p)
		}
	}
	value := returnedBy(call)
	if value == nil {
		return nil, errors.New("its body is more than one expression, and some path may not force it")
	}
	// What may run at any later time has no effect, and gives the same at all times.
	changing, err := safety.MayRunLater(value)
	switch {
	case err != nil:
		return nil, err
	case len(changing) > 0:
		return nil, fmt.Errorf("%s may be different before the force", types.ExprString(changing[0]))
	case result.Safety.MayPanic(value):
		return nil, errors.New("its body may panic, and some path may not force it")
	}
	return p.Undelay(call)
}

// returnedBy returns e if call is like Delay(func() T { return e }), and otherwise nil.
func returnedBy(call *ast.CallExpr) ast.Expr {
	body, ok := ast.Unparen(call.Args[0]).(*ast.FuncLit)
	if !ok || len(body.Body.List) != 1 {
		return nil
	}
	ret, ok := body.Body.List[0].(*ast.ReturnStmt)
	if !ok || len(ret.Results) != 1 {
		return nil
	}
	return ret.Results[0]
}
