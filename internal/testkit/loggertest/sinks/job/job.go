// Package job cannot see that its logger has a sink.
package job

import (
	"fmt"

	"github.com/hashicorp/go-hclog"
)

// Do logs what only the sink gets.
func Do(log hclog.Logger, xs []int) { log.Debug("intercepted", "all", fmt.Sprint(xs)) }
