package guard

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/sink"
)

// A Call is a call, or a chain of calls, with costly work among its operands.
type Call struct {
	Expr *ast.CallExpr
	// Operands are all that is evaluated for the call, in order.
	Operands []Operand
	// Work lists the costly expressions whose values go to the call. Each lies
	// in an operand, or is bound to a local. The first must be saved; the others are if they can be.
	Work []ast.Expr
}

// An Operand is the receiver or an argument of a call.
type Operand struct {
	Expr ast.Expr
	// Name suits a variable that holds it. It may be empty.
	Name string
}

// A Test is the condition under which a call needs its work.
type Test struct {
	// Probe, if not nil, is evaluated first. Cond has its results as [Probed].
	Probe *Code
	// ProbeNames suit variables that hold the results of Probe, one for each.
	ProbeNames []string
	Cond       Code

	declare func(*edit.Editor) // adds what Cond names, if that is not there yet
}

// A rearrangement evaluates the operands of a call anew: some ahead of a test, and the rest only if it passes.
type rearrangement struct {
	printer
	safety   edit.Safety
	work     []ast.Expr
	operands []*operand
	// inPlace is the operand that is the whole of the test, and is evaluated there alone.
	inPlace *operand
}

// An operand is an [Operand], with what the new code does with it.
type operand struct {
	edit.Cursor
	expr     ast.Expr
	name     string
	tested   int   // how often the test evaluates it
	mentions int   // in all of the new code
	needed   error // why it must be evaluated, if it must
	named    bool  // it gets a variable, though it could be repeated
	early    bool  // it is evaluated ahead of the others
}

func rearrange(p *edit.Program, ed *edit.Editor, call Call, s edit.Safety) (*rearrangement, error) {
	at, err := p.Locate(call.Expr)
	if err != nil {
		return nil, err
	}
	r := &rearrangement{
		printer: printer{ed: ed, at: at, bound: map[ast.Expr]string{}, words: map[string]bool{}},
		safety:  s, work: call.Work,
	}
	for _, o := range call.Operands {
		needed := s.MayDrop(o.Expr).Err()
		r.operands = append(r.operands, &operand{Cursor: at.Find(o.Expr), expr: o.Expr, name: o.Name, needed: needed})
	}
	r.mention(at)
	return r, nil
}

// mention notes the names in some code, which new variables must not hide.
func (r *rearrangement) mention(s edit.Cursor) {
	for _, id := range s.FreeIdents() {
		r.words[id.Name] = true
	}
}

// count notes how often the new code evaluates each operand.
func (r *rearrangement) count(test Test, rest ...Code) {
	ahead := []Code{test.Cond}
	if test.Probe != nil {
		ahead = append(ahead, *test.Probe)
	}
	for i, code := range slices.Concat(ahead, rest) {
		for _, o := range r.operands {
			n := code.count(quoting(o.expr.Pos()))
			o.mentions += n
			if i < len(ahead) {
				o.tested += n
			}
		}
		code.count(func(x Code) bool {
			if x.kind == memberCode || x.kind == localCode {
				r.words[x.name] = true
			}
			if x.kind == memberCode {
				r.words[x.pkg.Name()] = true
			}
			return false
		})
	}
}

// wholeOf returns the operand that x is, perhaps negated, or nil.
func (r *rearrangement) wholeOf(x Code) *operand {
	if x.isNot() {
		x = x.parts[0]
	}
	for _, o := range r.operands {
		if x.kind == sourceCode && x.source == o.expr {
			return o
		}
	}
	return nil
}

// keepsFlag notes that the call stays, with the flag that is its test. Unless the flag is as short as
// a name, it gets one, so that it stands once and as it was written: if ok := x >= 0; !ok { assert(ok, work) }.
func (r *rearrangement) keepsFlag(test Test) {
	if flag := r.wholeOf(test.Cond); flag != nil && test.Probe == nil {
		flag.named = !isShort(flag.Cursor) && edit.HasOwnType(flag.Info, flag.expr, types.Default(flag.Type()))
	}
}

// isShort reports whether the expression at s is a constant, a name or a field, perhaps after one operator.
func isShort(s edit.Cursor) bool {
	e := ast.Unparen(s.Node().(ast.Expr))
	switch unary := e.(type) {
	case *ast.UnaryExpr:
		if unary.Op != token.ARROW {
			e = unary.X
		}
	case *ast.StarExpr:
		e = unary.X
	}
	for sel, ok := e.(*ast.SelectorExpr); ok; sel, ok = e.(*ast.SelectorExpr) {
		e = sel.X
	}
	_, isName := e.(*ast.Ident)
	return isName || s.Info.Types[s.Node().(ast.Expr)].Value != nil
}

