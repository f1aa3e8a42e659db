package driver

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/driver/unit"
	"github.com/lazyvet/lazyvet/internal/output"
)

// An entry is the result of a task, as the cache holds it. The format needs no
// version, because the key includes the binary.
type entry struct {
	Export   []byte
	Facts    *unit.Facts
	Findings []output.Finding
	Notices  []string

	// An importer's key holds these and not the source, so an edit that
	// changes neither types nor facts leaves the importers cached.
	ExportSum cache.Key
	FactsSum  cache.Key // covers the facts of all imports too
}

func (r *run) lookUpOrAnalyze(ctx context.Context, t *task) error {
	sources, err := t.read()
	if err != nil {
		return err
	}
	key := r.key(t, sources)
	if !r.lookUp(key, &t.entry) {
		if t.entry, err = r.analyze(ctx, t, sources); err != nil {
			return err
		}
		r.analyzed.Add(1)
		t.sum()
		var buf bytes.Buffer
		if err := gob.NewEncoder(&buf).Encode(&t.entry); err != nil {
			return err
		}
		r.cache.Put(key, buf.Bytes())
	}
	if t.readers.Load() == 0 {
		t.Export = nil
	}
	return nil
}

func (r *run) lookUp(key cache.Key, e *entry) bool {
	data, ok := r.cache.Get(key)
	return ok && gob.NewDecoder(bytes.NewReader(data)).Decode(e) == nil
}

// read returns the files that the analysis of t may look at. They are read
// once, so that an edit during the run cannot put a result under the wrong key.
func (t *task) read() (load.Sources, error) {
	sources := make(load.Sources)
	for _, name := range t.pkg.Files {
		content, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		sources[name] = content
	}
	for _, name := range t.otherInputs() {
		if _, have := sources[name]; !have {
			if content, err := os.ReadFile(name); err == nil {
				sources[name] = content
			}
		}
	}
	return sources, nil
}

// otherInputs names the files that matter though they are not type-checked. Some may not exist.
func (t *task) otherInputs() (names []string) {
	if t.depth == typesOnly {
		return nil
	}
	// Assembly and other build configurations can use what looks unused.
	p := t.pkg
	names = slices.Concat(p.IgnoredFiles, p.OtherFiles)
	if t.depth == findings { // and a fix must not break the package's other tests
		entries, _ := os.ReadDir(p.Dir) // go list has just read it
		for _, entry := range entries {
			names = append(names, filepath.Join(p.Dir, entry.Name()))
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool { return filepath.Ext(name) != ".go" && filepath.Ext(name) != ".s" })
	if t.depth == findings && p.Module != nil { // a fix may import only what the module has
		names = append(names, p.Module.GoMod, filepath.Join(p.Module.Dir, "vendor", "modules.txt"))
	}
	return names
}

func (r *run) key(t *task, sources load.Sources) cache.Key {
	p := t.pkg
	chosen := r.Settings.FactsKey
	if t.depth == findings {
		chosen = r.Settings.Key
	}
	b := fmt.Appendf(nil, "lazyvet %q %q %d\n", r.binary, chosen(), t.depth)
	b = fmt.Appendf(b, "package %q %q %q %q %q\n", p.Path, p.GoVersion, p.Arch, p.Files, p.IgnoredFiles)
	if m := p.Module; m != nil {
		b = fmt.Appendf(b, "module %q %q\n", m.Path, m.Version)
	}
	for _, name := range slices.Sorted(maps.Keys(sources)) {
		b = fmt.Appendf(b, "file %q %x\n", name, sha256.Sum256(sources[name]))
	}
	for _, dep := range t.deps {
		b = fmt.Appendf(b, "import %q %x %x\n", dep.pkg.Path, dep.ExportSum, dep.FactsSum)
	}
	return sha256.Sum256(b)
}

func (t *task) sum() {
	t.ExportSum = sha256.Sum256(t.Export)
	all := slices.Clone(t.Facts.Bytes())
	for _, dep := range t.deps {
		all = append(all, dep.FactsSum[:]...)
	}
	t.FactsSum = sha256.Sum256(all)
}

var executableHash = sync.OnceValues(func() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }() // it was only read
	h := sha256.New()
	_, err = io.Copy(h, f)
	return fmt.Sprintf("%x", h.Sum(nil)), err
})
