// Decoding into a local has no effect.
package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"strings"
)

type meta struct{ Tags []string }

func parse(raw []byte) meta {
	var m meta
	_ = json.Unmarshal(raw, &m)
	return m
}

func words(text string) []string {
	var out []string
	sc := bufio.NewScanner(strings.NewReader(text))
	sc.Split(bufio.ScanWords)
	for sc.Scan() {
		out = append(out, sc.Text())
	}
	return out
}

func tags(kind string, raw []byte) []string {
	m := parse(raw) // want "eagerlocal"
	if kind != "post" {
		return nil
	}
	return m.Tags
}

func first(kind, text string) string {
	ws := words(text) // want "eagerlocal"
	if kind != "post" {
		return ""
	}
	return ws[0]
}

func main() {
	raw := []byte(`{"Tags":["a","b"]}`)
	n := 0
	for range 300 {
		n += len(tags("ping", raw)) + len(first("ping", "aa bb cc"))
	}
	fmt.Println(n, tags("post", raw), first("post", "aa bb"))
}
