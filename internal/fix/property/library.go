package property

import (
	"cmp"
	"errors"
	"fmt"
	"go/types"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
)

// A Library is the rows of the standard library's table that a program can call.
type Library struct {
	// Packages has the types of all that a program may import, by path.
	Packages map[string]*types.Package
	// Known is how many functions the table describes, in the packages that it names.
	Known int

	rows []*row
}

// A row is a function or method that the table describes.
type row struct {
	name    string
	fn      *types.Func
	sig     *types.Signature // instantiated
	params  []types.Type     // the receiver first
	results []types.Type
	info    *stdlib.Func
}

// LoadLibrary reads the table in the named file, and loads its packages. It must run in lazyvet's module.
func LoadLibrary(table string) (*Library, error) {
	text, err := os.ReadFile(table)
	if err != nil {
		return nil, err
	}
	paths := slices.Clone(usualImports)
	for line := range strings.Lines(string(text)) {
		if !strings.ContainsAny(line, ":#") {
			paths = append(paths, slices.DeleteFunc(strings.Fields(line), func(path string) bool { return !isDrawnFrom(path) })...)
		}
	}
	pkgs, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, paths...)
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(pkgs) > 0 {
		return nil, errors.New("the library's packages have errors")
	}
	l := &Library{Packages: map[string]*types.Package{}}
	for _, pkg := range pkgs {
		l.Packages[pkg.PkgPath] = pkg.Types
	}
	for _, path := range slices.Sorted(maps.Keys(l.Packages)) {
		if isDrawnFrom(path) {
			l.addRows(l.Packages[path])
		}
	}
	// Whether arguments can be made for a row depends on the others, which may make them.
	l.rows = slices.DeleteFunc(slices.Clone(l.rows), func(r *row) bool { return l.sceneOf(r, rand.New(rand.NewPCG(0, 0))) == nil })
	return l, nil
}

// Rows returns the names of the rows that programs call.
func (l *Library) Rows() []string {
	var names []string
	for _, r := range l.rows {
		names = append(names, r.name)
	}
	return names
}

// isDrawnFrom leaves out the packages through which a wrong row could let a program touch the machine.
func isDrawnFrom(path string) bool {
	root, _, _ := strings.Cut(path, "/")
	return stdlib.IsStd(path) && !slices.Contains([]string{"builtin", "unsafe", "os", "syscall", "runtime", "testing", "database", "internal"}, root)
}

func (l *Library) addRows(pkg *types.Package) {
	for _, name := range pkg.Scope().Names() {
		switch obj := pkg.Scope().Lookup(name).(type) {
		case *types.Func:
			l.addRow(obj, nil)
		case *types.TypeName:
			recv := instantiate(obj.Type())
			if recv == nil || obj.IsAlias() || !obj.Exported() {
				continue
			}
			values := types.NewMethodSet(recv)
			for method := range values.Methods() {
				l.addRow(method.Obj().(*types.Func), recv)
			}
			for method := range types.NewMethodSet(types.NewPointer(recv)).Methods() {
				if values.Lookup(pkg, method.Obj().Name()) == nil {
					l.addRow(method.Obj().(*types.Func), types.NewPointer(recv))
				}
			}
		}
	}
}

func (l *Library) addRow(fn *types.Func, recv types.Type) {
	if !fn.Exported() || fn.Pkg() == nil || stdlib.Lookup(fn.Origin()) == nil {
		return
	}
	l.Known++
	r := &row{name: stdlib.Name(fn.Origin()), fn: fn, info: stdlib.Lookup(fn.Origin())}
	if r.sig, _ = instantiate(fn.Type()).(*types.Signature); r.sig == nil || !r.isRepeatable() {
		return
	}
	if recv != nil {
		r.params = append(r.params, recv)
	}
	for v := range r.sig.Params().Variables() {
		r.params = append(r.params, v.Type())
	}
	for v := range r.sig.Results().Variables() {
		r.results = append(r.results, v.Type())
	}
	l.rows = append(l.rows, r)
}

// isRepeatable reports whether a call gives the same result in each run, and stays inside the program.
func (r *row) isRepeatable() bool {
	inMemory := r.info.World == stdlib.Apart || strings.HasPrefix(r.name, "sync/atomic.") || strings.HasPrefix(r.name, "sync.Map.Load")
	return inMemory && r.info.Work != stdlib.IO && !r.info.Exits && !theValues().excludes(r.name)
}

// instantiate gives a generic function or type the first of a few type arguments that suit it, or returns nil.
func instantiate(t types.Type) types.Type {
	generic, ok := t.(interface{ TypeParams() *types.TypeParamList })
	if !ok || generic.TypeParams().Len() == 0 {
		return t
	}
	integer := types.Typ[types.Int]
	var args []types.Type
	for param := range generic.TypeParams().TypeParams() {
		switch constraint := param.Constraint().String(); {
		case strings.Contains(constraint, "~[]"):
			args = append(args, types.NewSlice(integer))
		case strings.Contains(constraint, "~map["):
			args = append(args, types.NewMap(integer, integer))
		default:
			args = append(args, integer)
		}
	}
	instance, _ := types.Instantiate(nil, t, args, true) // nil if they do not suit
	return instance
}

