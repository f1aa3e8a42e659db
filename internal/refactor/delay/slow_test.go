//go:build slow

package delay_test

var realPackages = []string{"container/list", "encoding/csv", "flag", "go/build/constraint", "maps", "text/tabwriter", "text/template/parse"}
