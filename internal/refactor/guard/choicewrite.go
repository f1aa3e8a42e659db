package guard

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/edge"

	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// write replaces the whole statement if that only returns, assigns or declares
// the results. Otherwise they go into new variables, ahead of it.
func (c *choosing) write(lead string) {
	whole := c.at.OutsideParens().Parent()
	if whole.Edge() == edge.GenDecl_Specs {
		whole = whole.Parent().Parent()
	}
	if text, ok := c.inPlaceOf(whole); ok && !c.hasOuterComments() {
		// A comment at the end of the line stays with the first of the new lines.
		end := c.at.EndOfLine(c.stmt.Node().End())
		first, rest, _ := strings.Cut(text(), "\n")
		comment := c.at.Text(edit.Between(c.stmt.Node().End(), end))
		c.ed.Replace(edit.Between(c.stmt.Pos(), end), lead+first+comment+"\n"+rest)
		return
	}
	if names, ok := c.initNames(whole); ok {
		c.ed.Insert(c.stmt.Pos(), lead+c.declaring(names)+"\n")
		c.ed.Replace(edit.Between(whole.Pos(), c.stmt.Node().(*ast.IfStmt).Cond.Pos()), "")
		return
	}
	if c.keepsCall() && c.Probe == nil { // a test around the argument alone reads better
		c.ed.Fail(edit.HardToRead.Because("the call would have to leave its statement"))
	}
	names := []string{c.outerName(c.namesForResult())}
	for _, t := range c.results[1:] {
		names = append(names, c.outerName(c.namesFor("", nil, t)))
	}
	c.ed.Insert(c.stmt.Pos(), lead+c.declaring(names)+"\n")
	c.ed.Replace(c.Expr, strings.Join(names, ", "))
}

// initNames returns the variables of `if x := call; ...`, if they can be declared ahead of the if instead.
func (c *choosing) initNames(whole edit.Cursor) ([]string, bool) {
	init, ok := whole.Node().(*ast.AssignStmt)
	if !ok || whole.Edge() != edge.IfStmt_Init || init.Tok != token.DEFINE || len(init.Rhs) > 1 {
		return nil, false
	}
	removed := edit.Between(init.Pos(), c.stmt.Node().(*ast.IfStmt).Cond.Pos())
	if len(c.at.Comments(removed)) > len(c.at.Comments(c.Expr)) {
		return nil, false // a comment would be lost
	}
	var names []string
	for _, lhs := range init.Lhs {
		name := lhs.(*ast.Ident).Name
		if name != "_" && (c.words[name] || !c.isFreeInBlock(name)) {
			return nil, false
		}
		names = append(names, name)
	}
	for _, name := range names {
		if name != "_" {
			c.outerName([]string{name})
		}
	}
	return names, true
}

// inPlaceOf returns the maker of the text that can stand for a whole statement.
func (c *choosing) inPlaceOf(whole edit.Cursor) (text func() string, ok bool) {
	if whole != c.stmt {
		return nil, false
	}
	switch n := edit.SoleSpec(whole.Node()).(type) {
	case *ast.ReturnStmt:
		return c.returning, c.isReturned()
	case *ast.ValueSpec:
		return c.declaringAll(n.Names, len(n.Values))
	case *ast.AssignStmt:
		if n.Tok == token.DEFINE {
			var names []*ast.Ident
			for _, lhs := range n.Lhs {
				names = append(names, lhs.(*ast.Ident))
			}
			return c.declaringAll(names, len(n.Rhs))
		}
		var targets []string
		var targetTypes []types.Type
		for _, lhs := range n.Lhs {
			if ok = isRepeatable(whole.Find(lhs)); !ok {
				return nil, false
			}
			c.mention(whole.Find(lhs))
			targets, targetTypes = append(targets, whole.Text(lhs)), append(targetTypes, whole.Info.TypeOf(lhs))
		}
		plain := n.Tok == token.ASSIGN && len(n.Rhs) == 1
		return func() string { return c.assigning(targets) }, plain && len(c.More) == 0 && c.fits(targetTypes)
	}
	return nil, false
}

// fits reports whether variables of the given types take the results as they are. A nil type is that of a blank.
func (c *choosing) fits(targets []types.Type) bool {
	takes := func(target, result types.Type) bool { return target == nil || types.Identical(target, result) }
	return slices.EqualFunc(targets, c.results, takes)
}

// declaringAll allows the variables of a declaration to be used from the start, unless they would hide something.
func (c *choosing) declaringAll(ids []*ast.Ident, values int) (func() string, bool) {
	var names []string
	var declared []types.Type
	for _, id := range ids {
		obj := c.at.Info.Defs[id]
		switch {
		case id.Name == "_":
			declared = append(declared, nil)
		case obj == nil || c.words[id.Name]:
			return nil, false
		default:
			declared = append(declared, obj.Type())
		}
		names = append(names, id.Name)
	}
	return func() string {
		for _, name := range names {
			c.words[name] = true
		}
		return c.declaring(names)
	}, values == 1 && c.fits(declared) && (names[0] != "_" || len(names) > 1)
}

// declaring returns statements that declare variables, and give them the results.
func (c *choosing) declaring(names []string) string {
	if start, ok := c.start(names); ok {
		return start + c.steps(names)
	}
	if len(c.More) > 0 {
		c.ed.Fail(edit.StatementShape.Because("its value has no name"))
	}
	var text strings.Builder
	for i, name := range names {
		if name != "_" {
			fmt.Fprintf(&text, "var %s %s\n", name, c.spell(c.results[i]))
		}
	}
	if edit.Every(c.Otherwise, Code.isZero) {
		c.Otherwise = nil
	}
	return text.String() + c.assigning(names)
}

