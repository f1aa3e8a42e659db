package cond

import (
	"go/ast"
	"go/parser"
	"go/types"
	"strings"
	"testing"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// parse reads Go syntax in which a, b and c are the first parameters, and
// choose(x, y, z) is a Cond. Other names are package variables and functions.
func parse(t *testing.T, text string) Expr {
	t.Helper()
	syntax, err := parser.ParseExpr(text)
	if err != nil {
		t.Fatal(err)
	}
	return convert(syntax)
}

func convert(syntax ast.Expr) Expr {
	switch e := ast.Unparen(syntax).(type) {
	case *ast.Ident:
		switch e.Name {
		case "a", "b", "c":
			return Param(int(e.Name[0] - 'a'))
		case "true", "false", "nil":
			return Expr{Op: Const, Value: e.Name}
		}
		return Expr{Op: Global, Pkg: "p", Name: e.Name}
	case *ast.BasicLit:
		return Expr{Op: Const, Value: e.Value}
	case *ast.UnaryExpr:
		return Expr{Op: Not, Args: []Expr{convert(e.X)}}
	case *ast.StarExpr:
		return Expr{Op: Deref, Args: []Expr{convert(e.X)}}
	case *ast.BinaryExpr:
		return Operation(convert(e.X), e.Op.String(), convert(e.Y))
	case *ast.SelectorExpr:
		return Expr{Op: Select, Name: e.Sel.Name, Args: []Expr{convert(e.X)}}
	case *ast.CallExpr:
		call := Expr{Op: Func, Pkg: "p", Name: types.ExprString(e.Fun)}
		for _, arg := range e.Args {
			call.Args = append(call.Args, convert(arg))
		}
		if op, ok := map[string]Op{"choose": Cond, "int": Convert, "any": Box}[call.Name]; ok {
			return Expr{Op: op, Args: call.Args}
		}
		return call
	}
	return Expr{}
}

// spelling is like Key, but does not bring e to normal form.
func spelling(e Expr) string {
	var text strings.Builder
	e.writeKey(&text)
	return text.String()
}

func expect(t *testing.T, what string, got Expr, want string) {
	t.Helper()
	if spelling(got) != spelling(parse(t, want)) {
		t.Errorf("%s: got %s, want %s", what, spelling(got), want)
	}
}

func TestNegated(t *testing.T) {
	for text, want := range map[string]string{
		"a": "!a", "!a": "a", "true": "false", "false": "true",
		"a == b": "a != b", "a < b": "a >= b", "a <= b": "a > b",
		"a && !b":       "!a || b",
		"a > 1 || b.on": "a <= 1 && !b.on",
	} {
		expect(t, text, parse(t, text).Negated(), want)
		expect(t, text+" twice", parse(t, text).Negated().Negated(), text)
	}
}

func TestSubstitute(t *testing.T) {
	args := []Expr{parse(t, "log"), parse(t, "a < 3")}
	for text, want := range map[string]string{
		"a.level":    "log.level",
		"f(b, a, 1)": "f(a < 3, log, 1)",
		"!b":         "a >= 3",
	} {
		e := parse(t, text)
		expect(t, text, e.Substitute(args), want)
		expect(t, text+" afterwards", e, text)
	}
	if parse(t, "c.on").Substitute(args).Expressible() {
		t.Error("a parameter with no argument is expressible")
	}
}

func TestNormal(t *testing.T) {
	for text, want := range map[string]string{
		"a > b": "b < a", "!(a < b)": "b <= a", "nil == a": "a == nil",
		"1 < 2": "true", `"x" == "y"`: "false", "int(2) == 2": "true", "nil != nil": "false",
		"true && a": "a", "false && a": "false", "a || false": "a", "true || a": "true",
		"a && false":                    "a && false", // a is still evaluated
		"(*a).on":                       "a.on",
		"any(a) == any(1)":              "a == 1",
		"any(1) == any(1)":              "any(1) == any(1)", // their types may differ
		"choose(a, true, b)":            "a || b",
		"choose(a, false, b)":           "!a && b",
		"choose(a, b, b)":               "b",
		"choose(1 > 2, a, b)":           "b",
		"choose(a, b, nil) != nil":      "a && b != nil",
		"choose(a, b.level, c) > limit": "limit < choose(a, b.level, c)",
	} {
		expect(t, text, parse(t, text).Normal(), want)
	}
}

func TestNamedConstantIsNotFolded(t *testing.T) {
	debug := Expr{Op: Const, Value: "false", Pkg: "p", Name: "debug"}
	expect(t, "debug && a", Operation(debug, "&&", Param(0)).Normal(), "debug && a")
}

func TestKeyLooksThroughAccessors(t *testing.T) {
	on := parse(t, "On(a, b)")
	on.Body = new(parse(t, "a.level >= b"))
	call := on.Substitute([]Expr{parse(t, "log"), parse(t, "2")})
	expect(t, "core", call.Core(), "log.level >= 2")
	expect(t, "negated core", call.Negated().Core(), "log.level < 2")
	if call.Key() != parse(t, "2 <= log.level").Key() || call.Key() == parse(t, "3 <= log.level").Key() {
		t.Errorf("the key is %s", call.Key())
	}
}

func TestRecord(t *testing.T) {
	copied := Expr{Op: Record}.WithField("", parse(t, "*a")).WithField("name", Param(1))
	selected := func(record Expr, field string) Expr {
		return parse(t, "a."+field).Substitute([]Expr{record}).Normal()
	}
	expect(t, "a field that is set", selected(copied, "name"), "b")
	expect(t, "a field that is copied", selected(copied, "level"), "a.level")
	if got := selected(copied.WithField("name", Param(2)), "name"); got.Op != Opaque {
		t.Errorf("a field that is set twice is %s", spelling(got))
	}
}

func TestMatch(t *testing.T) {
	for _, test := range []struct{ pattern, target, a string }{
		{"a <= log.level", "2 <= log.level", "2"},
		{"a <= log.level", "2 < log.level", "3"},
		{"log.level < a", "log.level <= 2", "3"},
		{"int(a) == log.level", "log.level == 2", ""},
		{"f(int(a))", "f(2)", "2"},
		{"f(a, a)", "f(x, x)", "x"},
		{"f(a, a)", "f(x, y)", ""},
		{"f(a, 1)", "f(x, 2)", ""},
		{"a.on", "log.off", ""},
		{"a < log.level", "b <= log.level", ""},
	} {
		bound := map[int]Expr{}
		if ok := Match(parse(t, test.pattern).Normal(), parse(t, test.target).Normal(), bound); ok != (test.a != "") {
			t.Errorf("Match(%s, %s) = %v", test.pattern, test.target, ok)
		} else if ok {
			expect(t, test.pattern, bound[0], test.a)
		}
	}
}

func TestMatchKeepsLocks(t *testing.T) {
	bare := parse(t, "a.on")
	if Match(bare, bare.UnderLock(), map[int]Expr{}) {
		t.Error("a read with no lock stands for one under a lock")
	}
	if !Match(bare.UnderLock(), bare, map[int]Expr{}) {
		t.Error("a read under a lock does not stand for one with none")
	}
}

func TestFacts(t *testing.T) {
	known := Facts{}.With(parse(t, "a != nil && b > 2"))
	for _, test := range []struct {
		text             string
		implied, refuted bool
	}{
		{"nil != a", true, false},
		{"b >= 3", true, false},
		{"c || 2 < b", true, false},
		{"c && 2 < b", false, false},
		{"a == nil", false, true},
		{"c && b <= 2", false, true},
		{"b > 3", false, false},
	} {
		if e := parse(t, test.text); known.Implies(e) != test.implied || known.Refutes(e) != test.refuted {
			t.Errorf("%s: implied %v, refuted %v", test.text, known.Implies(e), known.Refutes(e))
		}
	}
}

func TestCases(t *testing.T) {
	cases := Facts{}.Cases(parse(t, "(a || b) && c"))
	if len(cases) != 2 {
		t.Fatalf("got %d cases, want 2", len(cases))
	}
	expect(t, "first", All(cases[0]), "a && c")
	expect(t, "second", All(cases[1]), "!a && b && c")
}

func TestGiven(t *testing.T) {
	e := parse(t, "choose(a > 0, b, c)")
	expect(t, "where it holds", e.Given(parse(t, "0 < a")), "b")
	expect(t, "where it does not", e.Given(parse(t, "a <= 0")), "c")
	expect(t, "elsewhere", e.Given(parse(t, "b")), "choose(a > 0, b, c)")
}

func TestLists(t *testing.T) {
	list := []Expr{parse(t, "a > 1"), parse(t, "true"), parse(t, "b && c")}
	expect(t, "Conjuncts", All(Conjuncts(list)), "1 < a && b && c")
	expect(t, "Common", All(Common(list, []Expr{parse(t, "b"), parse(t, "1 < a")})), "a > 1")
}

func TestExpressibleBoundsSize(t *testing.T) {
	e := Param(0)
	for size := 1; size <= limits.ExprNodes+1; size++ {
		if e.Expressible() != (size <= limits.ExprNodes) {
			t.Errorf("with %d nodes, Expressible = %v", size, e.Expressible())
		}
		e = Expr{Op: Deref, Args: []Expr{e}}
	}
}

func TestOperand(t *testing.T) {
	if i, ok := ConstOperand("1", 0).Operand(); i != 0 || !ok {
		t.Errorf("got %d, %v for the first operand", i, ok)
	}
	for _, e := range []Expr{True, Param(1)} {
		if _, ok := e.Operand(); ok {
			t.Errorf("%s is a constant operand", spelling(e))
		}
	}
}
