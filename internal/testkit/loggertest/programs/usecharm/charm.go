// Package usecharm wastes work on charmbracelet/log.
package usecharm

import (
	"os"

	"github.com/charmbracelet/log"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run logs at one level.
func Run(level work.Level, xs []int) {
	const step = log.WarnLevel - log.InfoLevel
	logger := log.NewWithOptions(os.Stdout, log.Options{Level: log.WarnLevel - step*log.Level(level)})
	logger.Debug("debug", "all", work.Dump(xs))      // want
	logger.Info("info", "all", work.Dump(xs))        // want -level=warn
	logger.Logf(log.DebugLevel, "%s", work.Dump(xs)) // want
	logger.Error("error", "all", work.Dump(xs))
	logger.With("part", "store").Debugf("%s", work.Dump(xs)) // want
	logger.Print("print", "all", work.Dump(xs))
	log.SetDefault(logger)
	log.Debugf("default %s", work.Dump(xs)) // want
}
