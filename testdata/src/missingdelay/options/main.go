// A missing delay inside a costly local gets the only finding.
package main

import (
	"fmt"
	"strings"
	"sync"
)

type client struct{ banner func() string }
type option func(*client)

func withBanner(text string) option {
	return func(c *client) { c.banner = sync.OnceValue(func() string { return strings.ToUpper(text) }) }
}

func newClient(opts ...option) *client {
	c := &client{}
	for _, o := range opts {
		o(c)
	}
	return c
}

func art(n int) string {
	s := ""
	for i := range 30 {
		s += strings.Repeat("x", (n+i)%5+2) + "\n"
	}
	return s
}

func main() {
	for i := range 200 {
		c := newClient(withBanner(art(i))) // want "missingdelay"
		if i == 3 {
			fmt.Println(c.banner())
		}
	}
}
