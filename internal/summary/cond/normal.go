package cond

import (
	"go/constant"
	"go/token"
	"slices"
	"strings"
)

// This file compares expressions by what they compute, not by how they are spelled.

// Normal returns e with the bodies of accessors in the place of their calls,
// constants folded, and comparisons turned one way.
func (e Expr) Normal() Expr {
	for e.Body != nil {
		e = *e.Body
	}
	if len(e.Args) == 0 {
		if e.Name != "" && (e.IsConst("true") || e.IsConst("false")) {
			e.Op = Global // a switch, which another build may set otherwise
		}
		return e
	}
	e.Args = slices.Clone(e.Args)
	for i, arg := range e.Args {
		e.Args[i] = arg.Normal()
	}
	switch x := e.Args[0]; e.Op {
	case Not:
		if e = x.Negated(); e.Op == Binary {
			return e.Normal()
		}
	case Convert:
		if x.Op == Const {
			return x
		}
	case Select, Method:
		if x.Op == Deref { // Go follows the pointer by itself
			e.Args[0] = x.Args[0]
		} else if x.Op == Record && e.Op == Select {
			return x.field(e)
		}
	case Cond:
		return Choose(x, e.Args[1], e.Args[2])
	case Binary:
		return fold(x, e.Name, e.Args[1])
	}
	return e
}

// field returns the value that a selection finds in a record.
func (e Expr) field(selection Expr) Expr {
	if i := slices.IndexFunc(e.Args, func(f Expr) bool { return f.Name == selection.Name }); i >= 0 {
		return e.Args[i].Args[0]
	}
	if i := slices.IndexFunc(e.Args, func(f Expr) bool { return f.Name == "" }); i >= 0 {
		selection.Args = e.Args[i].Args
		return selection.Normal()
	}
	return Expr{}
}

func fold(x Expr, op string, y Expr) Expr {
	switch op {
	case "&&", "||":
		neutral := "true"
		if op == "||" {
			neutral = "false"
		}
		switch {
		case x.IsConst(neutral):
			return y
		case x.Op == Const || y.IsConst(neutral):
			return x
		}
	case ">", ">=":
		return fold(y, strings.Replace(op, ">", "<", 1), x)
	case "==", "!=":
		switch {
		case x.Op == Box && y.Op == Box && (x.Args[0].Op != Const || y.Args[0].Op != Const):
			return fold(x.Args[0], op, y.Args[0])
		case x.Op == Const && y.Op != Const:
			return fold(y, op, x)
		case y.IsConst("nil") && (x.Op == Record || x.IsConst("nil")):
			return boolean((x.Op == Record) == (op == "!="))
		case y.IsConst("nil") && x.Op == Cond:
			return Choose(x.Args[0], fold(x.Args[1], op, y), fold(x.Args[2], op, y))
		}
	}
	opposite, isComparison := opposites[op]
	if a, b := literal(x), literal(y); isComparison && a.Kind() != constant.Unknown && a.Kind() == b.Kind() {
		return boolean(!constant.Compare(a, opposite, b))
	}
	return Operation(x, op, y)
}

func boolean(value bool) Expr {
	if value {
		return True
	}
	return False
}

func literal(e Expr) constant.Value {
	if e.Op != Const || e.Value == "" {
		return constant.MakeUnknown()
	}
	if e.Value[0] == '"' {
		return constant.MakeFromLiteral(e.Value, token.STRING, 0)
	}
	return constant.MakeFromLiteral(e.Value, token.INT, 0)
}

// Choose returns the expression that is a if cond holds, and else b.
func Choose(cond, a, b Expr) Expr {
	switch {
	case cond.IsConst("true") && cond.Name == "" || a.Key() == b.Key():
		return a
	case cond.IsConst("false") && cond.Name == "":
		return b
	case a.IsConst("true"):
		return fold(cond, "||", b)
	case b.IsConst("false"):
		return fold(cond, "&&", a)
	case a.IsConst("false"):
		return fold(negatedNormal(cond), "&&", b)
	case b.IsConst("true"):
		return fold(negatedNormal(cond), "||", a)
	}
	return Expr{Op: Cond, Args: []Expr{cond, a, b}}
}

func negatedNormal(e Expr) Expr { return e.Negated().Normal() }

