// A default is computed only when the lookup fails.
package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"example/eagerarg/fallbacks/config"
	"example/eagerarg/work"
)

func getOr[K comparable, V any](m map[K]V, key K, fallback V) V {
	if v, ok := m[key]; ok {
		return v
	}
	return fallback
}

func getenv(key, fallback string) string {
	if v := os.Getenv(key); v != "" {
		return v
	}
	return fallback
}

func lookupEnv(key, fallback string) string {
	if v, ok := os.LookupEnv(key); ok && v != "" {
		return v
	}
	return fallback
}

func valueOr[T any](p *T, fallback T) T {
	if p == nil {
		return fallback
	}
	return *p
}

func orDefault(s, fallback string) string {
	if s == "" {
		return fallback
	}
	return s
}

func atoiOr(s string, fallback int) int {
	n, err := strconv.Atoi(s)
	if err != nil {
		return fallback
	}
	return n
}

func inMap(m map[string]string, name string, xs []int) string {
	text := getOr(m, strings.ToLower(name), work.Dump(xs)) // want "eagerarg"
	return text
}

func inEnv(xs []int) string {
	a := getenv("EAGERARG_SET", work.Dump(xs))      // want "eagerarg"
	b := lookupEnv("EAGERARG_UNSET", work.Dump(xs)) // want "eagerarg"
	return a + b
}

func behind(p *string, xs []int) string {
	text := valueOr(p, work.Dump(xs)) // want "eagerarg"
	return text
}

func given(s string, xs []int) string {
	return orDefault(s, work.Dump(xs)) // want "eagerarg"
}

func parsed(s string, xs []int) int {
	return atoiOr(s, len(work.Dump(xs))) // want "eagerarg"
}

func inConfig(c *config.Config, xs []int) string {
	return c.GetOr("path", work.Dump(xs)) // want "eagerarg"
}

func optional(o config.Option[string], xs []int) string {
	text := o.OrElse(work.Dump(xs)) // want "eagerarg"
	return text
}

func hidden(s config.Sealed, xs []int) string {
	return s.GetOr("path", work.Dump(xs)) // want `eagerarg.*no fix: .*no function that can be called here`
}

func main() {
	if err := os.Setenv("EAGERARG_SET", "set"); err != nil {
		panic(err)
	}
	name := "name"
	for i, m := range []map[string]string{nil, {"path": "p", "name": ""}} {
		xs := work.Data(i)
		fmt.Println(inMap(m, "Name", xs), inEnv(xs), behind(nil, xs), behind(&name, xs), given(m["path"], xs))
		fmt.Println(parsed("12", xs), parsed("x", xs), inConfig(config.New(m), xs), hidden(config.Seal(m), xs))
		fmt.Println(optional(config.Some("some"), xs), optional(config.Option[string]{}, xs))
	}
}
