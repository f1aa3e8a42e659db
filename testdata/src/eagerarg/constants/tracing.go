//go:build tracing

package main

import "fmt"

func tracef(format string, args ...any) { fmt.Printf(format+"\n", args...) }
