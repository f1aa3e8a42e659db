package main

import (
	"fmt"
	"strings"

	"example/missingdelay/pkgs/lib"
	"example/missingdelay/pkgs/store"
)

func main() {
	for n := range 3 {
		fmt.Println(lib.Listed(strings.Repeat("a ", n)))          // want `lazy.Delay \(store.go:12\); delay it too \(lazyvet -fix may mend it`
		fmt.Println(lib.With(store.New, strings.Repeat("b ", n))) // want "missingdelay"
		fmt.Println(lib.With(store.Counted, strings.Repeat("c ", n)))
		fmt.Println(store.Maker()(strings.Repeat("d ", n)))        // want "missingdelay"
		fmt.Println(store.NewShelf().Put(strings.Repeat("e ", n))) // want "missingdelay"
		fmt.Println(store.FromOptions(&store.Options{
			Name: strings.Repeat("f", n),
			Text: strings.Repeat("g ", n), // want "missingdelay"
		}))
	}
}
