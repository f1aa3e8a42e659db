package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// Code is an expression that a fix adds. Its leaves may be operands of the call that is being mended.
type Code struct {
	// Type is nil if it is not known, or is taken from the context.
	Type types.Type

	kind   codeKind
	name   string
	op     token.Token
	parts  []Code
	source ast.Expr
	pkg    *types.Package
	index  int
}

type codeKind int

const (
	literalCode codeKind = iota
	sourceCode
	memberCode
	localCode
	probedCode
	selectCode
	callCode
	indexCode
	unaryCode
	binaryCode
	convertCode
	zeroCode
)

// Literal is a basic literal, or a predeclared name such as nil or len.
func Literal(text string) Code { return Code{name: text} }

// Source is an operand of the call, or the call itself, as it is written.
func Source(e ast.Expr, t types.Type) Code { return Code{kind: sourceCode, source: e, Type: t} }

// Member is a package-level name.
func Member(pkg *types.Package, name string, t types.Type) Code {
	return Code{kind: memberCode, pkg: pkg, name: name, Type: t}
}

// Local is a variable that is in scope at the call.
func Local(v *types.Var) Code { return Code{kind: localCode, name: v.Name(), Type: v.Type()} }

// Probed is one of the results of a [Test]'s probe.
func Probed(index int, t types.Type) Code { return Code{kind: probedCode, index: index, Type: t} }

// Zero is the zero value of t.
func Zero(t types.Type) Code { return Code{kind: zeroCode, Type: t} }

// Select is x.name.
func (x Code) Select(name string, t types.Type) Code {
	return Code{kind: selectCode, name: name, parts: []Code{x}, Type: t}
}

// Call is x(args...).
func (x Code) Call(t types.Type, args ...Code) Code {
	return Code{kind: callCode, parts: append([]Code{x}, args...), Type: t}
}

// Index is x[key].
func (x Code) Index(key Code, t types.Type) Code {
	return Code{kind: indexCode, parts: []Code{x, key}, Type: t}
}

// Unary is &x or *x.
func (x Code) Unary(op token.Token, t types.Type) Code {
	return Code{kind: unaryCode, op: op, parts: []Code{x}, Type: t}
}

// Binary is x op y.
func (x Code) Binary(op token.Token, y Code, t types.Type) Code {
	return Code{kind: binaryCode, op: op, parts: []Code{x, y}, Type: t}
}

// Convert is t(x).
func (x Code) Convert(t types.Type) Code { return Code{kind: convertCode, parts: []Code{x}, Type: t} }

// Assert is x.(t).
func (x Code) Assert(t types.Type) Code {
	return Code{kind: convertCode, op: token.PERIOD, parts: []Code{x}, Type: t}
}

var oppositeOps = map[token.Token]token.Token{
	token.EQL: token.NEQ, token.NEQ: token.EQL, token.LAND: token.LOR, token.LOR: token.LAND,
	token.LSS: token.GEQ, token.GEQ: token.LSS, token.GTR: token.LEQ, token.LEQ: token.GTR,
}

// Not is the opposite of a condition, in which no floats are ordered.
func (x Code) Not() Code {
	switch opposite, ok := oppositeOps[x.op]; {
	case x.isNot():
		return x.parts[0]
	case x.kind == binaryCode && (x.op == token.LAND || x.op == token.LOR):
		return x.parts[0].Not().Binary(opposite, x.parts[1].Not(), x.Type)
	case x.kind == binaryCode && ok:
		x.op = opposite
		return x
	}
	return x.Unary(token.NOT, x.Type)
}

func (x Code) isNot() bool { return x.kind == unaryCode && x.op == token.NOT }

func (x Code) isZero() bool { return x.kind == zeroCode }

// IsProbed reports whether x is just the given result of the probe.
func (x Code) IsProbed(index int) bool { return x.kind == probedCode && x.index == index }

func (x Code) count(match func(Code) bool) int {
	n := 0
	if match(x) {
		n++
	}
	for _, part := range x.parts {
		n += part.count(match)
	}
	return n
}

// anyPart reports whether any of the codes has a part that matches.
func anyPart(match func(Code) bool, codes ...Code) bool {
	return slices.ContainsFunc(codes, func(x Code) bool { return x.count(match) > 0 })
}

// quoting matches the parts that are the source around pos.
func quoting(pos token.Pos) func(Code) bool {
	return func(x Code) bool { return x.kind == sourceCode && contains(x.source, pos) }
}

// replacing returns x with another value for the first result of the probe.
func (x Code) replacing(first Code) Code {
	if x.IsProbed(0) {
		return first
	}
	x.parts = slices.Clone(x.parts)
	for i, part := range x.parts {
		x.parts[i] = part.replacing(first)
	}
	return x
}

// equal reports whether two pieces of code, at places with the same names in scope, are written alike.
func (x Code) equal(y Code) bool {
	same := x.kind == y.kind && x.name == y.name && x.op == y.op && x.index == y.index
	switch x.kind {
	case convertCode, zeroCode:
		same = same && y.Type != nil && types.Identical(x.Type, y.Type)
	case memberCode:
		same = same && x.pkg.Path() == y.pkg.Path()
	case sourceCode:
		same = same && types.ExprString(x.source) == types.ExprString(y.source)
	}
	return same && slices.EqualFunc(x.parts, y.parts, Code.equal)
}

// A printer writes code at one place.
type printer struct {
	ed     *editor
	at     site
	probed [2]string
	// bound has the variables that stand for operands.
	bound map[ast.Expr]string
	// words are the names that the text so far looks up in scopes.
	words map[string]bool
}

func (p *printer) print(x Code) string { return p.operand(x, token.LowestPrec) }

