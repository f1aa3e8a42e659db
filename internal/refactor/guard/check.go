package guard

import (
	"cmp"
	"errors"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"strconv"
	"strings"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// A model type-checks code apart from its file, which lacks the imports and the
// variables that the fix adds. Each leaf of the code gets a name in a package of
// its own, whose path lets it see the same unexported fields: l.level&Debug becomes (_0.level & _1).
type model struct {
	*printer
	pkg *types.Package
}

// check refuses code that would not compile.
func (p *printer) check(x Code) {
	m := model{p, types.NewPackage(p.at.PkgPath(), p.at.View.Types.Name())}
	if _, err := types.Eval(token.NewFileSet(), m.pkg, token.NoPos, m.write(x)); err != nil {
		if typeErr, ok := errors.AsType[types.Error](err); ok {
			err = errors.New(typeErr.Msg)
		}
		p.ed.Fail(edit.StatementShape.Because("the test would not compile (%w)", err))
	}
}

func (m model) write(x Code) string {
	if x.newFor.IsValid() {
		return m.variable(x.Type)
	}
	var parts []string
	for _, part := range x.parts {
		parts = append(parts, m.write(part))
	}
	switch x.kind {
	case literalCode:
		return "(" + x.name + ")"
	case sourceCode:
		return m.source(x.source)
	case memberCode:
		// The code may have been planned in another build, whose types are not those of the operands here.
		pkg := cmp.Or(ir.Dependency(m.at.View.Types, x.pkg.Path()), x.pkg)
		switch obj := pkg.Scope().Lookup(x.name).(type) {
		case nil:
			return m.variable(nil)
		case *types.Const:
			return m.declare(types.NewConst(token.NoPos, m.pkg, m.next(), obj.Type(), obj.Val()))
		case *types.Var, *types.Func:
			return m.variable(obj.Type())
		}
	case selectCode:
		return parts[0] + "." + x.name
	case callCode:
		return parts[0] + "(" + strings.Join(parts[1:], ", ") + ")"
	case indexCode:
		return parts[0] + "[" + parts[1] + "]"
	case unaryCode:
		return "(" + x.op.String() + parts[0] + ")"
	case binaryCode:
		return "(" + parts[0] + " " + x.op.String() + " " + parts[1] + ")"
	case convertCode:
		name := m.declare(types.NewTypeName(token.NoPos, m.pkg, m.next(), x.Type))
		if x.op == token.PERIOD {
			return parts[0] + ".(" + name + ")"
		}
		return name + "(" + parts[0] + ")"
	case zeroCode:
		if types.AssignableTo(types.Typ[types.UntypedNil], x.Type) {
			return "nil"
		}
	}
	return m.variable(x.Type)
}

var untypedByKind = map[constant.Kind]types.BasicKind{
	constant.Bool: types.UntypedBool, constant.String: types.UntypedString,
	constant.Int: types.UntypedInt, constant.Float: types.UntypedFloat, constant.Complex: types.UntypedComplex,
}

func (m model) source(e ast.Expr) string {
	switch tv := m.at.Info.Types[e]; {
	case tv.IsNil():
		return "nil"
	case tv.Addressable() || m.bound[e] != "":
		return m.variable(types.Default(tv.Type))
	case tv.Value != nil:
		if !edit.HasOwnType(m.at.Info, e, tv.Type) {
			tv.Type = types.Typ[untypedByKind[tv.Value.Kind()]]
		}
		return m.declare(types.NewConst(token.NoPos, m.pkg, m.next(), tv.Type, tv.Value))
	default: // a value with no address
		results, several := tv.Type.(*types.Tuple)
		if !several {
			results = types.NewTuple(types.NewParam(token.NoPos, nil, "", types.Default(tv.Type)))
		}
		return m.variable(types.NewSignatureType(nil, nil, nil, nil, results, false)) + "()"
	}
}

// variable takes a nil type for that of a name whose package is only partly in view. Any use of it passes.
func (m model) variable(t types.Type) string {
	if t == nil {
		t = types.Typ[types.Invalid]
	}
	return m.declare(types.NewVar(token.NoPos, m.pkg, m.next(), t))
}

func (m model) next() string { return "_" + strconv.Itoa(m.pkg.Scope().Len()) }

func (m model) declare(obj types.Object) string {
	m.pkg.Scope().Insert(obj)
	return obj.Name()
}
