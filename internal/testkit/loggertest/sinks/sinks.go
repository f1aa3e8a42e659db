// Package sinks has a sink that gets the messages which its logger calls disabled.
package sinks

import (
	"os"

	"github.com/hashicorp/go-hclog"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/sinks/job"
)

// Run gives its logger to another package.
func Run(xs []int) {
	log := hclog.NewInterceptLogger(hclog.DefaultOptions)
	log.RegisterSink(hclog.NewSinkAdapter(&hclog.LoggerOptions{Level: hclog.Trace, Output: os.Stdout}))
	job.Do(log, xs)
}
