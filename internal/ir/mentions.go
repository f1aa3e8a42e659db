package ir

import (
	"go/types"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"
)

// mentions supplies the referrers that SSA does not keep.
type mentions struct {
	fields   map[*types.Var][]ssa.Value
	users    map[ssa.Value][]ssa.Instruction
	boxes    []*ssa.MakeInterface
	typeArgs []types.Type
	literals map[*types.TypeName][]*ssa.Alloc
	boxed    []types.Type
}

func (p *Package) index() *mentions {
	if p.mentions != nil {
		return p.mentions
	}
	m := &mentions{fields: map[*types.Var][]ssa.Value{}, users: map[ssa.Value][]ssa.Instruction{}, literals: map[*types.TypeName][]*ssa.Alloc{}}
	var operands []*ssa.Value
	var listed, boxed typeutil.Map
	for _, fn := range p.Funcs {
		for instr := range Instructions(fn) {
			switch v := instr.(type) {
			case *ssa.Field, *ssa.FieldAddr:
				field := Field(v.(ssa.Value))
				m.fields[field] = append(m.fields[field], v.(ssa.Value))
			case *ssa.Alloc:
				if named, ok := types.Unalias(Deref(v.Type())).(*types.Named); ok && KindOf(v) != Variable {
					m.literals[named.Obj()] = append(m.literals[named.Obj()], v)
				}
			case *ssa.MakeInterface:
				m.boxes = append(m.boxes, v)
				if boxed.Set(v.X.Type(), true) == nil {
					m.boxed = append(m.boxed, v.X.Type())
				}
			}
			operands = instr.Operands(operands[:0])
			for _, operand := range operands {
				switch v := (*operand).(type) {
				case *ssa.Global:
					m.users[v] = append(m.users[v], instr)
				case *ssa.Function:
					m.users[Origin(v)] = append(m.users[Origin(v)], instr)
					for _, arg := range v.TypeArgs() {
						if listed.Set(arg, true) == nil {
							m.typeArgs = append(m.typeArgs, arg)
						}
					}
				}
			}
		}
	}
	p.mentions = m
	return m
}

// Selections returns the Field and FieldAddr instructions that select a field.
func (p *Package) Selections(field *types.Var) []ssa.Value { return p.index().fields[field] }

// Literals returns the composite literals and calls of new that make values of a declared type.
func (p *Package) Literals(t *types.TypeName) []*ssa.Alloc { return p.index().literals[t] }

// BoxedTypes returns the types of the values that are put in interfaces, each once.
func (p *Package) BoxedTypes() []types.Type { return p.index().boxed }

// TypeArgs returns the types with which generic functions and methods are used.
func (p *Package) TypeArgs() []types.Type { return p.index().typeArgs }

// Boxes returns all conversions of concrete values to interfaces.
func (p *Package) Boxes() []*ssa.MakeInterface { return p.index().boxes }

// Users is like the function [Users], for package variables and functions too.
func (p *Package) Users(v ssa.Value) []ssa.Instruction {
	switch v.(type) {
	case *ssa.Global, *ssa.Function:
		return p.index().users[v]
	}
	return Users(v)
}

// Values returns the values that stand for fn: its closures, or else fn itself.
func (p *Package) Values(fn *ssa.Function) []ssa.Value {
	if len(fn.FreeVars) == 0 {
		return []ssa.Value{fn}
	}
	if closure := p.Closure(fn); closure != nil {
		return []ssa.Value{closure}
	}
	var closures []ssa.Value
	for _, user := range p.Users(fn) {
		closures = append(closures, user.(*ssa.MakeClosure))
	}
	return closures
}
