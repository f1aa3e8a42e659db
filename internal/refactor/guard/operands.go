package guard

import (
	"fmt"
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
	// Name suits a variable that holds it.
	Name string
}

// A Test is the condition under which a call needs its work.
type Test struct {
	// Probe, if not nil, is evaluated first. Cond has its results as [Probed].
	Probe *Code
	// ProbeNames suit variables that hold the results of Probe, one for each.
	ProbeNames []string
	Cond       Code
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
	tested   bool  // the test evaluates it
	mentions int   // in all of the new code
	needed   error // why it must be evaluated, if it must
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
			o.tested = o.tested || n > 0 && i < len(ahead)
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

// isFlag reports whether a test is one of the arguments, or its opposite.
func (r *rearrangement) isFlag(test Test) bool {
	flag := r.wholeOf(test.Cond)
	return flag != nil && test.Probe == nil && slices.Contains(r.at.Node().(*ast.CallExpr).Args, flag.expr)
}

// settleFlag gives the call, for an argument that only the test evaluates now, the value that it has when that passes.
func (r *rearrangement) settleFlag(test Test) {
	if r.inPlace != nil && r.isFlag(test) {
		r.ed.Replace(r.inPlace.expr, r.predeclared(fmt.Sprint(!test.Cond.isNot())))
	}
}

// order decides which operands are evaluated ahead of the test, into variables, and returns them.
func (r *rearrangement) order() ([]*operand, error) {
	var ahead []*operand
	effects := 0
	for _, o := range r.operands {
		switch repeatable := isRepeatable(o.Cursor); {
		case o.mentions == 0 && (o.needed != nil || len(o.FreeLocals()) > 0 && o.Info.Types[o.expr].Value == nil):
			return nil, edit.UnusedVariable.Because("%s would be left unused", o.Brief(o.expr))
		case o == r.inPlace:
			o.early = true
		case repeatable && !o.tested && o.needed != nil:
			return nil, o.needed
		case !repeatable && (o.mentions > 1 || o.needed != nil):
			if !o.tested {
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
func (r *rearrangement) bind(operands []*operand, name func(base string) string) string {
	var names, values []string
	for _, o := range operands {
		value := r.header(Source(o.expr, nil))
		r.bound[o.expr] = name(o.name)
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

// innerName returns a name for a variable of the new if statement.
func (r *rearrangement) innerName(base string) string {
	for i := 1; ; i++ {
		if name := edit.Numbered(base, i); !r.words[name] && !token.IsKeyword(name) && types.Universe.Lookup(name) == nil {
			r.words[name] = true
			return name
		}
	}
}

// outerName returns a name for a variable that is declared in the block of the statement, ahead of it.
func (r *rearrangement) outerName(base string) string {
	stmt, _ := r.at.Statement()
	scope := stmt.ScopeAround()
	name := r.ed.Reserve(scope.Pos(), base, func(name string) bool {
		hides := slices.ContainsFunc(append(stmt.LaterSiblings(), stmt), func(later edit.Cursor) bool {
			return slices.ContainsFunc(later.FreeIdents(), func(id *ast.Ident) bool { return id.Name == name })
		})
		declared := scope.Lookup(name) != nil || types.Universe.Lookup(name) != nil
		return hides || declared || r.words[name] || isResult(stmt, name)
	})
	r.words[name] = true
	return name
}

// isResult reports whether name is a result of the function around s, which a bare return must be able to see.
func isResult(s edit.Cursor, name string) bool {
	v, ok := s.Lookup(name, s.Pos()).(*types.Var)
	return ok && v.Kind() == types.ResultVar
}

// condition returns what follows the word if. Of the probe's results, it names those that the test or rest needs.
func (r *rearrangement) condition(test Test, rest ...Code) string {
	if test.Probe == nil {
		return r.header(test.Cond)
	}
	probe := r.header(*test.Probe)
	for i, base := range test.ProbeNames {
		r.probed[i] = "_"
		if mentionsProbed(i, append(rest, test.Cond)...) {
			r.probed[i] = r.innerName(base)
		}
	}
	return strings.Join(r.probed[:len(test.ProbeNames)], ", ") + " := " + probe + "; " + r.header(test.Cond)
}
