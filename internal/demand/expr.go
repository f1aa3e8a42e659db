package demand

import (
	"go/token"
	"slices"
	"strconv"
	"strings"
)

// An Expr is an expression over the parameters of a function. It lets a
// callee's condition be tested, and written out, where it is called.
type Expr struct {
	Op    Op
	Index int    // of a parameter or a result
	Name  string // of a field, function, method, constant or variable; or an operator, or a template
	Pkg   string // the path of the package that declares Name
	Value string // of a constant, as Go source
	Args  []Expr
	// Body is, for a call of a small function, what it returns.
	Body *Expr
}

// An Op is the kind of an Expr.
type Op uint8

const (
	Opaque   Op = iota // not expressible; Name, if set, identifies the value within its function
	Arg                // parameter Index
	Const              // Value, and perhaps Pkg.Name
	Global             // Pkg.Name
	Select             // Args[0].Name
	Func               // result Index of Pkg.Name(Args...)
	Method             // result Index of Args[0].Name(Args[1:]...)
	Binary             // Args[0] Name Args[1]
	Not                // !Args[0]
	Len                // len(Args[0])
	Entry              // result Index of Args[0][Args[1]]
	Template           // a declared guard, Name, with $N for Args[N]
)

// maxExprSize bounds the nodes of an expression that is worth writing as a guard.
const maxExprSize = 24

// Key is the same for two expressions that compute the same value, also if
// one of them does so through an accessor.
func (e Expr) Key() string {
	if e.Body != nil {
		return e.Body.Key()
	}
	if e.Op == Const {
		return e.Value
	}
	if e.Op == Not && e.Args[0].Body != nil {
		return e.Args[0].Body.Negated().Key()
	}
	parts := []string{strconv.Itoa(int(e.Op)), strconv.Itoa(e.Index), e.Name}
	for _, arg := range e.Args {
		parts = append(parts, arg.Key())
	}
	return "(" + strings.Join(parts, " ") + ")"
}

var opposites = map[string]token.Token{
	"==": token.NEQ, "!=": token.EQL, "<": token.GEQ, ">=": token.LSS, ">": token.LEQ, "<=": token.GTR,
}

// Negated returns the opposite of a condition. Comparisons of floats are never
// Binary, so that this holds for NaN.
func (e Expr) Negated() Expr {
	if e.Op == Not {
		return e.Args[0]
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
		return args[e.Index]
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
		return part.Op == Opaque || size > maxExprSize
	})
}

// Mentions reports whether e depends on a parameter.
func (e Expr) Mentions(param int) bool {
	return e.Contains(func(part Expr) bool { return part.Op == Arg && part.Index == param })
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

func sameKeys(a, b []Expr) bool {
	return slices.EqualFunc(a, b, func(x, y Expr) bool { return x.Key() == y.Key() })
}

// shared returns the conditions of a that b has too.
func shared(a, b []Expr) []Expr {
	return slices.DeleteFunc(slices.Clone(a), func(x Expr) bool { return !hasKey(b, x.Key()) })
}

func hasKey(conds []Expr, key string) bool {
	return slices.ContainsFunc(conds, func(cond Expr) bool { return cond.Key() == key })
}
