//go:build !slow

package rewrite

var realPackages = []string{"container/list", "encoding/csv", "go/build/constraint", "text/tabwriter"}