// start returns a declaration that gives the variables their results for a test that fails, if that can come first.
func (c *choosing) start(names []string) (string, bool) {
	first, variables := c.Otherwise[0], slices.Clone(names)
	switch {
	case c.Probe == nil:
		if len(names) > 1 || first.kind != sourceCode || !c.at.IsInert(first.source) && c.bound[first.source] == "" {
			return "", false
		}
		if c.inPlace != nil && c.inPlace.needed != nil && c.at.Info.Types[first.source].Value == nil {
			return "", false // the test may change it
		}
	case !c.probeGives(names):
		return "", false
	default:
		first = *c.Probe
	}
	if len(c.ProbeNames) == 2 {
		if variables = append(variables, "_")[:2]; variables[1] == "_" && mentionsProbed(1, c.Cond) {
			variables[1] = c.outerName(c.namesForProbed(c.Test, 1))
		}
	}
	copy(c.probed[:], variables)
	exact := first.Type != nil && types.Identical(first.Type, c.results[0])
	if first.kind == sourceCode {
		exact = edit.HasOwnType(c.at.Info, first.source, c.results[0])
	}
	if !exact && len(variables) == 1 && !types.IsInterface(c.results[0]) {
		first, exact = first.Convert(c.results[0]), true
	} else if !exact && len(variables) == 1 {
		return fmt.Sprintf("var %s %s = %s", names[0], c.spell(c.results[0]), c.print(first)), true
	}
	return strings.Join(variables, ", ") + " := " + c.print(first), exact
}

// probeGives reports whether the probe can put its results straight into the variables, as in v, ok := m[k].
func (c *choosing) probeGives(names []string) bool {
	second := len(names) == 1 || len(names) == 2 && c.Otherwise[1].IsProbed(1)
	testLosesValue := names[0] == "_" && mentionsProbed(0, c.Cond)
	return c.Otherwise[0].IsProbed(0) && second && !testLosesValue
}

// steps returns an if statement for each value that replaces the last while the test passes.
func (c *choosing) steps(names []string) string {
	var text strings.Builder
	carried, targets := c.carried, strings.Join(names, ", ")
	for _, value := range append([]Code{c.Value}, c.More...) {
		fmt.Fprintf(&text, "\nif %s {\n%s%s = %s\n}", c.header(c.Cond), carried, targets, c.print(value))
		carried = ""
	}
	return text.String()
}

// assigning returns an if statement that assigns the results to variables that exist.
func (c *choosing) assigning(targets []string) string {
	c.inlineProbe()
	left := strings.Join(targets, ", ") + " = "
	if c.Otherwise == nil || c.otherwiseKeeps(targets) {
		return fmt.Sprintf("if %s {\n%s%s%s\n}", c.head(c.Test), c.carried, left, c.print(c.Value))
	}
	test, flipped := c.positive()
	cond := c.head(test, c.Otherwise...)
	passed, failed := c.carried+left+c.print(c.Value), left+c.list(c.Otherwise)
	if flipped {
		passed, failed = failed, passed
	}
	return fmt.Sprintf("if %s {\n%s\n} else {\n%s\n}", cond, passed, failed)
}

// otherwiseKeeps reports whether a test that fails would only assign the target to itself.
// That does nothing, except in a map, where it makes the entry.
func (c *choosing) otherwiseKeeps(targets []string) bool {
	kept := c.Otherwise[0]
	if len(targets) != 1 || kept.kind != sourceCode || c.at.Text(kept.source) != targets[0] {
		return false
	}
	_, isIndex := ast.Unparen(kept.source).(*ast.IndexExpr)
	return !isIndex || c.at.Info.Types[kept.source].Addressable()
}

func (c *choosing) returning() string {
	c.inlineProbe()
	test, flipped := c.positive()
	cond := c.head(test, c.Otherwise...)
	passed, failed := c.carried+"return "+c.print(c.Value), "return "+c.list(c.Otherwise)
	if flipped {
		passed, failed = failed, passed
	}
	return fmt.Sprintf("if %s {\n%s\n}\n%s", cond, passed, failed)
}

// head returns what follows the word if.
func (c *choosing) head(test Test, rest ...Code) string {
	if c.init != "" {
		return c.init + "; " + c.condition(test, rest...)
	}
	return c.condition(test, rest...)
}

// positive returns the test, or its opposite if that asks for a hit. The call must stay in the scope of init.
func (c *choosing) positive() (test Test, flipped bool) {
	test = c.Test
	asksForMiss := test.Probe != nil || test.Cond.isNot() || test.Cond.op == token.EQL || test.Cond.op == token.LOR
	if asksForMiss && c.init == "" {
		test.Cond, flipped = test.Cond.Not(), true
	}
	return test, flipped
}

// inlineProbe does without a variable for a probe that is only a variable or a field.
func (c *choosing) inlineProbe() {
	if c.Probe == nil || len(c.ProbeNames) > 1 || c.Probe.kind != sourceCode {
		return
	}
	switch c.Probe.source.(type) {
	case *ast.Ident, *ast.SelectorExpr:
		if isRepeatable(c.at.Find(c.Probe.source)) && edit.HasOwnType(c.at.Info, c.Probe.source, c.results[0]) {
			c.Cond, c.Otherwise = c.Cond.replacing(*c.Probe), []Code{c.Otherwise[0].replacing(*c.Probe)}
			c.Probe = nil
		}
	}
}
