//go:build !slow

package rewrite

var realPackages = []string{"container/list", "encoding/csv", "text/tabwriter"}
