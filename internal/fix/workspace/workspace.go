// Package workspace holds the named packages in memory while they are edited.
//
// Every edit is formatted and type-checked: with the tests, under the other
// build tags and platforms that the files ask for, and with the importers that
// were not named. Nothing reaches the disk before Commit.
package workspace

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"go/token"
	"maps"
	"os"
	"slices"
	"sync"

	"github.com/lazyvet/lazyvet/internal/driver"
	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/fix/patch"
	"github.com/lazyvet/lazyvet/internal/knowledge/loggers"
	"github.com/lazyvet/lazyvet/internal/output/safefile"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
)

const breaksBuild finding.Rule = "breaks-build"

// Options say what to load.
type Options struct {
	Config load.Config    // the packages that may be edited
	Graph  *load.Graph    // the result of load.List for Config, if the caller has it
	Driver *driver.Driver // analyzes them, and prepares their dependencies
	API    bool           // allow changes to what other modules can import
	Unsafe bool           // allow changes that rest on assumptions about unseen code
}

// A Workspace is not safe for concurrent use.
type Workspace struct {
	Fset *token.FileSet

	opts      Options
	nodes     map[string]*node // by identity; see intern
	host      *build           // the build that the user asked for
	others    []*build         // see widen
	importers []*node          // of the named packages, in the host's build; see widen
	tree      *tree            // nil until widen has run
	named     map[string]bool  // the directories whose files may be edited
	broken    error
	deps      *driver.Dependencies
	universe  *load.Universe

	disk     map[string][]byte // the files as they were read
	initial  *State
	now      *State
	analyzed map[*node]*analyzed // the latest, of whichever state
	whole    struct {            // see wholeProgram
		state   *State
		checker *safety.Checker
	}
}

// Load reads and type-checks the named packages. It goes on if some of them build; see [Workspace.Broken].
func Load(ctx context.Context, o Options) (_ *Workspace, err error) {
	if o.Graph == nil {
		if o.Graph, err = load.List(ctx, o.Config); err != nil {
			return nil, err
		}
	}
	w := &Workspace{
		Fset: token.NewFileSet(), opts: o,
		nodes: map[string]*node{}, named: map[string]bool{}, disk: map[string][]byte{},
		initial: newState(), analyzed: map[*node]*analyzed{},
	}
	w.now = w.initial
	for _, p := range o.Graph.Roots {
		if p.Standard || p.Module != nil && !p.Module.Main {
			return nil, fmt.Errorf("cannot fix %s: it is not in the main module", p.Path)
		}
		w.named[p.Dir] = true
	}
	w.host = w.newBuild(ctx, o.Config, o.Graph)
	if err := w.prepareDependencies(ctx); err != nil {
		return nil, err
	}
	if err := w.leaveOutBroken(); err != nil {
		return nil, err
	}
	return w, nil
}

// Program returns the present text as the rewriter sees it. It is out of date after Apply or Restore.
func (w *Workspace) Program(ctx context.Context) (*edit.Program, error) {
	if err := w.widen(ctx); err != nil {
		return nil, err
	}
	state := w.now
	var views []*edit.Package
	inView := map[string]bool{}
	for _, n := range w.views() {
		pkg, err := w.check(state, n)
		if err != nil {
			return nil, err
		}
		views = append(views, &edit.Package{
			Files: pkg.Syntax, Types: pkg.Types, Info: pkg.Info,
			IgnoredFiles: pkg.IgnoredFiles, OtherFiles: pkg.OtherFiles,
		})
		for _, name := range n.Files {
			inView[name] = true
		}
	}
	hidden := w.tree.importersBeyond(inView)
	return edit.NewProgram(w.Fset, views, edit.Options{
		API:            w.opts.API,
		ReadFile:       func(name string) ([]byte, error) { return w.read(state, name) },
		LoggerDoubts:   sync.OnceValues(func() (loggers.Doubts, error) { return w.loggerDoubts(ctx) }),
		HiddenImporter: func(path string) string { return hidden[path] },
		FilesImporting: w.tree.filesImporting,
		IsInternal:     w.tree.isInternal,
	}), nil
}

// Apply makes changes that came from p and do not conflict.
// If the result would not build, it makes none, and says why.
func (w *Workspace) Apply(p *edit.Program, changes ...*edit.Change) error {
	texts, err := p.Apply(changes...)
	if err != nil {
		return err
	}
	if err := w.tree.addLinked(texts); err != nil {
		return err
	}
	next := w.edit(w.now, texts)
	if err := w.verify(next, slices.Collect(maps.Keys(texts))); err != nil {
		return breaksBuild.Because("the result would not build: %w", err)
	}
	w.now = next
	return nil
}

// Snapshot returns the present state, for Restore. It copies nothing.
func (w *Workspace) Snapshot() *State { return w.now }

// Restore goes back, or forward, to a snapshot.
func (w *Workspace) Restore(s *State) { w.now = s }

// Sum is the same for two states of a workspace just if their files have the same text.
func (s *State) Sum() [sha256.Size]byte {
	var all bytes.Buffer
	for _, name := range slices.Sorted(maps.Keys(s.edited)) {
		fmt.Fprintf(&all, "%q %x\n", name, sha256.Sum256(s.edited[name]))
	}
	return sha256.Sum256(all.Bytes())
}

// Files returns the files that have changed, in order of name,
// each with the byte-order mark and the line endings that it had.
func (w *Workspace) Files() []patch.File {
	var files []patch.File
	for _, name := range slices.Sorted(maps.Keys(w.now.edited)) {
		files = append(files, patch.File{Path: name, Old: w.disk[name], New: patch.Like(w.disk[name], w.now.edited[name])})
	}
	return files
}

// Original returns the place, in the file as it was read, that corresponds to posn in the present text.
func (w *Workspace) Original(posn token.Position) token.Position {
	if text, ok := w.now.edited[posn.Filename]; ok {
		if w.now.origins[posn.Filename] == nil {
			w.now.origins[posn.Filename] = patch.Trace(patch.Plain(w.disk[posn.Filename]), text)
		}
		posn.Line = w.now.origins[posn.Filename].OldLine(posn.Line)
	}
	return posn
}

// Commit writes all the changed files, or none. It refuses if any
// file that the changes were checked against has been edited meanwhile.
func (w *Workspace) Commit(ctx context.Context) error {
	if len(w.now.edited) == 0 {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(w.disk)) {
		if text, err := os.ReadFile(name); err != nil || !bytes.Equal(text, w.disk[name]) {
			return errors.Join(fmt.Errorf("no file was changed: %s has changed since it was read", name), err)
		}
	}
	return safefile.WriteSource(ctx, w.Files())
}

// Unsafe reports whether changes may rest on assumptions about unseen code.
func (w *Workspace) Unsafe() bool { return w.opts.Unsafe }
