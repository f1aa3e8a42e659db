package workload

import "github.com/lazyvet/lazyvet/lazy"

// Letters adds up the lengths of the records.
func Letters(records []string) int {
	total := lazy.Ready(0)
	for _, record := range records {
		before := total
		total = lazy.Delay(func() int { return before.Force() + len(record) })
	}
	return total.Force()
}