func (p *printer) list(codes []Code) string {
	var texts []string
	for _, x := range codes {
		texts = append(texts, p.print(x))
	}
	return strings.Join(texts, ", ")
}

// operand writes x where an operator of the given precedence takes it.
func (p *printer) operand(x Code, prec int) string {
	text, own := p.text(x)
	if own < prec {
		return "(" + text + ")"
	}
	return text
}

func (p *printer) text(x Code) (text string, prec int) {
	const primary = token.HighestPrec
	switch x.kind {
	case sourceCode:
		return p.sourceText(x.source)
	case memberCode:
		return p.member(x.pkg, x.name), primary
	case localCode:
		p.words[x.name] = true
		return x.name, primary
	case probedCode:
		return p.probed[x.index], primary
	case selectCode:
		return p.operand(x.parts[0], primary) + "." + x.name, primary
	case callCode:
		return p.operand(x.parts[0], primary) + "(" + p.list(x.parts[1:]) + ")", primary
	case indexCode:
		return p.operand(x.parts[0], primary) + "[" + p.print(x.parts[1]) + "]", primary
	case unaryCode:
		if operand := x.parts[0]; x.isNot() && operand.kind == sourceCode && p.bound[operand.source] == "" {
			return p.negation(operand.source)
		}
		return x.op.String() + p.operand(x.parts[0], token.UnaryPrec), token.UnaryPrec
	case binaryCode:
		prec := x.op.Precedence()
		return p.operand(x.parts[0], prec) + " " + x.op.String() + " " + p.operand(x.parts[1], prec+1), prec
	case convertCode:
		if x.op == token.PERIOD {
			return p.operand(x.parts[0], primary) + ".(" + p.spell(x.Type) + ")", primary
		}
		return conversion(p.spell(x.Type), p.print(x.parts[0])), primary
	case zeroCode:
		return p.zero(x.Type)
	}
	return p.predeclared(x.name), primary
}

func (p *printer) spell(t types.Type) string { return p.ed.spell(p.at.file, p.at.Pos(), t) }

func (p *printer) predeclared(name string) string {
	if want := types.Universe.Lookup(name); want != nil && p.at.lookup(name, p.at.Pos()) != want {
		p.ed.fail(nameClash.Because("%s means something else here", name))
	}
	return name
}

func (p *printer) member(pkg *types.Package, name string) string {
	pos := p.at.Pos()
	if pkg.Path() != p.at.PkgPath() {
		if !p.at.mayImport(pkg) {
			p.ed.fail(nameClash.Because("the test needs package %s, which cannot be imported here", pkg.Path()))
		}
		qualifier := p.ed.qualifier(p.at.file, pos, pkg.Name(), pkg.Path())
		p.words[strings.TrimSuffix(qualifier, ".")] = true
		return qualifier + name
	}
	obj := p.at.lookup(name, pos)
	if obj == nil || obj.Parent() != p.at.view.Types.Scope() || !p.at.prog.builtWith(p.at.file, obj.Pos()) {
		p.ed.fail(nameClash.Because("the test needs %s, which means something else here", name))
	}
	p.words[name] = true
	return name
}

// zero returns a literal that needs no parentheses in the header of an if statement.
func (p *printer) zero(t types.Type) (string, int) {
	if isTypeParam(t) {
		return "*" + p.predeclared("new") + "(" + p.spell(t) + ")", token.UnaryPrec
	}
	text := p.predeclared("nil")
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		text = "(" + p.spell(t) + "{})"
	case *types.Basic:
		text = p.predeclared(zeroLiteral(t))
	}
	return text, token.HighestPrec
}

func (p *printer) sourceText(e ast.Expr) (string, int) {
	if name := p.bound[e]; name != "" {
		return name, token.HighestPrec
	}
	text := p.ed.quoteInner(e)
	switch e := e.(type) {
	case *ast.BinaryExpr:
		return text, e.Op.Precedence()
	case *ast.UnaryExpr, *ast.StarExpr:
		return text, token.UnaryPrec
	}
	return text, token.HighestPrec
}

// negation writes the opposite of a condition in the source, without a ! where it can.
func (p *printer) negation(e ast.Expr) (string, int) {
	if len(p.at.comments(e)) == 0 {
		switch e := ast.Unparen(e).(type) {
		case *ast.UnaryExpr:
			if e.Op == token.NOT {
				return p.sourceText(ast.Unparen(e.X))
			}
		case *ast.BinaryExpr:
			call, ok := e.X.(*ast.CallExpr)
			if isLen := ok && builtinName(p.at.info, call) == "len"; isLen && e.Op == token.GTR && p.at.text(e.Y) == "0" {
				return p.text(Source(e.X, nil).Binary(token.EQL, Literal("0"), nil))
			}
			// Of the other operators, !(x < y) is x >= y only where there is no NaN.
			hasOpposite := slices.Contains([]token.Token{token.EQL, token.NEQ, token.LAND, token.LOR}, e.Op)
			if hasOpposite || isBasic(p.at.info.TypeOf(e.X), types.IsInteger|types.IsString) {
				return p.text(Source(e.X, nil).Binary(e.Op, Source(e.Y, nil), nil).Not())
			}
		}
	}
	return "!" + p.operand(Source(e, nil), token.UnaryPrec), token.UnaryPrec
}

// header is like print, for the header of an if statement, where a composite literal needs parentheses.
func (p *printer) header(x Code) string {
	isBare := func(part Code) bool {
		return part.kind == sourceCode && p.bound[part.source] == "" && hasBareLiteral(part.source)
	}
	if x.kind != callCode && anyPart(isBare, x) {
		return "(" + p.print(x) + ")"
	}
	return p.print(x)
}
