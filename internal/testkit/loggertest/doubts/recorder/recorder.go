// Package recorder has its own hclog.Logger, which keeps what the level would drop.
package recorder

import (
	"fmt"

	"github.com/hashicorp/go-hclog"
)

// A Recorder keeps debug messages.
type Recorder struct {
	hclog.Logger
	Kept []string
}

// Debug keeps a message.
func (r *Recorder) Debug(msg string, _ ...any) { r.Kept = append(r.Kept, msg) }

// Run may be given a Recorder.
func Run(log hclog.Logger, xs []int) { log.Debug(fmt.Sprint(xs)) }
