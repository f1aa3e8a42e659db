package fix

import (
	"cmp"
	"context"
	"slices"

	"github.com/lazyvet/lazyvet/internal/fix/workspace"
	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/refactor"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/settings"
)

// A round analyzes the present text, and applies those of its fixes that go together.
type round struct {
	w       *workspace.Workspace
	program *edit.Program // nil if no finding has a fix
	entries []*entry
}

// An entry is a finding, with its change or the reason why it has none.
type entry struct {
	refactor.Proposal
	unit     *workspace.Unit
	spot     spot
	original output.Step // its place before any change
	change   *edit.Change
	refusal  error
}

func newRound(ctx context.Context, w *workspace.Workspace, restless map[spot]bool) (*round, error) {
	units, err := w.Analyze(ctx)
	if err != nil {
		return nil, err
	}
	r := &round{w: w}
	for _, u := range units {
		for _, f := range u.Result().Proposals {
			e := &entry{Proposal: f, unit: u}
			shown := e.resolve()
			e.spot = spot{w.Fset.File(f.Pos).Name(), shown.Decl, f.Check}
			e.original = original(w, shown.Step)
			r.entries = append(r.entries, e)
		}
	}
	slices.SortStableFunc(r.entries, func(a, b *entry) int {
		x, y := w.Fset.PositionFor(a.Pos, false), w.Fset.PositionFor(b.Pos, false)
		return cmp.Or(cmp.Compare(x.Filename, y.Filename), cmp.Compare(x.Offset, y.Offset))
	})
	if !slices.ContainsFunc(r.entries, func(e *entry) bool { return e.Fix != nil }) {
		return r, nil
	}
	if r.program, err = w.Program(ctx); err != nil {
		return nil, err
	}
	vetter := NewVetter(w)
	for _, e := range r.entries {
		if restless[e.spot] {
			e.refusal = errRestless
		} else if e.Fix != nil {
			e.change, e.refusal = vetter.Change(r.program, e.unit, e.Proposal)
		}
	}
	return r, nil
}

// apply makes as many changes as it can at once, and returns their entries.
// It makes none only if none is left that builds.
func (r *round) apply() []*entry {
	chosen := r.compatible()
	if len(chosen) == 0 || r.try(chosen) == nil {
		return chosen
	}
	start := r.w.Snapshot()
	for _, e := range r.entries {
		if e.change != nil {
			if err := r.try([]*entry{e}); err != nil {
				e.change, e.refusal = nil, err
			}
			r.w.Restore(start)
		}
	}
	// Changes that each build may still clash. The rest get their turn in the next round.
	for chosen = r.compatible(); len(chosen) > 0; chosen = chosen[:len(chosen)/2] {
		if r.try(chosen) == nil {
			return chosen
		}
	}
	return nil
}

// compatible returns entries whose changes do not conflict, the earliest first.
func (r *round) compatible() []*entry {
	var chosen []*entry
	var batch edit.Batch
	delaying := slices.ContainsFunc(r.entries, func(e *entry) bool { return e.change != nil && !e.Hastens })
	for _, e := range r.entries {
		if e.Hastens && delaying {
			continue
		}
		if e.change != nil && len(batch.Rivals(e.change)) == 0 {
			batch.Put(len(chosen), e.change)
			chosen = append(chosen, e)
		}
	}
	return chosen
}

func (r *round) try(entries []*entry) error {
	var changes []*edit.Change
	for _, e := range entries {
		changes = append(changes, e.change)
	}
	return r.w.Apply(r.program, changes...)
}

// left returns the findings, each with its refusal.
func (r *round) left() []output.Finding {
	var left []output.Finding
	for _, e := range r.entries {
		left = append(left, e.resolve())
	}
	return left
}

func (e *entry) description() output.Step {
	message := e.Check + ": " + e.change.Message
	for _, assumption := range e.change.Assumptions {
		message += "\n    assumes that " + assumption
	}
	return output.Step{Pos: e.original.Pos, End: e.original.End, Message: message}
}

func (e *entry) resolve() output.Finding {
	c, _ := settings.LookupCheck(e.Check) // the suite reports no other checks
	source := output.Source{ID: e.unit.ID, Fset: e.unit.Fset, Files: e.unit.Syntax, ReadFile: e.unit.Sources.ReadFile}
	return source.Resolve(c.Analyzer, e.Diagnostic(e.refusal))
}
