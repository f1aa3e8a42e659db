// Helpers that take a default by value.
package main

import (
	"context"
	"fmt"
	"strconv"
	"strings"
)

func gen(n int) []string {
	var out []string
	for i := range 10 {
		out = append(out, strconv.Itoa(n+i+1000))
	}
	return out
}

func coalesce[T any](ps ...*T) *T {
	for _, p := range ps {
		if p != nil {
			return p
		}
	}
	return nil
}

func genPtr(n int) *[]string { g := gen(n); return &g }

func orEmpty(xs, def []string) []string {
	if len(xs) > 0 {
		return xs
	}
	return def
}

type key struct{}

func fromCtx(ctx context.Context, def []string) []string {
	if v, ok := ctx.Value(key{}).([]string); ok {
		return v
	}
	return def
}

func atoiOr(s string, def int) int {
	n, err := strconv.Atoi(s)
	if err != nil {
		return def
	}
	return n
}

func count(n int) int { return len(strings.Join(gen(n), "")) }

func at(xs []string, i int, def string) string {
	if i < 0 || i >= len(xs) {
		return def
	}
	return xs[i]
}

type result[T any] struct {
	v   T
	err error
}

func (r result[T]) unwrapOr(d T) T {
	if r.err != nil {
		return d
	}
	return r.v
}

type lru struct {
	m    map[int][]string
	hits int
}

func (c *lru) remember(k int, v []string) []string {
	if old, ok := c.m[k]; ok {
		c.hits++
		return old
	}
	c.m[k] = v
	return v
}

func work(ctx context.Context, have *[]string, c *lru, i int) int {
	n := len(*coalesce(have, genPtr(i)))                  // want "eagerarg"
	n += len(orEmpty(*have, gen(i)))                      // want "eagerarg"
	n += len(fromCtx(ctx, gen(i)))                        // want "eagerarg"
	n += atoiOr((*have)[0], count(i))                     // want "eagerarg"
	n += len(at(*have, i/299, strings.Join(gen(i), "")))  // want "eagerarg"
	n += len(result[[]string]{v: *have}.unwrapOr(gen(i))) // want "eagerarg"
	n += len(c.remember(i%2, gen(i)))                     // want "eagerarg"
	return n
}

func main() {
	have := []string{"12"}
	ctx := context.WithValue(context.Background(), key{}, have)
	c := &lru{m: map[int][]string{}}
	n := 0
	for i := range 300 {
		n += work(ctx, &have, c, i)
	}
	fmt.Println(n, c.hits)
}
