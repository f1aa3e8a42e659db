// Package usegokit wastes work on go-kit/log, which has no way to ask for its level.
package usegokit

import (
	"os"

	"github.com/go-kit/log"
	"github.com/go-kit/log/level"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run logs at one level.
func Run(at work.Level, xs []int) {
	allowed := []level.Option{level.AllowWarn(), level.AllowInfo(), level.AllowDebug(), level.AllowAll()}
	logger := level.NewFilter(log.NewLogfmtLogger(os.Stdout), allowed[at])
	_ = level.Debug(logger).Log("all", work.Dump(xs))                            // want no fix
	_ = log.With(level.Debug(logger), "part", "store").Log("all", work.Dump(xs)) // want no fix
	_ = level.Error(logger).Log("all", work.Dump(xs))
	_ = logger.Log("all", work.Dump(xs))
}
