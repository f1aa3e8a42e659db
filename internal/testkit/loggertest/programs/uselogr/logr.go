// Package uselogr wastes work on logr.
package uselogr

import (
	"fmt"
	"os"

	"github.com/go-logr/logr"
	"github.com/go-logr/logr/funcr"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

// Run logs at one level.
func Run(level work.Level, xs []int) {
	log := funcr.New(func(prefix, args string) { fmt.Println(prefix, args) }, funcr.Options{Verbosity: 2 * int(level)})
	log.V(4).Info("info", "all", work.Dump(xs))            // want
	log.V(1).Info("shown", "all", work.Dump(xs))           // want -level=warn
	log.V(5).WithValues("all", work.Dump(xs)).Info("with") // want no fix
	log.V(4).Error(os.ErrClosed, "errors are logged at any level", "all", work.Dump(xs))
	log.V(4).WithValues("part", "store").Info(work.Dump(xs)) // want
	verbose := log.V(6)
	verbose.Info("kept", "all", work.Dump(xs))  // want
	debug(log, "wrapped", "all", work.Dump(xs)) // want no fix
}

func debug(log logr.Logger, msg string, pairs ...any) { log.V(4).Info(msg, pairs...) }
