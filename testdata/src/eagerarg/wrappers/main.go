// A writer, reader, decoder or generator has the effects of what it wraps.
package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
)

type lg struct{ on bool }

func (l *lg) Debug(s string) {
	if l.on {
		fmt.Println(s)
	}
}

type noisy struct{ n *int }

func (w noisy) Write(p []byte) (int, error) { *w.n += len(p); return len(p), nil }

type tag string

var decoded int

func (t *tag) UnmarshalJSON(b []byte) error { decoded++; *t = tag(b); return nil }

func toOut(rows []string) string {
	w := tabwriter.NewWriter(os.Stdout, 0, 8, 1, ' ', 0)
	for _, r := range rows {
		fmt.Fprintln(w, r)
	}
	w.Flush()
	return "x"
}

func toNoisy(n *int, rows []string) string {
	w := bufio.NewWriter(noisy{n})
	for _, r := range rows {
		fmt.Fprint(w, r)
	}
	w.Flush()
	return "x"
}

func toBuf(b *bytes.Buffer, rows []string) string {
	json.NewEncoder(b).Encode(rows)
	return "x"
}

func scan(r io.Reader) string {
	sc := bufio.NewScanner(r)
	s := ""
	for sc.Scan() {
		s += sc.Text()
	}
	return s
}

func custom(raw []byte) string {
	var v struct{ T []tag }
	json.Unmarshal(raw, &v)
	return fmt.Sprint(v)
}

type conf struct{ P *[]int }

func into(raw []byte, p *[]int) string {
	c := conf{p}
	json.Unmarshal(raw, &c)
	return "x"
}

type src struct{ n *int }

func (s src) Int63() int64 { *s.n++; return int64(*s.n) }
func (s src) Seed(int64)   {}

func draw(s rand.Source) string {
	r := rand.New(s)
	out := ""
	for range 9 {
		out += strconv.Itoa(r.Int())
	}
	return out
}

func seeded(seed int64) string {
	r := rand.New(rand.NewSource(seed))
	out := ""
	for range 9 {
		out += strconv.Itoa(r.Int())
	}
	return out
}

type m struct{ Tags []string }

func afterDecode(raw []byte, c bool) {
	var v m
	json.Unmarshal(raw, &v)
	text := strings.Join(slices.Sorted(slices.Values(v.Tags)), ",")
	v.Tags[0] = "changed"
	if c {
		fmt.Println(text)
	}
}

func beforeDecode(raw []byte, tags []string, c bool) {
	v := m{tags}
	text := strings.Join(slices.Sorted(slices.Values(tags)), ",")
	json.Unmarshal(raw, &v)
	if c {
		fmt.Println(text)
	}
}

func step(l *lg, n *int, b *bytes.Buffer, r io.Reader, p *[]int, s rand.Source) {
	rows := []string{"a", "b"}
	l.Debug(toOut(rows))
	l.Debug(toNoisy(n, rows))
	l.Debug(toBuf(b, rows))
	l.Debug(scan(r))
	l.Debug(custom([]byte(`{"T":["a"]}`)))
	l.Debug(into([]byte(`{"P":[4]}`), p))
	l.Debug(draw(src{n}))
	l.Debug(draw(s))
	l.Debug(seeded(3)) // want "eagerarg"
}

func main() {
	n := 0
	var b bytes.Buffer
	var p []int
	r := strings.NewReader("a\nb\n")
	s := rand.NewSource(4)
	for i := range 2 {
		step(&lg{}, &n, &b, r, &p, s)
		afterDecode([]byte(`{"Tags":["b","a"]}`), i == 0)
		beforeDecode([]byte(`{"Tags":["b","a"]}`), []string{"y", "z"}, i == 0)
	}
	fmt.Println(n, b.String(), r.Len(), p, decoded, s.Int63())
}
