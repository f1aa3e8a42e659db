package guard

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
)

// A Choice says how the results of a call can be had without it, or without its work.
type Choice struct {
	Call
	// If Test passes, the results are those of Value. Else they are Otherwise.
	Test
	Value     Code
	Otherwise []Code
	// More lists further values, of which each is taken if the test still passes
	// for the last. It needs Otherwise to be the first result of the probe.
	More []Code
}

// Choose replaces a call by an if statement that does its work only when that is needed.
func Choose(p *edit.Program, c Choice, s edit.Safety) (*edit.Change, error) {
	if edit.Every(c.Otherwise, Code.isZero) {
		if change, err := guardAll(p, Guarded{Call: c.Call, Test: c.Test, givesZeros: true}, nil, s); err == nil {
			return change, nil
		}
	}
	change, err := chooseHere(p, c, s)
	return orSink(p, change, err, c.Call, s)
}

// A choosing is the rearrangement of a call whose results are used.
type choosing struct {
	*rearrangement
	Choice
	stmt    edit.Cursor
	results []types.Type
	init    string // the statement that the new if starts with, if it binds operands
	carried string // the lines of the locals that only Value needs
}

func chooseHere(p *edit.Program, choice Choice, s edit.Safety) (*edit.Change, error) {
	r, err := rearrange(p, p.NewEditor(), choice.Call, s)
	if err != nil {
		return nil, err
	}
	c := &choosing{rearrangement: r, Choice: choice, results: resultTypes(r.at.Type())}
	if c.stmt, err = r.aheadOf(); err != nil {
		return nil, err
	}
	r.count(c.Test, slices.Concat([]Code{c.Value}, c.Otherwise, c.More)...)
	if first := r.wholeOf(c.firstEvaluated()); first != nil && first.mentions == 1 {
		r.inPlace = first
	} else if c.keepsCall() {
		r.keepsFlag(c.Test)
	}
	ahead, err := r.order()
	if err != nil {
		return nil, err
	}
	carried, err := carry(c.stmt, r)
	if err != nil {
		return nil, err
	}
	if err := c.onlyValueNeeds(carried); err != nil {
		return nil, err
	}
	c.carried = carried.Unload(r.ed)
	lead := c.looseComments()
	if c.bindsInHeader() {
		c.init = r.bind(ahead, true)
	} else if len(ahead) > 0 {
		lead += r.bind(ahead, false) + "\n"
	}
	c.write(lead)
	return r.ed.Finish(fmt.Sprintf("Compute the argument of %s only if it is needed", calleeName(r.at)))
}

func resultTypes(t types.Type) []types.Type {
	tuple, ok := t.(*types.Tuple)
	if !ok {
		return []types.Type{t}
	}
	var list []types.Type
	for v := range tuple.Variables() {
		list = append(list, v.Type())
	}
	return list
}

func (c *choosing) firstEvaluated() Code {
	if c.Probe != nil {
		return *c.Probe
	}
	return c.Cond
}

// bindsInHeader reports whether the header of the new if is free, and nothing after that if needs an operand.
func (c *choosing) bindsInHeader() bool {
	return c.Probe == nil && edit.Every(c.Otherwise, Code.isZero)
}

func (c *choosing) isReturned() bool {
	ret, ok := c.stmt.Node().(*ast.ReturnStmt)
	alone := ok && len(ret.Results) == 1 && ast.Unparen(ret.Results[0]) == ast.Expr(c.Expr)
	if !alone || len(c.More) > 0 {
		return false
	}
	fn, _ := c.stmt.EnclosingFunc()
	return c.fits(resultTypes(fn.Signature().Results())) && !c.hasOuterComments()
}

// hasOuterComments reports whether the statement has comments outside the call, which rewriting it whole would lose.
func (c *choosing) hasOuterComments() bool {
	return len(c.at.Comments(c.stmt.Node())) > len(c.at.Comments(c.Expr))
}

func (c *choosing) keepsCall() bool { return c.Value.source == ast.Expr(c.Expr) }

func (c *choosing) onlyValueNeeds(carried sink.Cargo) error {
	for _, use := range carried.UsesIn(c.at) {
		if anyPart(quoting(use.Pos()), slices.Concat(c.Otherwise, c.More)...) {
			return sink.NeededAt(use)
		}
	}
	return nil
}

// looseComments returns, as lines, the comments in the call that no new code takes along.
func (c *choosing) looseComments() string {
	codes := slices.Concat([]Code{c.Value, c.Cond, c.firstEvaluated()}, c.Otherwise, c.More)
	var lines strings.Builder
	for _, comment := range c.at.Comments(c.Expr) {
		if !anyPart(quoting(comment.Pos()), codes...) {
			lines.WriteString(comment.Text + "\n")
		}
	}
	return lines.String()
}
