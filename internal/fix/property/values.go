package property

import (
	_ "embed"
	"fmt"
	"go/types"
	"math/rand/v2"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/tools/txtar"
)

// maxNesting bounds the rows that make each other's arguments, and the fields that an edit goes through.
const maxNesting = 3

//go:embed values.txtar
var valuesText []byte

// values is what values.txtar holds.
type values struct {
	make, show, edit map[string][]string // by type
	texts, world     map[string][]string // by package
	excluded         map[string][]string // the reasons, by pattern
}

var theValues = sync.OnceValue(func() *values {
	sections := map[string]map[string][]string{}
	for _, file := range txtar.Parse(valuesText).Files {
		section := map[string][]string{}
		for line := range strings.Lines(string(file.Data)) {
			keys, text, _ := strings.Cut(strings.TrimSpace(line), ": ")
			for key := range strings.SplitSeq(keys, " | ") {
				section[key] = append(section[key], text)
			}
		}
		sections[file.Name] = section
	}
	return &values{sections["make"], sections["show"], sections["edit"], sections["texts"], sections["world"], sections["excluded"]}
})

func (v *values) excludes(name string) bool {
	for pattern := range v.excluded {
		if matches, _ := path.Match(pattern, name); matches {
			return true
		}
	}
	return false
}

// A staging is a scene of the library in the making. It makes, shows and edits values of any type.
type staging struct {
	*Library
	*scene
	rand     *rand.Rand
	topic    string // the package of the row
	operands []operand
}

type operand struct {
	name string
	typ  types.Type
}

// refers reports whether a value of type t may lead to memory that can change.
func refers(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return false
	case *types.Array:
		return refers(t.Elem())
	}
	return true
}

// key returns the name of a type in values.txtar.
func key(t types.Type) string { return types.TypeString(types.Unalias(t), (*types.Package).Name) }

func (s *staging) typeName(t types.Type) string { return types.TypeString(t, s.qualifier) }

func (s *staging) qualifier(pkg *types.Package) string {
	s.imports = append(s.imports, pkg.Path())
	return pkg.Name()
}

var unexported = regexp.MustCompile(`\.[a-z]|unsafe\.`)

func (s *staging) canName(t types.Type) bool {
	loaded := true
	name := types.TypeString(t, func(pkg *types.Package) string {
		loaded = loaded && s.Packages[pkg.Path()] != nil
		return pkg.Name()
	})
	return loaded && !unexported.MatchString(strings.ReplaceAll(name, "...", ""))
}

func (s *staging) declare(t types.Type, decl func(name string) string) string {
	name := "lib" + strconv.Itoa(len(s.operands))
	s.operands = append(s.operands, operand{name, t})
	s.variables = append(s.variables, variable{name, s.typeName(t), decl(name)})
	return name
}

// call returns a call of r, with variables for its arguments.
func (s *staging) call(r *row, depth int) (string, bool) {
	if r.sig.Recv() == nil {
		return s.callOn(r, s.qualifier(r.fn.Pkg()), depth)
	}
	recv, ok := s.variable(r.params[0], depth)
	if !ok {
		return "", false
	}
	return s.callOn(r, recv, depth)
}

func (s *staging) callOn(r *row, recv string, depth int) (string, bool) {
	var args []string
	for param := range r.sig.Params().Variables() {
		arg, ok := s.variable(param.Type(), depth)
		if !ok {
			return "", false
		}
		args = append(args, arg)
	}
	if r.sig.Variadic() {
		args[len(args)-1] += "..."
	}
	typeArgs := ""
	if r.fn.Signature().TypeParams().Len() == 1 && len(args) == 0 {
		typeArgs = "[int]"
	}
	return fmt.Sprintf("%s.%s%s(%s)", recv, r.fn.Name(), typeArgs, strings.Join(args, ", ")), true
}

// variable returns a variable of type t: now and then one that is in use already, so that arguments alias.
func (s *staging) variable(t types.Type, depth int) (string, bool) {
	for _, v := range s.operands {
		if types.Identical(v.typ, t) && s.rand.IntN(6) == 0 {
			return v.name, true
		}
	}
	if !s.canName(t) {
		return "", false
	}
	if value, ok := s.value(t, depth); ok {
		return s.declare(t, func(name string) string { return fmt.Sprintf("var %s %s = %s", name, s.typeName(t), value) }), true
	}
	return s.fromRow(t, depth)
}

// fromRow returns a variable that holds the result of a row.
func (s *staging) fromRow(t types.Type, depth int) (string, bool) {
	if depth >= maxNesting {
		return "", false
	}
	var makers []*row
	for _, r := range s.rows {
		if len(r.results) > 0 && types.Identical(r.results[0], t) && !slices.ContainsFunc(r.params, func(p types.Type) bool { return types.Identical(p, t) }) {
			makers = append(makers, r)
		}
	}
	if makers == nil {
		return "", false
	}
	r := pick(s.rand, makers)
	call, ok := s.call(r, depth+1)
	if !ok {
		return "", false
	}
	return s.declare(t, func(name string) string { return receive(r, 0, name) + " := " + call }), true
}

var placeholder = regexp.MustCompile(`‹[^›]*›`)

// placeholders are the types that may stand in a recipe.
var placeholders = map[string]types.Type{
	"‹string›": types.Typ[types.String],
	"‹[]byte›": types.NewSlice(types.Universe.Lookup("byte").Type()),
	"‹[]int›":  types.NewSlice(types.Typ[types.Int]),
}

