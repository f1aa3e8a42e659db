// Package patch compares the old and new versions of source files.
package patch

import (
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/lazyvet/lazyvet/internal/output"
	"github.com/lazyvet/lazyvet/internal/output/safefile"
)

// A File is a new version of an existing file.
type File = safefile.Edit

// Distinct returns each file once, however many links lead to it, under its real path.
func Distinct(files []File) []File {
	var distinct []File
	seen := map[string]bool{}
	for _, f := range files {
		if f.Path = RealPath(f.Path); !seen[f.Path] {
			seen[f.Path] = true
			distinct = append(distinct, f)
		}
	}
	return distinct
}

// RealPath returns path with its links followed, or as it is if that fails.
func RealPath(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// Diff prints the files as a unified diff that `patch -p0` applies in dir.
//
// Patch takes no link, no absolute path and no "..". So if a file lies outside dir, the
// paths start at the nearest directory above that holds them all, and a notice names it.
func Diff(w, notices io.Writer, dir string, files []File) error {
	dir, files = RealPath(dir), Distinct(files)
	root := dir
	isOutside := func(f File) bool { return filepath.IsAbs(output.ShortPath(root, f.Path)) }
	for slices.ContainsFunc(files, isOutside) && root != filepath.Dir(root) {
		root = filepath.Dir(root)
	}
	for _, f := range files {
		name := filepath.ToSlash(output.ShortPath(root, f.Path))
		diff, err := udiff.ToUnified(name+"\t(old)", name+"\t(new)", string(f.Old), edits(f), udiff.DefaultContextLines)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(w, diff); err != nil {
			return err
		}
	}
	if root == dir {
		return nil
	}
	_, err := io.WriteString(notices, "lazyvet: the paths of the diff start at "+root+"; apply it there\n")
	return err
}

func edits(f File) []udiff.Edit {
	old, new := splitLines(f.Old), splitLines(f.New)
	offsets := make([]int, len(old)+1)
	for i, line := range old {
		offsets[i+1] = offsets[i] + len(line)
	}
	var list []udiff.Edit
	for _, c := range compare(old, new) {
		list = append(list, udiff.Edit{Start: offsets[c.from], End: offsets[c.to], New: strings.Join(new[c.newFrom:c.newTo], "")})
	}
	return list
}
