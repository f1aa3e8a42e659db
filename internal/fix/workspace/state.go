package workspace

import (
	"bytes"
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/lazyvet/lazyvet/internal/driver/load"
	"github.com/lazyvet/lazyvet/internal/fix/patch"
)

// A State is one version of the text, with what has been worked out from it so far.
type State struct {
	edited  map[string][]byte    // the files that differ from the disk
	syntax  map[string]*ast.File // shared by all the packages that have the file
	checked map[*node]*checked
	origins map[string]patch.Origins // of edited files
}

type checked struct {
	pkg      *load.Checked
	err      error
	deps     []*node // what it imports now
	analyzed *analyzed
}

func newState() *State {
	return &State{map[string][]byte{}, map[string]*ast.File{}, map[*node]*checked{}, map[string]patch.Origins{}}
}

// edit returns the state that has the new texts, and keeps what they do not bear on.
func (w *Workspace) edit(s *State, texts map[string][]byte) *State {
	next := &State{maps.Clone(s.edited), maps.Clone(s.syntax), maps.Clone(s.checked), map[string]patch.Origins{}}
	for name, text := range texts {
		next.edited[name] = text
		if original, err := w.read(w.initial, name); err == nil && bytes.Equal(text, original) {
			delete(next.edited, name)
		}
		delete(next.syntax, name)
	}
	stale := s.affected(slices.Collect(maps.Keys(texts)))
	maps.DeleteFunc(next.checked, func(n *node, _ *checked) bool { return stale(n) })
	return next
}

// affected returns a test for whether a package has one of the files, or depends on one that does.
func (s *State) affected(files []string) func(*node) bool {
	known := map[*node]bool{}
	var affected func(*node) bool
	affected = func(n *node) bool {
		is, ok := known[n]
		if !ok && n.held {
			is = n.hasAny(files) || slices.ContainsFunc(n.deps, affected) ||
				s.checked[n] != nil && slices.ContainsFunc(s.checked[n].deps, affected)
			known[n] = is
		}
		return is
	}
	return affected
}

func (n *node) hasAny(files []string) bool {
	return slices.ContainsFunc(files, func(name string) bool { return slices.Contains(n.Files, name) })
}

// read returns the text of a file in s, with LF line endings and no byte-order mark.
func (w *Workspace) read(s *State, name string) ([]byte, error) {
	if text, ok := s.edited[name]; ok {
		return text, nil
	}
	text, ok := w.disk[name]
	if !ok {
		var err error
		if text, err = os.ReadFile(name); err != nil {
			return nil, err
		}
		w.disk[name] = text
	}
	return patch.Plain(text), nil
}

func (w *Workspace) parse(s *State, name string) (*ast.File, error) {
	if file := s.syntax[name]; file != nil {
		return file, nil
	}
	text, err := w.read(s, name)
	if err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(w.Fset, name, text, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	s.syntax[name] = file
	return file, nil
}

// check type-checks n as it is in s.
func (w *Workspace) check(s *State, n *node) (*load.Checked, error) {
	c := s.checked[n]
	if c == nil {
		c = &checked{}
		s.checked[n] = c
		if s == w.initial {
			w.checkFirst(n, c)
		} else {
			w.checkEdited(s, n, c)
		}
	}
	return c.pkg, c.err
}

// checkEdited looks at the text on disk only if it must: a test file may have been broken all along.
func (w *Workspace) checkEdited(s *State, n *node, c *checked) {
	if c.err = n.Err; c.err != nil {
		return
	}
	tried := n.Package
	if c.pkg, c.err = w.checkAnew(s, n, c); c.err != nil && w.buildsAtFirst(n) && n.Package != tried {
		c.deps = nil
		c.pkg, c.err = w.checkAnew(s, n, c)
	}
}

func (w *Workspace) checkAnew(s *State, n *node, c *checked) (*load.Checked, error) {
	var syntax []*ast.File
	sources := load.Sources{}
	for _, name := range n.Files {
		file, err := w.parse(s, name)
		if err != nil {
			return nil, &load.BuildError{Err: err, Files: []string{name}}
		}
		syntax = append(syntax, file)
		if sources[name], err = w.read(s, name); err != nil {
			return nil, err
		}
	}
	return n.CheckSyntax(w.Fset, syntax, sources, importer(func(path string) (*types.Package, error) {
		dep, err := w.resolve(n, path)
		if err != nil {
			return nil, err
		}
		c.deps = append(c.deps, dep)
		return w.typesOf(s, dep)
	}))
}

func (w *Workspace) typesOf(s *State, n *node) (*types.Package, error) {
	switch {
	case n.held:
		pkg, err := w.check(s, n)
		if err != nil {
			return nil, err
		}
		return pkg.Types, nil
	case n.prepared:
		return w.universe.Import(n.Package)
	case n.Err != nil:
		return nil, n.Err
	case n.api == nil && n.apiErr == nil:
		n.api, n.apiErr = n.CheckAPI(w.Fset, nil, importer(func(path string) (*types.Package, error) {
			dep, err := w.resolve(n, path)
			if err != nil {
				return nil, err
			}
			return w.typesOf(s, dep)
		}))
	}
	return n.api, n.apiErr
}

type importer func(path string) (*types.Package, error)

func (find importer) Import(path string) (*types.Package, error) {
	if path == "unsafe" {
		return types.Unsafe, nil
	}
	return find(path)
}

// buildsAtFirst reports whether n type-checked before any edit. Code for other platforms often does not.
func (w *Workspace) buildsAtFirst(n *node) bool {
	_, err := w.check(w.initial, n)
	return err == nil
}

// verify type-checks, in every build, the packages that the edit of some files can have broken.
func (w *Workspace) verify(next *State, files []string) error {
	var declaring []string
	for _, name := range files {
		before, err := w.declarations(w.now, name)
		after, err2 := w.declarations(next, name)
		if err := errors.Join(err, err2); err != nil {
			return err
		}
		if before != after {
			declaring = append(declaring, name)
		}
	}
	seesDeclarations := next.affected(declaring)
	for _, b := range w.builds() {
		for _, n := range slices.Concat(b.roots, b.plain) {
			if !n.hasAny(files) && !seesDeclarations(n) {
				continue
			}
			if _, err := w.check(next, n); err != nil && w.buildsAtFirst(n) {
				first, _, _ := strings.Cut(err.Error(), "\n")
				return errors.New(first)
			}
		}
	}
	return nil
}

// declarations returns the text of a file but for its imports and function bodies: all that importers can see.
func (w *Workspace) declarations(s *State, name string) (string, error) {
	file, err := w.parse(s, name)
	if err != nil {
		return "", err
	}
	text, err := w.read(s, name)
	if err != nil {
		return "", err
	}
	var all strings.Builder
	for _, decl := range file.Decls {
		end := decl.End()
		switch decl := decl.(type) {
		case *ast.FuncDecl:
			end = decl.Type.End()
		case *ast.GenDecl:
			if decl.Tok == token.IMPORT {
				continue
			}
		}
		all.Write(text[decl.Pos()-file.FileStart : end-file.FileStart])
	}
	return all.String(), nil
}
