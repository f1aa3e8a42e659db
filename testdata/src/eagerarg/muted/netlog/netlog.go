// Package netlog discards its info unless it is given a writer.
package netlog

import (
	"fmt"
	"io"
	"os"
)

var (
	infoOut   io.Writer = io.Discard
	noticeOut io.Writer = os.Stdout
	verbosity int
)

func SetOutput(w io.Writer) { infoOut, noticeOut = w, w }

func V(n int) bool { return n <= verbosity }

func Infof(format string, args ...any)   { emit(infoOut, format, args) }
func Noticef(format string, args ...any) { emit(noticeOut, format, args) }

func emit(w io.Writer, format string, args []any) {
	if w != io.Discard {
		fmt.Fprintf(w, format+"\n", args...)
	}
}
