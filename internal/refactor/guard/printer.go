package guard

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A printer writes code at one place.
type printer struct {
	ed     *edit.Editor
	at     edit.Cursor
	probed [2]string
	// bound has the variables that stand for operands.
	bound map[ast.Expr]string
	// words are the names that the text so far looks up in scopes.
	words map[string]bool
}

// print writes x, or refuses the change if that would not compile.
func (p *printer) print(x Code) string {
	if len(x.parts) > 0 {
		p.check(x)
	}
	return p.operand(x, token.LowestPrec)
}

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
		if x.newFor.IsValid() && x.pkg.Path() == p.at.PkgPath() {
			return x.name, primary // nothing in the program has that name
		}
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
		return edit.Conversion(p.spell(x.Type), p.print(x.parts[0])), primary
	case zeroCode:
		return p.zero(x.Type)
	}
	return p.predeclared(x.name), primary
}

func (p *printer) spell(t types.Type) string { return p.ed.Spell(p.at.File, p.at.Pos(), t) }

func (p *printer) predeclared(name string) string {
	if want := types.Universe.Lookup(name); want != nil && p.at.Lookup(name, p.at.Pos()) != want {
		p.ed.Fail(edit.NameClash.Because("%s means something else here", name))
	}
	return name
}

func (p *printer) member(pkg *types.Package, name string) string {
	pos := p.at.Pos()
	if pkg.Path() != p.at.PkgPath() {
		if !p.at.MayImport(pkg) {
			p.ed.Fail(edit.NameClash.Because("the test needs package %s, which cannot be imported here", pkg.Path()))
		}
		qualifier := p.ed.Qualifier(p.at.File, pos, pkg.Name(), pkg.Path())
		p.words[strings.TrimSuffix(qualifier, ".")] = true
		return qualifier + name
	}
	obj := p.at.Lookup(name, pos)
	if obj == nil || obj.Parent() != p.at.View.Types.Scope() || !p.at.Prog.BuiltWith(p.at.File, obj.Pos()) {
		p.ed.Fail(edit.NameClash.Because("the test needs %s, which means something else here", name))
	}
	p.words[name] = true
	return name
}

// zero returns a literal that needs no parentheses in the header of an if statement.
func (p *printer) zero(t types.Type) (string, int) {
	if edit.IsTypeParam(t) {
		return "*" + p.predeclared("new") + "(" + p.spell(t) + ")", token.UnaryPrec
	}
	text := p.predeclared("nil")
	switch t.Underlying().(type) {
	case *types.Struct, *types.Array:
		text = "(" + p.spell(t) + "{})"
	case *types.Basic:
		text = p.predeclared(edit.ZeroLiteral(t))
	}
	return text, token.HighestPrec
}

func (p *printer) sourceText(e ast.Expr) (string, int) {
	if name := p.bound[e]; name != "" {
		return name, token.HighestPrec
	}
	text := p.ed.QuoteInner(e)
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
	if len(p.at.Comments(e)) == 0 {
		switch e := ast.Unparen(e).(type) {
		case *ast.UnaryExpr:
			if e.Op == token.NOT {
				return p.sourceText(ast.Unparen(e.X))
			}
		case *ast.BinaryExpr:
			call, ok := e.X.(*ast.CallExpr)
			if isLen := ok && edit.BuiltinName(p.at.Info, call) == "len"; isLen && e.Op == token.GTR && p.at.Text(e.Y) == "0" {
				return p.text(Source(e.X, nil).Binary(token.EQL, Literal("0"), nil))
			}
			// Of the other operators, !(x < y) is x >= y only where there is no NaN.
			hasOpposite := slices.Contains([]token.Token{token.EQL, token.NEQ, token.LAND, token.LOR}, e.Op)
			if hasOpposite || edit.IsBasic(p.at.Info.TypeOf(e.X), types.IsInteger|types.IsString) {
				return p.text(Source(e.X, nil).Binary(e.Op, Source(e.Y, nil), nil).Not())
			}
		}
	}
	return "!" + p.operand(Source(e, nil), token.UnaryPrec), token.UnaryPrec
}

// header is like print, for the header of an if statement, where a composite literal needs parentheses.
func (p *printer) header(x Code) string {
	isBare := func(part Code) bool {
		return part.kind == sourceCode && p.bound[part.source] == "" && edit.HasBareLiteral(part.source)
	}
	if x.kind != callCode && anyPart(isBare, x) {
		return "(" + p.print(x) + ")"
	}
	return p.print(x)
}
