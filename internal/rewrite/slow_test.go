//go:build slow

package rewrite

var realPackages = []string{"container/list", "encoding/csv", "flag", "go/build/constraint", "maps", "text/tabwriter", "text/template/parse"}
