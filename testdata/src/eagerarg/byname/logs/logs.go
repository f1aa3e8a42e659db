// Package logs has loggers of which no one path shows that they drop a message.
package logs

import (
	"fmt"
	"log"
)

var Debug = func(msg string) {}

var Trace = func(msg string) { fmt.Println(msg) }

var Tracef = log.Printf

func Enable() { Debug = func(msg string) { fmt.Println(msg) } }

type Leveled interface {
	Debug(msg string, pairs ...any)
}

type console struct{ debug bool }

func (c console) Debug(msg string, pairs ...any) {
	if c.debug {
		fmt.Println(msg, pairs)
	}
}

type transcript struct{}

func (transcript) Debug(msg string, pairs ...any) { fmt.Println(msg, pairs) }

func New(all bool) Leveled {
	if all {
		return transcript{}
	}
	return console{}
}
