// Package intercepted has a sink that gets the messages which its logger calls disabled.
package intercepted

import (
	"os"

	"github.com/hashicorp/go-hclog"

	"github.com/lazyvet/lazyvet/internal/loggertest/programs/work"
)

// Run logs with the given options.
func Run(options *hclog.LoggerOptions, xs []int) {
	log := hclog.NewInterceptLogger(options)
	log.RegisterSink(hclog.NewSinkAdapter(&hclog.LoggerOptions{Level: hclog.Trace, Output: os.Stdout, DisableTime: true}))
	log.Debug("intercepted", "all", work.Dump(xs)) // want no fix
}
