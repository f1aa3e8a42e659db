package unit

import (
	"bytes"
	"cmp"
	"encoding/gob"
	"fmt"
	"go/types"
	"reflect"
	"slices"
	"sync"
	"weak"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/types/objectpath"
)

// Facts are the encoded facts of one package and of its own objects.
//
// An importer sees the same facts as under go vet: those of each object that
// its imports' types reach, and the package facts of its direct imports. But
// where go vet copies facts down the import graph, these stay with their owner,
// and are decoded only by an importer that asks about that package.
type Facts struct {
	Data []byte

	// Most packages of a module import the same ones, and decoding those anew each
	// time would be a tenth of a run. Keeping them for good would take too much memory.
	mu      sync.Mutex
	decoded weak.Pointer[[]storedFact]
}

type storedFact struct {
	Object objectpath.Path // empty for a package fact
	Fact   analysis.Fact
}

// Bytes returns the encoded facts. f may be nil.
func (f *Facts) Bytes() []byte {
	if f == nil {
		return nil
	}
	return f.Data
}

func (f *Facts) decode() (*[]storedFact, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	stored := f.decoded.Value()
	if stored == nil {
		stored = new([]storedFact)
		if err := gob.NewDecoder(bytes.NewReader(f.Data)).Decode(stored); err != nil {
			return nil, err
		}
		f.decoded = weak.Make(stored)
	}
	return stored, nil
}

// PackageFact returns the fact of type F about the package itself, or the zero F. f may be nil.
func PackageFact[F analysis.Fact](f *Facts) (none F, _ error) {
	if f == nil {
		return none, nil
	}
	stored, err := f.decode()
	if err != nil {
		return none, err
	}
	for _, s := range *stored {
		if fact, ok := s.Fact.(F); ok && s.Object == "" {
			return fact, nil
		}
	}
	return none, nil
}

type factKey struct {
	pkg *types.Package
	obj types.Object // nil for a package fact
	typ reflect.Type
}

type factSet struct {
	pkg      *types.Package
	imported func(*types.Package) *Facts

	mu      sync.Mutex
	facts   map[factKey]analysis.Fact
	decoded map[*types.Package]bool
	inUse   []*[]storedFact // spares others the decoding
}

func newFactSet(pkg *types.Package, analyzers []*analysis.Analyzer, imported func(*types.Package) *Facts) *factSet {
	registerFacts(analyzers)
	return &factSet{
		pkg: pkg, imported: imported,
		facts:   make(map[factKey]analysis.Fact),
		decoded: map[*types.Package]bool{nil: true, pkg: true},
	}
}

func registerFacts(analyzers []*analysis.Analyzer) {
	for _, a := range analyzers {
		for _, fact := range a.FactTypes {
			gob.Register(fact)
		}
		registerFacts(a.Requires)
	}
}

func (s *factSet) exportObject(obj types.Object, fact analysis.Fact) {
	if obj.Pkg() != s.pkg {
		panic(fmt.Sprintf("exported a %T for %s, which belongs to another package", fact, obj))
	}
	s.put(obj, fact)
}

func (s *factSet) get(pkg *types.Package, obj types.Object, fact analysis.Fact) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.decode(pkg)
	found, ok := s.facts[factKey{pkg, obj, reflect.TypeOf(fact)}]
	if ok {
		reflect.ValueOf(fact).Elem().Set(reflect.ValueOf(found).Elem())
	}
	return ok
}

func (s *factSet) put(obj types.Object, fact analysis.Fact) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.facts[factKey{s.pkg, obj, reflect.TypeOf(fact)}] = fact
}

func (s *factSet) allObjects(a *analysis.Analyzer) (all []analysis.ObjectFact) {
	for key, fact := range s.all(a) {
		if key.obj != nil {
			all = append(all, analysis.ObjectFact{Object: key.obj, Fact: fact})
		}
	}
	return all
}

func (s *factSet) allPackages(a *analysis.Analyzer) (all []analysis.PackageFact) {
	for key, fact := range s.all(a) {
		if key.obj == nil {
			all = append(all, analysis.PackageFact{Package: key.pkg, Fact: fact})
		}
	}
	return all
}

// all returns every visible fact of the types that a declares.
func (s *factSet) all(a *analysis.Analyzer) map[factKey]analysis.Fact {
	s.mu.Lock()
	defer s.mu.Unlock()
	seen := make(map[*types.Package]bool)
	for queue := slices.Clone(s.pkg.Imports()); len(queue) > 0; queue = queue[1:] {
		if pkg := queue[0]; !seen[pkg] {
			seen[pkg] = true
			s.decode(pkg)
			queue = append(queue, pkg.Imports()...)
		}
	}
	all := make(map[factKey]analysis.Fact)
	for key, fact := range s.facts {
		if slices.ContainsFunc(a.FactTypes, func(f analysis.Fact) bool { return reflect.TypeOf(f) == key.typ }) {
			all[key] = fact
		}
	}
	return all
}

// decode adds the facts of pkg to the set. A Pass has no way to return an
// error from a lookup, so it panics on bad data, and Analyze recovers.
func (s *factSet) decode(pkg *types.Package) {
	if s.decoded[pkg] {
		return
	}
	s.decoded[pkg] = true
	data := s.imported(pkg)
	if data == nil {
		return
	}
	stored, err := data.decode()
	if err != nil {
		panic(fmt.Sprintf("decoding the facts of %s: %v", pkg.Path(), err))
	}
	s.inUse = append(s.inUse, stored)
	direct := slices.Contains(s.pkg.Imports(), pkg)
	for _, f := range *stored {
		key := factKey{pkg: pkg, typ: reflect.TypeOf(f.Fact)}
		if f.Object != "" {
			key.obj, _ = objectpath.Object(pkg, f.Object) // fails for what the imports do not reach
		}
		if key.obj != nil || f.Object == "" && direct {
			s.facts[key] = f.Fact
		}
	}
}

func (s *factSet) encode() (*Facts, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var stored []storedFact
	var paths objectpath.Encoder
	for key, fact := range s.facts {
		if key.pkg != s.pkg {
			continue
		}
		if key.obj == nil {
			stored = append(stored, storedFact{Fact: fact})
		} else if path, err := paths.For(key.obj); err == nil { // else no importer can name it
			stored = append(stored, storedFact{path, fact})
		}
	}
	if len(stored) == 0 {
		return nil, nil
	}
	slices.SortFunc(stored, func(a, b storedFact) int {
		return cmp.Or(cmp.Compare(a.Object, b.Object),
			cmp.Compare(reflect.TypeOf(a.Fact).String(), reflect.TypeOf(b.Fact).String()))
	})
	var buf bytes.Buffer
	if err := gob.NewEncoder(&buf).Encode(stored); err != nil {
		return nil, fmt.Errorf("encoding facts: %w", err)
	}
	return &Facts{Data: buf.Bytes()}, nil
}
