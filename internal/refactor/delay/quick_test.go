//go:build !slow

package delay_test

var realPackages = []string{"container/list", "encoding/csv", "text/tabwriter"}
