// A store parses all of its entries when it is loaded, and a run looks up three of them.
package main

import (
	"fmt"
	"strings"
)

type authority struct{ claims []string }

func parse(raw string) *authority {
	var claims []string
	for _, part := range strings.Split(raw, ";") {
		claims = append(claims, strings.ToUpper(part)+"!") // may suggest
	}
	return &authority{claims: claims} // may suggest
}

type store struct{ byName map[string]*authority }

func load(bundle []string) *store {
	s := &store{byName: map[string]*authority{}}
	for _, line := range bundle {
		name, raw, _ := strings.Cut(line, ":")
		s.byName[name] = parse(raw) // suggest
	}
	return s
}

func (s *store) vouch(name string) string {
	a, ok := s.byName[name]
	if !ok {
		return "unknown"
	}
	return strings.Join(a.claims, "")
}

func main() {
	var bundle []string
	for i := range 400 {
		bundle = append(bundle, fmt.Sprintf("root%d:a%d;b;c;d;e;f;g;h;i;j;k;l;m;n;o;p;q;r;s;t;u;v;w;x", i, i))
	}
	s := load(bundle)
	for _, name := range []string{"root7", "root150", "root399", "root7", "nobody"} {
		fmt.Println(name, s.vouch(name))
	}
}
