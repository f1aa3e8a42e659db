package workload

import (
	"regexp"
	"slices"
)

func matches(pattern, record string) bool {
	return regexp.MustCompile(pattern).MatchString(record)
}

// Without returns the records that do not match a pattern.
func Without(pattern string, records []string) []string {
	return slices.DeleteFunc(slices.Clone(records), func(record string) bool { return matches(pattern, record) })
}