// order decides which operands are evaluated ahead of the test, into variables, and returns them.
func (r *rearrangement) order() ([]*operand, error) {
	var ahead []*operand
	effects := 0
	for _, o := range r.operands {
		switch repeatable := isRepeatable(o.Cursor) && !o.named; {
		case o.mentions == 0 && (o.needed != nil || len(o.FreeLocals()) > 0 && o.Info.Types[o.expr].Value == nil):
			return nil, edit.UnusedVariable.Because("%s would be left unused", o.Brief(o.expr))
		case o == r.inPlace:
			o.early = true
		case repeatable && o.tested > 1 && !isShort(o.Cursor):
			return nil, edit.HardToRead.Because("the test would spell out %s twice, and so repeat the callee", o.Brief(o.expr))
		case repeatable && o.tested == 0 && o.needed != nil:
			return nil, o.needed
		case !repeatable && (o.mentions > 1 || o.needed != nil):
			if o.tested == 0 {
				effects++
			}
			if err := r.mayBind(o, effects); err != nil {
				return nil, err
			}
			o.early = true
			ahead = append(ahead, o)
		}
	}
	if len(ahead) > 0 && r.inPlace != nil {
		r.inPlace = nil // it would be overtaken, so it gets a variable too
		ahead = slices.DeleteFunc(slices.Clone(r.operands), func(o *operand) bool { return !o.early })
	}
	return ahead, r.keepsOrder()
}

func (r *rearrangement) mayBind(o *operand, effects int) error {
	_, several := o.Type().(*types.Tuple)
	switch {
	case o.needed != nil && (r.holdsWork(o) || effects > limits.EffectsAheadOfGuard || several):
		return o.needed
	case r.holdsWork(o):
		return edit.StillNeeded.Because("the test needs %s too", o.Brief(o.expr))
	case !o.IsRead() || several || !edit.HasOwnType(o.Info, o.expr, types.Default(o.Type())):
		return edit.EvaluationOrder.Because("%s would be evaluated twice", o.Brief(o.expr))
	}
	return nil
}

func (r *rearrangement) holdsWork(o *operand) bool { return edit.Contains(o.expr, r.work[0].Pos()) }

// keepsOrder refuses if an operand with an effect overtakes one that it may change.
func (r *rearrangement) keepsOrder() error {
	for i, o := range r.operands {
		if !o.early {
			if err := r.mayFollow(o.Cursor, r.operands[i+1:]); err != nil {
				return err
			}
		}
	}
	return nil
}

// mayFollow refuses unless the expression at s has the same value after those of the operands that go ahead.
func (r *rearrangement) mayFollow(s edit.Cursor, operands []*operand) error {
	for _, o := range operands {
		if !o.early || o.needed == nil {
			continue
		}
		if err := sink.MayCross(s, o.Cursor, r.safety); err != nil {
			return err
		}
	}
	return nil
}

// isRepeatable reports whether the expression at s is cheap, and gives the same value when it is evaluated again.
func isRepeatable(s edit.Cursor) bool {
	for n := range ast.Preorder(s.Node()) {
		switch n := n.(type) {
		case *ast.CompositeLit, *ast.FuncLit:
			return false
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				return false
			}
		case *ast.BinaryExpr:
			if tv := s.Info.Types[n]; n.Op == token.ADD && tv.Value == nil && isString(tv.Type) {
				return false
			}
		case *ast.CallExpr:
			if s.Info.Types[n.Fun].IsType() {
				if isString(s.Info.TypeOf(n)) != isString(s.Info.TypeOf(n.Args[0])) {
					return false // it copies
				}
			} else if name := edit.BuiltinName(s.Info, n); name != "len" && name != "cap" {
				return false
			}
		}
	}
	return true
}

func isString(t types.Type) bool { return edit.IsBasic(t, types.IsString) }

// bind gives the operands variables, and returns the statement that declares them, or "".
// That goes in the header of the new if, or else ahead of it.
func (r *rearrangement) bind(operands []*operand, inHeader bool) string {
	write, name := r.print, r.outerName
	if inHeader {
		write, name = r.header, r.innerName
	}
	var names, values []string
	for _, o := range operands {
		value := write(Source(o.expr, nil))
		r.bound[o.expr] = name(r.namesFor(o.name, o.expr, o.Type()))
		r.ed.Replace(o.expr, r.bound[o.expr])
		// In a chain with one call to a line, a lone variable does not get a line of its own.
		if sel, ok := o.Parent().Node().(*ast.SelectorExpr); ok && len(o.Comments(r.at.Node())) == 0 {
			r.ed.Replace(edit.Between(sel.X.End(), sel.Sel.Pos()), ".")
		}
		names, values = append(names, r.bound[o.expr]), append(values, value)
	}
	if names == nil {
		return ""
	}
	return strings.Join(names, ", ") + " := " + strings.Join(values, ", ")
}

// condition returns what follows the word if. Of the probe's results, it names those that the test or rest needs.
func (r *rearrangement) condition(test Test, rest ...Code) string {
	if test.declare != nil {
		test.declare(r.ed)
	}
	if test.Probe == nil {
		return r.header(test.Cond)
	}
	probe := r.header(*test.Probe)
	for i := range test.ProbeNames {
		r.probed[i] = "_"
		if mentionsProbed(i, append(rest, test.Cond)...) {
			r.probed[i] = r.innerName(r.namesForProbed(test, i))
		}
	}
	return strings.Join(r.probed[:len(test.ProbeNames)], ", ") + " := " + probe + "; " + r.header(test.Cond)
}
