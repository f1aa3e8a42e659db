package demand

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
		if e.Name != "" && (e.isConst("true") || e.isConst("false")) {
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
		return choose(x, e.Args[1], e.Args[2])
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
		case x.isConst(neutral):
			return y
		case x.Op == Const || y.isConst(neutral):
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
		case y.isConst("nil") && (x.Op == Record || x.isConst("nil")):
			return boolean((x.Op == Record) == (op == "!="))
		case y.isConst("nil") && x.Op == Cond:
			return choose(x.Args[0], fold(x.Args[1], op, y), fold(x.Args[2], op, y))
		}
	}
	opposite, isComparison := opposites[op]
	if a, b := literal(x), literal(y); isComparison && a.Kind() != constant.Unknown && a.Kind() == b.Kind() {
		return boolean(!constant.Compare(a, opposite, b))
	}
	return binary(x, op, y)
}

func boolean(value bool) Expr {
	if value {
		return truth
	}
	return falsehood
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

// choose returns the expression that is a if cond holds, and else b.
func choose(cond, a, b Expr) Expr {
	switch {
	case cond.isConst("true") && cond.Name == "" || a.Key() == b.Key():
		return a
	case cond.isConst("false") && cond.Name == "":
		return b
	case a.isConst("true"):
		return fold(cond, "||", b)
	case b.isConst("false"):
		return fold(cond, "&&", a)
	case a.isConst("false"):
		return fold(negatedNormal(cond), "&&", b)
	case b.isConst("true"):
		return fold(negatedNormal(cond), "||", a)
	}
	return Expr{Op: Cond, Args: []Expr{cond, a, b}}
}

func negatedNormal(e Expr) Expr { return e.Negated().Normal() }

// IsNilTest reports whether e is x != nil.
func (e Expr) IsNilTest() bool { return e.Is("!=") && e.Args[1].isConst("nil") }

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
		return target.isConst(pattern.Value)
	case pattern.Is("<") && target.Is("<=") || pattern.Is("<=") && target.Is("<"):
		target = withOtherBound(target)
	}
	if pattern.Op != target.Op || pattern.Op == Opaque || pattern.Index != target.Index || pattern.label() != target.label() ||
		target.Locked && !pattern.Locked {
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
		return binary(shifted(x, step), op, y)
	case literal(y).Kind() == constant.Int:
		return binary(x, op, shifted(y, -step))
	}
	return e
}

// facts are conditions that are known to hold, in normal form.
type facts []Expr

func (f facts) with(cond Expr) facts { return slices.Concat(f, cond.Normal().Conjuncts()) }

// cases splits the ways in which cond can hold as well, at its || operators.
func (f facts) cases(cond Expr) []facts {
	switch cond = cond.Normal(); {
	case cond.Is("||"):
		return append(f.cases(cond.Args[0]), f.with(cond.Args[0].Negated()).cases(cond.Args[1])...)
	case cond.Is("&&"):
		var all []facts
		for _, first := range f.cases(cond.Args[0]) {
			all = append(all, first.cases(cond.Args[1])...)
		}
		return all
	}
	return []facts{f.with(cond)}
}

// implies reports whether cond is sure to hold.
func (f facts) implies(cond Expr) bool {
	switch cond = cond.Normal(); {
	case cond.Op == Const:
		return cond.Value == "true"
	case cond.Is("&&"):
		return f.implies(cond.Args[0]) && f.implies(cond.Args[1])
	case cond.Is("||") && slices.ContainsFunc(cond.Args, f.implies):
		return true
	}
	return hasKey(f, cond.Key()) || (cond.Is("<") || cond.Is("<=")) && hasKey(f, withOtherBound(cond).Key())
}

func (f facts) refutes(cond Expr) bool { return f.implies(cond.Negated()) }

// Given returns what e is where cond holds.
func (e Expr) Given(cond Expr) Expr {
	known := facts{}.with(cond)
	for {
		switch core := e.Normal(); {
		case core.Op == Cond && known.implies(core.Args[0]):
			e = core.Args[1]
		case core.Op == Cond && known.refutes(core.Args[0]):
			e = core.Args[2]
		default:
			return e
		}
	}
}
