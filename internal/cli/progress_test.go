package cli

import (
	"bufio"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
)

func pipe(t *testing.T) (r, w *os.File) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = errors.Join(r.Close(), w.Close()) })
	return r, w
}

func TestProgressIsOnlyForTerminals(t *testing.T) {
	_, w := pipe(t)
	p := newProgress(w)
	if p.show("1/2"); p.timer != nil {
		t.Error("progress is about to be drawn on a pipe")
	}
}

func TestProgressFitsALineAndLeavesItEmpty(t *testing.T) {
	r, w := pipe(t)
	p := &progress{out: w}
	p.show(strings.Repeat("é", 200))
	screen := bufio.NewReader(r)
	if _, err := screen.Peek(1); err != nil { // waits for the first drawing
		t.Fatal(err)
	}
	p.show("")
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	got, err := io.ReadAll(screen)
	first, last := "\rlazyvet: "+strings.Repeat("é", 70)+"\r", "\r"+strings.Repeat(" ", 79)+"\r"
	if err != nil || !strings.HasPrefix(string(got), first) || !strings.HasSuffix(string(got), last) {
		t.Errorf("got %q, %v", got, err)
	}
}
