// Package quiet has a logger that prints nothing.
package quiet

type Logger struct{}

func (Logger) Tracef(string, ...any) {}