// scene returns a scene round one of the rows whose names start with prefix, or nil.
func (l *Library) scene(random *rand.Rand, prefix string) *scene {
	// A row is drawn by a hash of its name, so that a new row changes few of the programs.
	salt := random.Uint64()
	var best *row
	var least float64
	for _, r := range l.rows {
		h := fnv.New64()
		_, _ = h.Write([]byte(r.name))
		wait := rand.New(rand.NewPCG(salt, h.Sum64())).ExpFloat64() / r.interest()
		if strings.HasPrefix(r.name, prefix) && (best == nil || wait < least) {
			best, least = r, wait
		}
	}
	if best == nil {
		return nil
	}
	return cmp.Or(l.sceneOf(best, random), l.sceneOf(best, rand.New(rand.NewPCG(0, 0))))
}

// interest is how often a row is drawn. There is little to get wrong about a function of numbers and strings.
func (r *row) interest() float64 {
	if slices.ContainsFunc(slices.Concat(r.params, r.results), refers) {
		return 8
	}
	return 1
}

// sceneOf returns a scene in which the costly code calls r or reads its arguments and results,
// and the mutations do the same or change them. It returns nil if it cannot make the arguments.
func (l *Library) sceneOf(r *row, random *rand.Rand) *scene {
	s := &staging{Library: l, rand: random, scene: &scene{name: libraryScene + " " + r.name, rules: rules{}, helpers: map[string]*helper{}}, topic: r.fn.Pkg().Path()}
	call, ok := s.call(r, 0)
	if !ok {
		return nil
	}
	s.rules.add("shape", "4 @shapeInScene")
	s.rules.add("mutation", discard(r, call))
	for i, t := range r.results {
		if s.canName(t) {
			s.addResult(r, i, call)
		}
	}
	if len(r.results) == 1 {
		s.rules.add("cheap", "Unit("+call+")")
		if r.info.Work == stdlib.Trivial && s.canName(r.results[0]) {
			s.rules.add("shape", "c# := lazy.Delay(func() "+s.typeName(r.results[0])+" { return "+call+" }); @noise; if n > 2 {; Unit(c#.Force()); }")
		}
	}
	for _, v := range slices.Clone(s.operands) {
		s.addOperand(v)
	}
	for _, change := range theValues().world[s.topic] {
		s.rules.add("mutation", change)
	}
	return s.scene
}

// discard returns a statement that makes a call of r.
func discard(r *row, call string) string {
	if len(r.results) == 0 {
		return call
	}
	return receive(r, -1, "") + " = " + call
}

// receive returns the left side of an assignment of one result of r.
func receive(r *row, result int, name string) string {
	names := slices.Repeat([]string{"_"}, len(r.results))
	if result >= 0 {
		names[result] = name
	}
	return strings.Join(names, ", ")
}

func (s *staging) addResult(r *row, i int, call string) {
	t := r.results[i]
	var params, args []string
	for _, v := range s.operands {
		if slices.Contains(words(call), v.name) {
			params, args = append(params, v.name+" "+s.typeName(v.typ)), append(args, v.name)
		}
	}
	// define adds a costly function that makes the call, and returns a call of that.
	define := func(name, result, returned string) string {
		name = fmt.Sprint(name, i)
		s.helpers[name] = &helper{text: notation.Replace(fmt.Sprintf("func %s(%s) %s {; %s := %s; %s; }",
			name, strings.Join(params, ", "), result, receive(r, i, "got"), call, returned))}
		return name + "(" + strings.Join(args, ", ") + ")"
	}
	shown := s.show(t, "got")
	if shown != "" {
		s.rules.add("costly", "3 "+define("Probe", "string", "return Render(2) + "+shown))
		if len(r.results) == 1 {
			s.rules.add("costly", s.show(t, call))
		}
	}
	if !refers(t) {
		return
	}
	s.declare(t, func(name string) string { return receive(r, i, name) + " := " + call })
	if edit := s.edit(t, "got#", 0); shown != "" && edit != "" {
		fetch := define("Fetch", s.typeName(t), "for range len(Render(2)) {; _ = Render(3); }; return got")
		change := fmt.Sprintf("%s; res += %s", edit, s.show(t, "got#"))
		s.rules.add("shape", "@staged")
		s.rules.add("staged", fmt.Sprintf("got# := %s; @noise; if @cond {; %s; }; res += @costly", fetch, change))
		s.rules.add("staged", fmt.Sprintf("Each(3, func(i int) string {; got# := %s; %s; return strconv.Itoa(i); })", fetch, change))
		s.rules.add("staged", fmt.Sprintf("for i := range 3 {; t := lazy.Delay(func() %s { return %s }); if i != n {; got# := t.Force(); %s; }; }", s.typeName(t), fetch, change))
	}
}

// addOperand lets the scene read and change a variable: by the language, and by the table's rows for its type.
func (s *staging) addOperand(v operand) {
	if shown := s.show(v.typ, v.name); shown != "" && refers(v.typ) {
		s.rules.add("costly", "2 Padded("+shown+")")
	}
	if edit := s.edit(v.typ, v.name, 0); edit != "" && refers(v.typ) {
		s.rules.add("mutation", "2 "+edit)
	}
	var methods []*row
	for _, r := range s.rows {
		mayChange := len(r.info.Writes) > 0 || len(r.results) == 0
		if r.sig.Recv() != nil && mayChange && types.Identical(r.params[0], v.typ) {
			methods = append(methods, r)
		}
	}
	for range min(len(methods), 2) {
		r := pick(s.rand, methods)
		if call, ok := s.callOn(r, v.name, 1); ok {
			s.rules.add("mutation", discard(r, call))
		}
	}
}
