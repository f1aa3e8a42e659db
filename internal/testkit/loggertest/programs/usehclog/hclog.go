// Package usehclog wastes work on hclog.
package usehclog

import (
	"os"

	"github.com/hashicorp/go-hclog"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run logs at one level.
func Run(level work.Level, xs []int) {
	options := &hclog.LoggerOptions{Level: hclog.Warn - hclog.Level(level), Output: os.Stdout, DisableTime: true}
	log := hclog.New(options)
	log.Debug("debug", "all", work.Dump(xs))     // want
	log.Trace("trace", "all", work.Dump(xs))     // want
	log.Info("info", "all", work.Dump(xs))       // want -level=warn
	log.With("all", work.Dump(xs)).Debug("with") // want no fix
	log.Error("error", "all", work.Dump(xs))
	agent := &agent{log}
	agent.debug("wrapped", "all", work.Dump(xs))   // want
	log.With("part", "store").Debug(work.Dump(xs)) // want
	log.SetLevel(hclog.NoLevel)
	log.Trace("no level", "all", work.Dump(xs)) // want
}

type agent struct{ log hclog.Logger }

func (a *agent) debug(msg string, pairs ...any) { a.log.Debug(msg, pairs...) }
