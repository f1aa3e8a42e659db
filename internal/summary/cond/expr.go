package cond

import (
	"cmp"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// An Expr is an expression over the parameters of a function. It lets a
// callee's condition be tested, and written out, where it is called.
type Expr struct {
	Op    Op
	Index int    // see Op
	Name  string // of a field, function, method, constant, variable or type; or an operator
	Pkg   string // the path of the package that declares Name
	Value string // of a constant, as Go source; see also Box
	Args  []Expr
	// Body is, for a call of a small function, what it returns.
	Body *Expr
	// Locked means that it is evaluated under a lock, which a caller does not hold.
	Locked bool
	// Memoized means that it is read after the Do of the sync.Once that fills it, which a caller has not called.
	Memoized bool
	// Varies means that a constant has another value in another build, so that only its name will do.
	Varies bool
	// As is the type that it is converted to, if any. Only a method or an interface can tell.
	As string
}

// An Op is the kind of an Expr. It gives the other fields their meaning.
type Op uint8

const (
	Opaque   Op = iota // not expressible; Name, if set, identifies the value within its function
	Arg                // parameter Index
	Const              // Value, and perhaps Pkg.Name; for Index, see Operand
	Global             // Pkg.Name
	Captured           // the local Name of an enclosing function, declared at the offset Index of its file
	Select             // Args[0].Name
	Func               // result Index of Pkg.Name(Args...)
	Method             // result Index of Args[0].Name(Args[1:]...)
	Binary             // Args[0] Name Args[1]
	Not                // !Args[0]
	Len                // len(Args[0])
	Entry              // result Index of Args[0][Args[1]]
	Addr               // &Args[0]
	Deref              // *Args[0]
	Convert            // Args[0] as an integer whose underlying type is Name
	Box                // Args[0], whose type is Value, as an interface value
	Assert             // result Index of Args[0].(Name)
	Cond               // Args[1] if Args[0] holds, and else Args[2]
	Record             // a new struct, with the fields Args
	Field              // the value Args[0] of a record's field Name; with no name, the struct that it is a copy of
)

// Zero is the value of a constant that is the zero of a struct, an array or a type parameter.
const Zero = "{}"

// The two constant conditions.
var (
	True  = Expr{Op: Const, Value: "true"}
	False = Expr{Op: Const, Value: "false"}
)

// Param returns the i'th parameter. The receiver comes first.
func Param(i int) Expr { return Expr{Op: Arg, Index: i} }

// IsParam reports whether e is the i'th parameter.
func (e Expr) IsParam(i int) bool { return e.Op == Arg && e.Index == i }

// ConstOperand returns a constant that remembers being the i'th operand of a call, so that a fix can spell it alike.
func ConstOperand(value string, i int) Expr { return Expr{Op: Const, Value: value, Index: i + 1} }

// Operand returns the i of a [ConstOperand].
func (e Expr) Operand() (i int, ok bool) { return e.Index - 1, e.Op == Const && e.Index > 0 }

// Operation returns x op y.
func Operation(x Expr, op string, y Expr) Expr { return Expr{Op: Binary, Name: op, Args: []Expr{x, y}} }

// Is reports whether e is a use of a binary operator.
func (e Expr) Is(op string) bool { return e.Op == Binary && e.Name == op }

// IsConst reports whether e is a constant with the given Go source.
func (e Expr) IsConst(value string) bool { return e.Op == Const && e.Value == value }

// Key is the same for two expressions that compute the same value, also if
// one of them does so through an accessor.
func (e Expr) Key() string {
	var key strings.Builder
	e.Normal().writeKey(&key)
	return key.String()
}

func (e Expr) writeKey(key *strings.Builder) {
	if e.Op == Const {
		key.WriteString(e.Value + " ")
		return
	}
	key.WriteString("(" + strconv.Itoa(int(e.Op)) + " " + strconv.Itoa(e.Index) + " " + e.label() + " ")
	if e.Op == Method || e.Op == Box {
		key.WriteString(e.Args[0].As)
	}
	for _, arg := range e.Args {
		arg.writeKey(key)
	}
	key.WriteString(")")
}

// label returns the name in e, with its package where that tells it from others.
func (e Expr) label() string {
	if e.Op == Global || e.Op == Func {
		return e.Pkg + "." + e.Name
	}
	return e.Name
}

var opposites = map[string]token.Token{
	"==": token.NEQ, "!=": token.EQL, "<": token.GEQ, ">=": token.LSS, ">": token.LEQ, "<=": token.GTR,
}

// Negated returns the opposite of a condition. Comparisons of floats are never
// Binary, so that this holds for NaN.
func (e Expr) Negated() Expr {
	switch {
	case e.Op == Not:
		return e.Args[0]
	case e.Is("&&"):
		return Operation(e.Args[0].Negated(), "||", e.Args[1].Negated())
	case e.Is("||"):
		return Operation(e.Args[0].Negated(), "&&", e.Args[1].Negated())
	case e.IsConst("true") && e.Name == "":
		return False
	case e.IsConst("false") && e.Name == "":
		return True
	}
	if op, ok := opposites[e.Name]; ok && e.Op == Binary {
		e.Name = op.String()
		return e
	}
	return Expr{Op: Not, Args: []Expr{e}}
}

// Substitute replaces the parameters in e by args.
func (e Expr) Substitute(args []Expr) Expr {
	if e.Op == Arg {
		if e.Index >= len(args) {
			return Expr{}
		}
		arg := args[e.Index]
		arg.As = cmp.Or(e.As, arg.As)
		return arg
	}
	e.Args = slices.Clone(e.Args)
	for i, arg := range e.Args {
		e.Args[i] = arg.Substitute(args)
	}
	if e.Body != nil {
		body := e.Body.Substitute(args)
		e.Body = &body
	}
	if e.Op == Not {
		return e.Args[0].Negated()
	}
	return e
}

// Contains reports whether e or a part of it satisfies match. It does not look into bodies.
func (e Expr) Contains(match func(Expr) bool) bool {
	return match(e) || slices.ContainsFunc(e.Args, func(arg Expr) bool { return arg.Contains(match) })
}

// Expressible reports whether e means the same outside its function.
func (e Expr) Expressible() bool {
	size := 0
	return !e.Contains(func(part Expr) bool {
		size++
		return part.Op == Opaque || size > limits.ExprNodes
	})
}

// Mentions reports whether e depends on a parameter.
func (e Expr) Mentions(param int) bool {
	return e.Contains(func(part Expr) bool { return part.IsParam(param) })
}

// Core returns what e computes, looking through accessors.
func (e Expr) Core() Expr {
	for e.Body != nil {
		e = *e.Body
	}
	if e.Op == Not && e.Args[0].Body != nil {
		return e.Args[0].Core().Negated()
	}
	return e
}

// Conjuncts splits a condition at its && operators.
func (e Expr) Conjuncts() []Expr {
	if e.Is("&&") {
		return append(e.Args[0].Conjuncts(), e.Args[1].Conjuncts()...)
	}
	return []Expr{e}
}

// All returns the condition that each of conds holds. There must be one.
func All(conds []Expr) Expr {
	all := conds[0]
	for _, cond := range conds[1:] {
		all = Operation(all, "&&", cond)
	}
	return all
}

// UnderLock returns e as it is evaluated under a lock.
func (e Expr) UnderLock() Expr {
	e.Locked = e.TouchesMemory()
	e.Args = slices.Clone(e.Args)
	for i, arg := range e.Args {
		e.Args[i] = arg.UnderLock()
	}
	if e.Body != nil {
		body := e.Body.UnderLock()
		e.Body = &body
	}
	return e
}

// Captures reports whether e reads a local of an enclosing function.
func (e Expr) Captures() bool { return e.Contains(func(part Expr) bool { return part.Op == Captured }) }

// TakesLock reports whether some part of e is evaluated under a lock.
func (e Expr) TakesLock() bool {
	return e.Normal().Contains(func(part Expr) bool { return part.Locked })
}

// TouchesMemory reports whether e itself, apart from its operands, reads something that can change.
func (e Expr) TouchesMemory() bool {
	switch e.Op {
	case Global, Captured, Select, Func, Method, Entry, Deref:
		return true
	}
	return false
}

// Same reports whether two lists compute the same values, in the same order.
func Same(a, b []Expr) bool {
	return slices.EqualFunc(a, b, func(x, y Expr) bool { return x.Key() == y.Key() })
}

// Common returns the conditions of a that b has too.
func Common(a, b []Expr) []Expr {
	return slices.DeleteFunc(slices.Clone(a), func(x Expr) bool { return !Has(b, x) })
}

// Has reports whether one of list computes the same value as e.
func Has(list []Expr, e Expr) bool {
	key := e.Key()
	return slices.ContainsFunc(list, func(other Expr) bool { return other.Key() == key })
}

// WithField returns a record with one more field. A field that is set twice is not known.
func (e Expr) WithField(name string, value Expr) Expr {
	if e.Op != Record {
		return Expr{}
	}
	fields := slices.DeleteFunc(slices.Clone(e.Args), func(f Expr) bool { return f.Name == name })
	if len(fields) < len(e.Args) {
		value = Expr{}
	}
	e.Args = append(fields, Expr{Op: Field, Name: name, Args: []Expr{value}})
	return e
}