// value returns an expression that can be assigned to type t.
func (s *staging) value(t types.Type, depth int) (string, bool) {
	if recipes := theValues().make[key(t)]; recipes != nil {
		return placeholder.ReplaceAllStringFunc(pick(s.rand, recipes), func(name string) string {
			v, _ := s.variable(placeholders[name], depth) // these can always be made
			return v
		}), true
	}
	switch under := t.Underlying().(type) {
	case *types.Basic:
		return s.constant(t, under), true
	case *types.Slice:
		if types.Identical(under.Elem(), types.Typ[types.Byte]) {
			return "[]byte(" + s.text() + ")", true
		}
		first, ok := s.value(under.Elem(), depth)
		second, also := s.value(under.Elem(), depth)
		return fmt.Sprintf("%s{%s, %s, %[2]s}", s.typeName(t), first, second), ok && also
	case *types.Map: // with one key, so that it has one order
		elem, ok := s.value(under.Elem(), depth)
		index := map[string]string{"string": `"User-Agent"`, "int": "1"}[key(under.Key())]
		return fmt.Sprintf("%s{%s: %s}", s.typeName(t), index, elem), ok && index != ""
	case *types.Array:
		return s.typeName(t) + "{}", true
	case *types.Pointer:
		if _, ok := under.Elem().Underlying().(*types.Basic); ok || strings.HasPrefix(key(t), "*atomic.") {
			return "new(" + s.typeName(under.Elem()) + ")", true
		}
	case *types.Signature:
		return s.callback(under)
	}
	return "", false
}

func (s *staging) constant(t types.Type, under *types.Basic) string {
	switch {
	case under.Info()&types.IsString != 0:
		return s.text()
	case under.Info()&types.IsBoolean != 0:
		return "n%2 == 0"
	case under.Info()&types.IsComplex != 0:
		return "2i"
	}
	return pick(s.rand, []string{"2", "2", "10", s.typeName(t) + "(n)"})
}

func (s *staging) text() string {
	if texts := theValues().texts[s.topic]; texts != nil {
		return pick(s.rand, texts)
	}
	return pick(s.rand, theValues().texts["*"])
}

// callback returns a function that reads a variable, and may write it.
func (s *staging) callback(sig *types.Signature) (string, bool) {
	state, _ := s.variable(placeholders["‹[]int›"], 0)
	body := pick(s.rand, []string{"", state + "[0]++; "})
	var results []string
	for v := range sig.Results().Variables() {
		switch key(v.Type()) {
		case "bool":
			results = append(results, state+"[0]%2 == 0")
		case "int", "rune":
			results = append(results, key(v.Type())+"("+state+"[0]%3 - 1)")
		case "string":
			results = append(results, "strconv.Itoa("+state+"[0])")
		default:
			return "", false
		}
	}
	// Its parameters may have any names, those of packages too, as it uses none.
	return fmt.Sprintf("%s {; _ = %s; %sreturn %s; }", s.typeName(sig), state, body, strings.Join(results, ", ")), true
}

// show returns an expression for the text of x, or "" if that could hold an address.
func (s *staging) show(t types.Type, x string) string {
	if recipes := theValues().show[key(t)]; recipes != nil {
		return strings.ReplaceAll(pick(s.rand, recipes), "$", x)
	}
	if printsAlike(t, 0) {
		return "fmt.Sprint(" + x + ")"
	}
	return ""
}

// printsAlike reports whether fmt prints a value of type t in the same way in each run.
func printsAlike(t types.Type, depth int) bool {
	for _, name := range []string{"String", "Error"} {
		member, _, _ := types.LookupFieldOrMethod(t, false, nil, name)
		if method, ok := member.(*types.Func); ok && method.Signature().Params().Len() == 0 {
			return true
		}
	}
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() != types.Uintptr && t.Kind() != types.UnsafePointer
	case *types.Chan:
		return false
	case *types.Pointer:
		_, isStruct := t.Elem().Underlying().(*types.Struct)
		return depth == 0 && isStruct && printsAlike(t.Elem(), depth+1)
	case interface{ Elem() types.Type }:
		return depth < maxNesting && printsAlike(t.Elem(), depth+1)
	case *types.Struct:
		return !slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return !f.Exported() || !printsAlike(f.Type(), depth+1) })
	}
	return false
}

// edit returns statements that change x or what it leads to, or "".
func (s *staging) edit(t types.Type, x string, depth int) string {
	if recipes := theValues().edit[key(t)]; recipes != nil {
		return strings.ReplaceAll(pick(s.rand, recipes), "$", x)
	}
	if depth > maxNesting {
		return ""
	}
	within := func(header string, part types.Type, x string) string {
		if edit := s.edit(part, x, depth+1); edit != "" {
			return header + " {; " + edit + "; }"
		}
		return ""
	}
	switch t := t.Underlying().(type) {
	case *types.Basic:
		if t.Info()&types.IsString != 0 {
			return x + ` += "e"`
		} else if t.Info()&types.IsNumeric != 0 {
			return x + "++"
		}
	case *types.Slice:
		return within("if len("+x+") > 0", t.Elem(), x+"[0]")
	case *types.Map:
		if _, isStruct := t.Elem().Underlying().(*types.Struct); !isStruct {
			return within(fmt.Sprintf("for key%d := range %s", depth, x), t.Elem(), fmt.Sprintf("%s[key%d]", x, depth))
		}
	case *types.Pointer:
		return within("if "+x+" != nil", t.Elem(), "(*"+x+")")
	case *types.Struct:
		if fields := slices.DeleteFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return !f.Exported() }); len(fields) > 0 {
			field := pick(s.rand, fields)
			return s.edit(field.Type(), x+"."+field.Name(), depth+1)
		}
	}
	return ""
}
