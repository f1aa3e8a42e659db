package effect

import (
	"fmt"
	"go/types"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/knowledge/stdlib"
	"github.com/lazyvet/lazyvet/internal/limits"
)

var solveStd = sync.OnceValues(func() (*source, error) {
	pkgs, err := loadStd()
	if err != nil {
		return nil, err
	}
	exceptions, err := readExceptions()
	return newSource(pkgs, exceptions), err
})

func stdSource(t *testing.T) *source {
	t.Helper()
	src, err := solveStd()
	if err != nil {
		t.Fatal(err)
	}
	return src
}

func TestRowsTellWhatTheSourceDoes(t *testing.T) {
	src := stdSource(t)
	all, checked := src.functions(), 0
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if row := stdlib.Lookup(all[name]); row != nil {
			checked++
			for _, d := range src.leftOut(all[name], row) {
				t.Errorf("the row of %s leaves out: %s", name, d)
			}
		}
	}
	for _, needless := range src.exceptions.needless() {
		t.Errorf("%s no longer needs %s", exceptionsFile, needless)
	}
	t.Logf("checked %d rows, with %d exceptions", checked, len(src.exceptions.needed))
}

// Each of these rows was once in the table, and let a fix change a program.
func TestWrongRowsAreFound(t *testing.T) {
	src := stdSource(t)
	all, first := src.functions(), []int{0}
	for _, test := range []struct {
		name string
		row  stdlib.Func
		want string
	}{
		{"net/url.Values.Add", stdlib.Func{Writes: first, Sets: first, Panics: true}, "writes behind parameter 0"},
		{"net/http.Header.Add", stdlib.Func{Writes: first, Sets: first, Panics: true}, "writes behind parameter 0"},
		{"bytes.Buffer.WriteString", stdlib.Func{Writes: first, Sets: first, Panics: true}, "writes behind parameter 0"},
		{"bytes.Reader.Reset", stdlib.Func{Writes: first, Borrows: true}, "keeps parameter 1"},
		{"strings.Lines", stdlib.Func{Iterator: stdlib.Repeatable}, "writes its iterator's variables"},
		{"regexp.Regexp.Longest", stdlib.Func{}, "writes parameter 0"},
		{"net/http.Request.UserAgent", stdlib.Func{Shallow: true, Panics: true}, "looks behind parameter 0"},
		{"net/http.Request.Referer", stdlib.Func{Shallow: true, Panics: true}, "looks behind parameter 0"},
		{"slices.Chunk", stdlib.Func{Shallow: true, Iterator: stdlib.Repeatable}, "panics"},
		{"slices.Concat", stdlib.Func{Work: stdlib.Copies, Fresh: true}, "panics"},
		{"strings.NewReplacer", stdlib.Func{Work: stdlib.Copies, Fresh: true}, "panics"},
		{"context.WithoutCancel", stdlib.Func{Work: stdlib.Light, Shallow: true}, "panics"},
		{"time.Unix", stdlib.Func{}, "reads time.Local"},
		{"errors.Is", stdlib.Func{Work: stdlib.Light}, "calls Is"},
		{"errors.Unwrap", stdlib.Func{Work: stdlib.Light}, "calls Unwrap"},
		{"errors.AsType", stdlib.Func{Work: stdlib.Light}, "calls As"},
		{"os.IsTimeout", stdlib.Func{Work: stdlib.Light}, "calls Timeout"},
		{"container/list.List.Remove", stdlib.Func{Writes: first, Sets: first, Appends: true}, "returns behind parameter 1"},
		{"bytes.Fields", stdlib.Func{Work: stdlib.Copies, Fresh: true}, "returns parameter 0"},
		{"sync.WaitGroup.Go", stdlib.Func{World: stdlib.Acts, Shallow: true}, "spawns"},
		{"log.Logger.Printf", stdlib.Func{Work: stdlib.IO, World: stdlib.Acts, Formats: true}, "calls Write"},
		{"log/slog.Logger.Info", stdlib.Func{Work: stdlib.IO, World: stdlib.Acts, Formats: true}, "calls Handle"},
		{"log/slog.Logger.With", stdlib.Func{Work: stdlib.Prints, Formats: true, Fresh: true}, "calls WithAttrs"},
		{"net/http.Cookie.String", stdlib.Func{Work: stdlib.Prints}, "acts"},
	} {
		got := src.leftOut(all[test.name], &test.row)
		if !slices.ContainsFunc(got, func(d deed) bool { return strings.HasPrefix(d.String(), test.want) }) {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

// The solver sees no memory behind an immutable type, so it cannot check that mark itself.
func TestImmutableTypesHaveNoSetters(t *testing.T) {
	src := stdSource(t)
	all := src.functions()
	for name, fn := range all {
		if recv := fn.Signature().Recv(); recv != nil && fn.Exported() && stdlib.TypeHas(recv.Type(), stdlib.Immutable) {
			if _, isPointer := recv.Type().(*types.Pointer); isPointer && setsReceiver(src.body(fn)) {
				t.Errorf("%s changes a type that is marked as immutable", name)
			}
		}
	}
	if !setsReceiver(src.body(all["regexp.Regexp.Longest"])) {
		t.Error("a *regexp.Regexp could be marked as immutable")
	}
}

func setsReceiver(method *ssa.Function) bool {
	for instr := range ir.Instructions(method) {
		if store, ok := instr.(*ssa.Store); ok && ir.Base(store.Addr) == method.Params[0] {
			return true
		}
	}
	return false
}

func TestExceptionsNeedReasonsAndUses(t *testing.T) {
	if _, err := parseExceptions("# A reason.\n\npanics: p.F\n"); err == nil {
		t.Error("an exception passes without its reason")
	}
	x, err := parseExceptions("# A reason.\npanics calls: p.private\n")
	if err != nil {
		t.Fatal(err)
	}
	if x.allows("panics", "p.F", "p.T.M", "q.f") || !x.allows("panics", "p.T.m") {
		t.Error("p.private does not stand for just what p keeps to itself")
	}
	if got, want := x.needless(), []string{"calls: p.private"}; !slices.Equal(got, want) {
		t.Errorf("got %q as needless, want %q", got, want)
	}
}

func (d deed) String() string { return strings.TrimSpace(d.kind+" "+d.detail) + ", in " + d.site }

// leftOut returns what the source of fn does, and neither its row nor an exception tells.
func (src *source) leftOut(fn *types.Func, row *stdlib.Func) (missing []deed) {
	name := stdlib.Name(fn)
	told := describe(fn, row, name)
	found := []deed{{"assembly", name, name}}
	if src.exceptions.trusts(name) {
		return nil
	} else if body := src.body(fn); body != nil {
		found = slices.Concat(src.deeds(body), src.untoldMemory(body, row, told))
		if row.Object {
			found = append(found, src.deedsOfObject(body)...)
		}
	}
	for _, d := range found {
		if !tells(row, told, d) && !src.exceptions.allows(d.kind, d.site, d.detail, name) && !slices.Contains(missing, d) {
			missing = append(missing, d)
		}
	}
	return missing
}

// deedsOfObject returns what the methods of a function's result do. Any method is taken to panic.
func (src *source) deedsOfObject(maker *ssa.Function) (all []deed) {
	result := maker.Signature.Results().At(0).Type()
	for _, made := range src.solverOf(maker).callGraph.ResultSources(maker, 0).List {
		if made.Type == nil {
			continue
		}
		for method := range types.NewMethodSet(result).Methods() {
			if body := src.body(ir.Method(made.Type, nil, method.Obj().Name())); body != nil {
				all = append(all, src.deeds(body)...)
			}
		}
	}
	return slices.DeleteFunc(all, func(d deed) bool { return d.kind == "panics" })
}

func tells(row *stdlib.Func, told *Effects, d deed) bool {
	// Such a call is neither moved nor shared, so it cannot matter what else it depends on.
	isPinned := row.World != stdlib.Apart
	switch d.kind {
	case "spawns":
		return row.Spawns
	case "panics":
		return told.Flags&(Panics|Raises) != 0 && (row.Panics || row.Must || isPinned)
	case "acts":
		return row.World > stdlib.Observes || row.Work == stdlib.IO // which opens and closes what it reads
	case "observes", "locks", "assembly":
		return isPinned
	case "reads":
		path, name, _ := strings.Cut(d.detail, ".")
		return isPinned || slices.Contains(row.Reads, stdlib.Variable{Path: path, Name: name})
	case "calls":
		return row.HandsOver || slices.Contains(calledBack(row), d.detail)
	}
	return false
}

func calledBack(row *stdlib.Func) []string {
	methods := []string{row.Relay}
	for _, invoke := range slices.Concat(row.Invokes, row.Tries) {
		methods = append(methods, invoke.Method)
	}
	if row.Formats {
		methods = append(methods, formatting)
	}
	if row.Unwraps {
		methods = append(methods, stdlib.ChainMethods...)
	}
	if row.Decodes {
		methods = append(methods, stdlib.DecodingMethods...)
	}
	return methods
}

// untoldMemory compares the summary of a body with that of its row.
func (src *source) untoldMemory(body *ssa.Function, row *stdlib.Func, told *Effects) (untold []deed) {
	if row.HandsOver || row.Spawns { // that tells the worst
		return nil
	}
	seen, s := src.effects(body), src.solverOf(body)
	note := func(kind string, regions Regions) {
		if regions != 0 {
			untold = append(untold, deed{kind, regionNames(regions), nameOf(body)})
		}
	}
	inputs := ownInputs(s, body, row)
	writes := regionsOf(seen.Writes)
	note("writes", writes&inputs&^regionsOf(told.Writes))
	if row.World <= stdlib.Observes && row.Work != stdlib.IO {
		note("state", writes&Outer)
	}
	note("looks", regionsOf(seen.Reads)&inputs&^regionsOf(slices.Concat(told.Reads, told.Writes)))
	note("calls", seen.Calls&^told.Calls)
	if told.Calls == 0 { // else the solver takes them to be kept by the callback
		note("keeps", seen.Keeps&inputs&^told.Keeps)
	}
	for i, result := range seen.Returns {
		t := body.Signature.Results().At(i).Type()
		if !s.HasPointers(t) {
			continue
		}
		extra := result &^ told.Returns[i]
		if result&Fresh != 0 && leadsFurther(s, t) {
			extra |= seen.Holds &^ (told.Holds | told.Returns[i])
		}
		note("returns", extra&inputs)
		if !ir.IsError(t) {
			note("shares", extra&Outer)
		}
	}
	if row.Work == stdlib.Trivial && seen.Flags&Panics != 0 && told.Flags&(Panics|Raises) == 0 && row.World == stdlib.Apart {
		untold = append(untold, deed{"faults", "", nameOf(body)}) // cheap work is what a fix may run early
	}
	if row.Iterator == stdlib.Repeatable {
		for _, iterator := range s.callGraph.ResultSources(body, 0).List {
			if iterator.Func != nil {
				note("writes", regionsOf(src.effects(ir.Origin(iterator.Func)).Writes)&(Direct(Env)|Deep(Env)))
			}
		}
	}
	return untold
}

// ownInputs returns the regions of the parameters that hold any memory, but for those that the row accounts for otherwise.
func ownInputs(s *Solver, body *ssa.Function, row *stdlib.Func) (inputs Regions) {
	for i, param := range body.Params {
		isCalledBack := ir.IsFunc(param.Type()) || slices.ContainsFunc(row.Invokes, func(in stdlib.Invoke) bool { return in.Param == i })
		// A file, a lock or a test is itself the world that its methods touch.
		isWorld := i == 0 && body.Signature.Recv() != nil && row.World > stdlib.Observes
		if isCalledBack || isWorld || !s.HasPointers(param.Type()) {
			continue
		}
		inputs |= Direct(i)
		isPrivateBehind := i == 0 && (row.Relay != "" || row.Setting != "")
		if leadsFurther(s, param.Type()) && !isPrivateBehind {
			inputs |= Deep(i)
		}
	}
	return inputs &^ Outer
}

// leadsFurther reports whether what a value of type t points to may hold pointers in its turn.
func leadsFurther(s *Solver, t types.Type) bool {
	elem := ir.Elem(t)
	return elem == nil || s.HasPointers(elem)
}

func regionsOf(accesses []Access) (all Regions) {
	for _, a := range accesses {
		all |= a.In
	}
	return all
}

func regionNames(regions Regions) string {
	var names []string
	for i := Env; i+1 < limits.InputsWithRegions; i++ {
		input := fmt.Sprint("parameter ", i)
		if i == Env {
			input = "its iterator's variables"
		}
		if regions&Direct(i) != 0 {
			names = append(names, input)
		}
		if regions&Deep(i) != 0 {
			names = append(names, "behind "+input)
		}
	}
	return strings.Join(names, " and ")
}
