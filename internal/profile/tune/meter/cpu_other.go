//go:build !unix && !windows

package meter

import "time"

// cpuTime is unknown here, which leaves allocations to decide.
func cpuTime() time.Duration { return 0 }
