package stdlib

import (
	_ "embed"
	"fmt"
	"strconv"
	"strings"
	"sync"
)

//go:embed std.txt
var stdText string

// rows is the parsed table.
type rows struct {
	funcs     map[string]*Func
	byPackage map[string][]string // the keys of funcs
	marks     map[string]Mark
	enclosed  map[string]Work // by package
}

var table = sync.OnceValue(func() *rows {
	parsed, err := parseTable(stdText)
	if err != nil {
		panic(err) // the text is embedded, and tested
	}
	return parsed
})

func parseTable(text string) (*rows, error) {
	const bytesPerName = 16 // so that the map need not grow
	r := &rows{
		funcs: make(map[string]*Func, len(text)/bytesPerName), byPackage: map[string][]string{},
		marks: map[string]Mark{}, enclosed: map[string]Work{},
	}
	var pkgs, names []string
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		traits, members, isRow := strings.Cut(line, ":")
		if !isRow {
			if words := strings.Fields(line); len(words) > 0 {
				pkgs = words
			}
			continue
		}
		names = names[:0]
		for member := range strings.FieldsSeq(members) {
			for _, pkg := range pkgs {
				if member == "..." {
					names = append(names, r.byPackage[pkg]...)
				} else {
					names = append(names, pkg+"."+member)
				}
			}
		}
		if err := r.add(strings.Fields(traits), names); err != nil {
			return nil, err
		}
	}
	return r, nil
}

func (r *rows) add(traits, names []string) error {
	switch {
	case len(traits) == 2 && traits[0] == "also":
		mark, ok := markNames[traits[1]]
		if !ok {
			return fmt.Errorf("unknown mark %q", traits[1])
		}
		for _, name := range names {
			r.marks[name] |= mark
		}
		return nil
	case len(traits) == 2 && traits[0] == "enclosed":
		work, ok := workNames[traits[1]]
		if !ok {
			return fmt.Errorf("unknown work %q", traits[1])
		}
		for _, name := range names {
			r.enclosed[strings.TrimSuffix(name, ".*")] = work
		}
		return nil
	}
	f := new(Func)
	for _, trait := range traits {
		if err := f.set(trait); err != nil {
			return err
		}
	}
	for _, name := range names {
		if r.funcs[name] != nil {
			return fmt.Errorf("%s is described twice", name)
		}
		path, _, _ := strings.Cut(name, ".")
		r.funcs[name], r.byPackage[path] = f, append(r.byPackage[path], name)
	}
	return nil
}

var (
	workNames = map[string]Work{
		"trivial": Trivial, "light": Light, "copies": Copies, "prints": Prints,
		"sorts": Sorts, "reflects": Reflects, "io": IO,
	}
	worldNames = map[string]World{"observes": Observes, "locks": Locks, "unlocks": Unlocks, "acts": Acts}

	iterationNames = map[string]Iteration{"iterates": Repeatable, "iterates-once": SingleUse}
)

func (f *Func) set(trait string) error {
	if flag := f.flag(trait); flag != nil {
		*flag = true
	} else if work, ok := workNames[trait]; ok {
		f.Work = work
	} else if world, ok := worldNames[trait]; ok {
		f.World = world
	} else if iteration, ok := iterationNames[trait]; ok {
		f.Iterator = iteration
	} else if variable, ok := strings.CutPrefix(trait, "reads="); ok {
		path, name, _ := strings.Cut(variable, ".")
		f.Reads = append(f.Reads, Variable{path, name})
	} else if field, ok := strings.CutPrefix(trait, "setting="); ok {
		f.Setting = field
	} else if method, ok := strings.CutSuffix(trait, "@wrapped"); ok {
		f.Relay = method
	} else if verb, index, ok := strings.Cut(trait, "@"); ok {
		param, err := strconv.Atoi(index)
		if err != nil {
			return fmt.Errorf("trait %q: %w", trait, err)
		}
		f.setOfParam(verb, param)
	} else {
		return fmt.Errorf("unknown trait %q", trait)
	}
	return nil
}

func (f *Func) setOfParam(verb string, param int) {
	switch verb {
	case "appends":
		f.Appends, f.Borrows = true, true
		fallthrough
	case "sets":
		f.Sets = append(f.Sets, param)
		fallthrough
	case "writes":
		f.Writes = append(f.Writes, param)
	default:
		if method, optional := strings.CutSuffix(verb, "?"); optional {
			f.Tries = append(f.Tries, Invoke{param, method})
		} else {
			f.Invokes = append(f.Invokes, Invoke{param, verb})
		}
	}
}

// flag returns the field that a trait turns on, or nil.
func (f *Func) flag(trait string) *bool {
	switch trait {
	case "alone":
		return &f.Alone
	case "borrows":
		return &f.Borrows
	case "decodes":
		return &f.Decodes
	case "exits":
		return &f.Exits
	case "fails":
		return &f.Fails
	case "formats":
		return &f.Formats
	case "fresh":
		return &f.Fresh
	case "hands-over":
		return &f.HandsOver
	case "must":
		return &f.Must
	case "object":
		return &f.Object
	case "panics":
		return &f.Panics
	case "shallow":
		return &f.Shallow
	case "spawns":
		return &f.Spawns
	case "unwraps":
		return &f.Unwraps
	case "wraps":
		return &f.Wraps
	}
	return nil
}
