package driver

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/lazyvet/lazyvet/internal/cache"
	"github.com/lazyvet/lazyvet/internal/load"
	"github.com/lazyvet/lazyvet/internal/report"
	"github.com/lazyvet/lazyvet/internal/unit"
)

// An entry is the result of a task, as the cache holds it. The format needs no
// version, because the key includes the binary.
type entry struct {
	Export   []byte
	Facts    unit.Facts
	Findings []report.Finding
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

// read returns the Go files that the analysis of t may look at. They are read
// once, so that an edit during the run cannot put a result under the wrong key.
func (t *task) read() (load.Sources, error) {
	sources := make(load.Sources)
	for _, name := range t.inputs() {
		content, err := os.ReadFile(name)
		if err != nil && slices.Contains(t.pkg.Files, name) {
			return nil, err
		}
		sources[name] = content
	}
	return sources, nil
}

func (t *task) inputs() []string {
	names := slices.Clone(t.pkg.Files)
	if t.depth == findings { // a fix must suit the other build configurations too
		for _, name := range t.pkg.IgnoredFiles {
			if strings.HasSuffix(name, ".go") {
				names = append(names, name)
			}
		}
	}
	return names
}

func (r *run) key(t *task, sources load.Sources) cache.Key {
	p := t.pkg
	b := fmt.Appendf(nil, "lazyvet %q %d\n", r.salt, t.depth)
	b = fmt.Appendf(b, "package %q %q %q %d %q\n", p.Path, p.GoVersion, p.Arch, len(p.Files), p.OtherFiles)
	if m := p.Module; m != nil {
		b = fmt.Appendf(b, "module %q %q\n", m.Path, m.Version)
		if t.depth == findings { // a fix may import only what the module requires
			goMod, _ := os.ReadFile(m.GoMod) // a vendored module has none
			b = fmt.Appendf(b, "go.mod %x\n", sha256.Sum256(goMod))
		}
	}
	for _, name := range t.inputs() {
		b = fmt.Appendf(b, "file %q %x\n", name, sha256.Sum256(sources[name]))
	}
	for _, dep := range t.deps {
		b = fmt.Appendf(b, "import %q %x %x\n", dep.pkg.Path, dep.ExportSum, dep.FactsSum)
	}
	return sha256.Sum256(b)
}

func (t *task) sum() {
	t.ExportSum = sha256.Sum256(t.Export)
	all := slices.Clone(t.Facts)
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
