// Package job cannot see that its logger has a sink.
package job

import (
	"github.com/hashicorp/go-hclog"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Do logs what only the sink gets.
func Do(log hclog.Logger, xs []int) { log.Debug("intercepted", "all", work.Dump(xs)) }
