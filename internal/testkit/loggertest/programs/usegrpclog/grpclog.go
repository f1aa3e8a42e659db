// Package usegrpclog wastes work on grpclog, which discards its info by default.
// It is not run: its lines have the time in them, and no fix changes it.
package usegrpclog

import (
	"google.golang.org/grpc/grpclog"

	"github.com/lazyvet/lazyvet/internal/testkit/loggertest/programs/work"
)

var logger = grpclog.Component("store")

// Handle logs at each severity.
func Handle(xs []int) {
	grpclog.Infof("%s", work.Dump(xs)) // want no fix
	logger.Infof("%s", work.Dump(xs))  // want no fix
	logger.InfoDepth(1, work.Dump(xs)) // want no fix
	logger.Errorf("%s", work.Dump(xs))
	if logger.V(2) {
		logger.Infof("%s", work.Dump(xs))
	}
}
