// Package patch shows and writes new versions of source files.
package patch

import (
	"bytes"
	"io"
	"path/filepath"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"github.com/lazyvet/lazyvet/internal/output"
)

// A File is a new version of an existing file.
type File struct {
	Path     string
	Old, New []byte // Old is what the file must still hold when New is written
}

// Diff prints the files as a unified diff that `patch -p0` applies in dir.
func Diff(w io.Writer, dir string, files []File) error {
	for _, f := range files {
		name := filepath.ToSlash(output.ShortPath(dir, f.Path))
		diff := udiff.Unified(name+"\t(old)", name+"\t(new)", string(f.Old), string(f.New))
		if _, err := io.WriteString(w, diff); err != nil {
			return err
		}
	}
	return nil
}

// OldLine returns the line of old that became the given line of new. For a line that was edited
// or added, it is the nearest among those that were replaced.
func OldLine(old, new []byte, line int) int {
	grown := 0 // lines gained so far
	for _, edit := range udiff.Lines(string(old), string(new)) {
		first := 1 + bytes.Count(old[:edit.Start], []byte("\n"))
		removed, added := bytes.Count(old[edit.Start:edit.End], []byte("\n")), strings.Count(edit.New, "\n")
		if line-grown < first {
			break
		}
		if line-grown < first+added {
			return min(line-grown, first+max(removed-1, 0))
		}
		grown += added - removed
	}
	return line - grown
}

var byteOrderMark = []byte("\uFEFF")

// Plain returns src with no byte-order mark and with LF line endings, which is how gofmt
// leaves it. It means the same to the compiler, which drops CRs from raw strings too.
func Plain(src []byte) []byte {
	src = bytes.TrimPrefix(src, byteOrderMark)
	if !bytes.Contains(src, []byte("\r\n")) {
		return src
	}
	return bytes.ReplaceAll(src, []byte("\r\n"), []byte("\n"))
}

// Like gives plain, an edited version of Plain(original), the byte-order mark and the line
// endings of original. Lines that stay keep their own ending; new ones get the commoner.
func Like(original, plain []byte) []byte {
	var out bytes.Buffer
	original, marked := bytes.CutPrefix(original, byteOrderMark)
	if marked {
		out.Write(byteOrderMark)
	}
	ending := "\n"
	if 2*bytes.Count(original, []byte("\r\n")) > bytes.Count(original, []byte("\n")) {
		ending = "\r\n"
	}
	old := string(Plain(original))
	lines := strings.SplitAfter(string(original), "\n")
	offset := 0 // of lines[0] in old
	takeUpTo := func(end int, w io.StringWriter) {
		for ; len(lines) > 0 && offset < end; lines = lines[1:] {
			_, _ = w.WriteString(lines[0]) // writes to memory do not fail
			offset += len(strings.Replace(lines[0], "\r\n", "\n", 1))
		}
	}
	for _, edit := range udiff.Lines(old, string(plain)) {
		takeUpTo(edit.Start, &out)
		takeUpTo(edit.End, new(strings.Builder))
		out.WriteString(strings.ReplaceAll(edit.New, "\n", ending))
	}
	takeUpTo(len(old), &out)
	return out.Bytes()
}
