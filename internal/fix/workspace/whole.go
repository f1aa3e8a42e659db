package workspace

import (
	"slices"

	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/refactor/safety"
)

// wholeProgram returns a safety checker of all the named packages at once, or
// nil. It can see the thunks and functions that one package hands to another.
func (w *Workspace) wholeProgram() *safety.Checker {
	if w.whole.state != w.now {
		w.whole.state, w.whole.checker = w.now, w.joinPackages()
	}
	return w.whole.checker
}

func (w *Workspace) joinPackages() *safety.Checker {
	inView := map[string]bool{}
	for _, n := range w.host.plain {
		for _, name := range n.Files {
			inView[name] = true
		}
	}
	if w.tree == nil || len(inView) > limits.JoinedFiles {
		return nil
	}
	hidden := w.tree.importersBeyond(inView)
	var members []ir.Member
	var unseen []string
	for _, n := range w.host.plain {
		pkg, err := w.check(w.now, n)
		if err != nil {
			return nil
		}
		private := n.Name == "main" || w.tree.isInternal(n.Path)
		members = append(members, ir.Member{Files: pkg.Syntax, Types: pkg.Types, Info: pkg.Info, Importable: !private || hidden[n.Path] != ""})
		unseen = slices.Concat(unseen, pkg.IgnoredFiles, pkg.OtherFiles)
	}
	for _, n := range slices.Concat(w.host.roots, w.host.broken) {
		unseen = append(unseen, slices.DeleteFunc(slices.Clone(n.listed.Files), func(name string) bool { return inView[name] })...)
	}
	if len(members) < 2 {
		return nil
	}
	return safety.NewProgramChecker(ir.Join(w.Fset, members, unseen))
}
