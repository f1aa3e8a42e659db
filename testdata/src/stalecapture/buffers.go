package stalecapture

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"

	"example/stalecapture/trace"
)

func Scanned(r io.Reader) (out []Text) {
	scanner := bufio.NewScanner(r)
	for scanner.Scan() {
		line, text := bytes.TrimSpace(scanner.Bytes()), scanner.Text()
		out = append(out,
			lazy.Delay(func() string { return fmt.Sprintf("%q", line) }), // want `stalecapture: this thunk reads a buffer that is overwritten`
			lazy.Delay(func() string { return fmt.Sprintf("%q", text) }),
		)
	}
	return out
}

func Rewound(n int) (out []Text) {
	var buf []byte
	for i := range n {
		buf = strconv.AppendInt(buf[:0], int64(i), 10)
		digits := buf
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(digits) })) // want `stalecapture`
	}
	return out
}

func OnlyGrows(n int) (out []Text) {
	var buf []byte
	for i := range n {
		buf = append(buf, byte(i))
		sofar := buf
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(sofar) }))
	}
	return out
}

func Replaced(r io.Reader, n int) (out []Text) {
	buf := make([]byte, 8)
	for range n {
		_, _ = io.ReadFull(r, buf)
		full := buf
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(full) }))
		buf = make([]byte, 8)
	}
	return out
}

func ReadFull(r io.Reader, n int) (out []Text) {
	var buf [8]byte
	for range n {
		_, _ = io.ReadFull(r, buf[:])
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(buf) })) // want `stalecapture`
	}
	return out
}

func Arena(words []string) (out []Text) {
	arena, used := make([]byte, 1024), 0
	for _, word := range words {
		part := arena[used : used+len(word)]
		used += copy(part, word)
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(part) }))
	}
	return out
}

func OwnElement(xs []int) (out []Text) {
	for i := range xs {
		xs[i] *= 2
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(xs[i]) }))
	}
	return out
}

func Sorted(xs []int) Text {
	t := lazy.Delay(func() string { return fmt.Sprint(xs) }) // want `stalecapture`
	slices.Sort(xs)
	return t
}

func Counted(words []string) (out []Text) {
	counts := map[string]int{}
	for _, word := range words {
		counts[word]++
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(counts) })) // want `stalecapture.*a map`
	}
	return out
}

func Reset(words []string) (out []Text) {
	var b bytes.Buffer
	for _, word := range words {
		b.Reset()
		b.WriteString(word)
		data := b.Bytes()
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(data) })) // want `stalecapture`
	}
	return out
}

func Builder(words []string) (out []Text) {
	var b strings.Builder
	for _, word := range words {
		b.WriteString(word)
		out = append(out, lazy.Delay(func() string { return strings.ToUpper(b.String()) })) // want `stalecapture`
	}
	return out
}

var pool = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func Pooled(word string) Text {
	b := pool.Get().(*bytes.Buffer)
	defer pool.Put(b)
	b.WriteString(word)
	return lazy.Delay(func() string { return strings.ToUpper(b.String()) }) // want `stalecapture.*pool`
}

func dump(data []byte) Text {
	return lazy.Delay(func() string { return fmt.Sprint(data) }) // want `stalecapture`
}

func fill(data []byte, b byte) {
	for i := range data {
		data[i] = b
	}
}

func ByCaller(n int) (out []Text) {
	buf := make([]byte, 4)
	for i := range n {
		fill(buf, byte(i))
		out = append(out, dump(buf[:2]))
		out = append(out, trace.Hex(buf)) // want `stalecapture`
		out = append(out, trace.Hex(bytes.Clone(buf)))
	}
	return out
}

type Decoder struct {
	r   io.Reader
	buf []byte
}

func (d *Decoder) Next() Text {
	n, _ := d.r.Read(d.buf)
	frame := d.buf[:n]
	return lazy.Delay(func() string { return fmt.Sprint(frame) }) // want `stalecapture`
}

func (d *Decoder) NextCopy() Text {
	n, _ := d.r.Read(d.buf)
	frame := string(d.buf[:n])
	return lazy.Delay(func() string { return fmt.Sprint(frame) })
}
