package tune

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/tune/meter"
)

// A cost is what one run of the workload took, over all its processes.
type cost struct {
	allocs, bytes int64
	cpu, wall     time.Duration
}

func (c cost) memory() int64 { return c.bytes + limits.BytesChargedPerAllocation*c.allocs }

// least returns the lower of each figure. Noise only ever adds to a cost.
func (c cost) least(d cost) cost {
	return cost{min(c.allocs, d.allocs), min(c.bytes, d.bytes), min(c.cpu, d.cpu), min(c.wall, d.wall)}
}

// compareMemory returns -1 if a is clearly below b, +1 if clearly above, and
// otherwise 0. Noise is the share by which runs of one program differ.
func compareMemory(a, b cost, noise float64) int {
	share := max(limits.LeastMemoryGainShare, limits.MemoryGainOverNoise*noise)
	return compare(a.memory(), b.memory(), share, limits.LeastMemoryGainBytes)
}

func compareCPU(a, b cost) int {
	return compare(a.cpu, b.cpu, limits.LeastCPUGainShare, limits.LeastCPUGainTime)
}

func compare[T ~int64](a, b T, share float64, floor T) int {
	switch margin := max(floor, T(share*float64(max(a, b)))); {
	case a < b-margin:
		return -1
	case a > b+margin:
		return +1
	}
	return 0
}

var errOverdue = errors.New("the workload ran far longer than before, and was stopped")

// readMeters adds up the readings that the processes of one run left in dir.
func readMeters(dir string) (cost, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return cost{}, err
	}
	if len(entries) == 0 {
		return cost{}, errors.New("the workload ended without being measured")
	}
	var total cost
	for _, entry := range entries {
		reading, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return cost{}, err
		}
		if string(reading) == meter.Overdue {
			return cost{}, errOverdue
		}
		var c cost
		if _, err := fmt.Sscan(string(reading), &c.allocs, &c.bytes, &c.cpu, &c.wall); err != nil {
			return cost{}, fmt.Errorf("reading the workload's cost: %w", err)
		}
		total = cost{total.allocs + c.allocs, total.bytes + c.bytes, total.cpu + c.cpu, total.wall + c.wall}
	}
	return total, nil
}
