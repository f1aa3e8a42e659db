// Package plain has loggers that print everything.
package plain

import "fmt"

type Logger struct{}

func (Logger) Debugf(format string, args ...any) { fmt.Printf(format+"\n", args...) }
func (Logger) Tracef(format string, args ...any) { fmt.Printf(format+"\n", args...) }
