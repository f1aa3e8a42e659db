package cli

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	progressDelay    = 700 * time.Millisecond // a short run shows nothing
	progressInterval = 100 * time.Millisecond
)

// progress keeps one line of a terminal up to date. On anything else it is silent.
// It uses no escape sequences, which some consoles lack.
type progress struct {
	out    *os.File
	silent bool

	mu    sync.Mutex
	timer *time.Timer // nil while there is nothing to show
	text  string
	shown int // the width of what is on the screen
}

func newProgress(out *os.File) *progress {
	return &progress{out: out, silent: !term.IsTerminal(int(out.Fd())) || os.Getenv("TERM") == "dumb"}
}

// show sets the text of the line. The empty text erases it.
func (p *progress) show(text string) {
	if text == "" || p.silent {
		p.clear()
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.text = text; p.timer == nil {
		p.timer = time.AfterFunc(progressDelay, p.draw)
	}
}

func (p *progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer == nil {
		return
	}
	width := terminalWidth(p.out)
	if width < 2 {
		width = pageWidth
	}
	line := []rune("lazyvet: " + p.text)
	line = line[:min(len(line), width-1)]
	_, _ = fmt.Fprintf(p.out, "\r%-*s", min(p.shown, width-1), string(line))
	p.shown = len(line)
	p.timer.Reset(progressInterval)
}

func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer != nil {
		p.timer.Stop()
		p.timer = nil
	}
	if p.shown > 0 {
		_, _ = fmt.Fprintf(p.out, "\r%s\r", strings.Repeat(" ", p.shown))
		p.shown = 0
	}
}