// IsNilTest reports whether e is x != nil.
func (e Expr) IsNilTest() bool { return e.Is("!=") && e.Args[1].IsConst("nil") }

// Match reports whether pattern computes target for some values of its
// parameters, and adds those to bound. Both must be normal. What target reads
// under a lock, pattern must too.
func Match(pattern, target Expr, bound map[int]Expr) bool {
	switch {
	case pattern.Op == Arg:
		if earlier, ok := bound[pattern.Index]; ok {
			return earlier.Key() == target.Key()
		}
		bound[pattern.Index] = target
		return true
	case pattern.Op == Convert && target.Op == Const:
		return Match(pattern.Args[0], target, bound)
	case pattern.Op == Const:
		return target.IsConst(pattern.Value)
	case pattern.Is("<") && target.Is("<=") || pattern.Is("<=") && target.Is("<"):
		target = withOtherBound(target)
	}
	sameNode := pattern.Op == target.Op && pattern.Index == target.Index && pattern.label() == target.label()
	if !sameNode || pattern.Op == Opaque || target.Locked && !pattern.Locked {
		return false
	}
	return slices.EqualFunc(pattern.Args, target.Args, func(p, t Expr) bool { return Match(p, t, bound) })
}

// withOtherBound turns x < 3 into x <= 2, and the like. It leaves a comparison with no integer constant alone.
func withOtherBound(e Expr) Expr {
	op, step := "<=", int64(1)
	if e.Is("<=") {
		op, step = "<", -1
	}
	shifted := func(c Expr, by int64) Expr {
		return Expr{Op: Const, Value: constant.BinaryOp(literal(c), token.ADD, constant.MakeInt64(by)).ExactString()}
	}
	switch x, y := e.Args[0], e.Args[1]; {
	case literal(x).Kind() == constant.Int:
		return Operation(shifted(x, step), op, y)
	case literal(y).Kind() == constant.Int:
		return Operation(x, op, shifted(y, -step))
	}
	return e
}

// Facts are conditions that are known to hold, in normal form.
type Facts []Expr

// With returns the facts where cond holds as well.
func (f Facts) With(cond Expr) Facts { return slices.Concat(f, cond.Normal().Conjuncts()) }

// Cases splits the ways in which cond can hold as well, at its || operators.
func (f Facts) Cases(cond Expr) []Facts {
	switch cond = cond.Normal(); {
	case cond.Is("||"):
		return append(f.Cases(cond.Args[0]), f.With(cond.Args[0].Negated()).Cases(cond.Args[1])...)
	case cond.Is("&&"):
		var all []Facts
		for _, first := range f.Cases(cond.Args[0]) {
			all = append(all, first.Cases(cond.Args[1])...)
		}
		return all
	}
	return []Facts{f.With(cond)}
}

// Implies reports whether cond is sure to hold.
func (f Facts) Implies(cond Expr) bool {
	switch cond = cond.Normal(); {
	case cond.Op == Const:
		return cond.Value == "true"
	case cond.Is("&&"):
		return f.Implies(cond.Args[0]) && f.Implies(cond.Args[1])
	case cond.Is("||") && slices.ContainsFunc(cond.Args, f.Implies):
		return true
	}
	isBound := cond.Is("<") || cond.Is("<=")
	return Has(f, cond) || isBound && Has(f, withOtherBound(cond))
}

// Refutes reports whether cond is sure not to hold.
func (f Facts) Refutes(cond Expr) bool { return f.Implies(cond.Negated()) }

// Given returns what e is where cond holds.
func (e Expr) Given(cond Expr) Expr {
	known := Facts{}.With(cond)
	for {
		switch core := e.Normal(); {
		case core.Op == Cond && known.Implies(core.Args[0]):
			e = core.Args[1]
		case core.Op == Cond && known.Refutes(core.Args[0]):
			e = core.Args[2]
		default:
			return e
		}
	}
}

// Conjuncts returns the conditions of a guard in normal form, split at each &&, without those that are true.
func Conjuncts(guard []Expr) []Expr {
	var all Facts
	for _, cond := range guard {
		all = all.With(cond)
	}
	return slices.DeleteFunc(all, func(e Expr) bool { return e.IsConst("true") })
}
