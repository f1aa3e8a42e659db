package stalecapture

import (
	"bufio"
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"sync"

	"github.com/lazyvet/lazyvet/lazy"
)

// The setter of a Sheet puts new thunks in the place of those that it spoils.
type Sheet struct {
	cells   []int
	summary Text
	digest  *struct{ get func() string }
}

func (s *Sheet) refresh() { s.summary = lazy.Delay(func() string { return fmt.Sprint(s.cells) }) }

func (s *Sheet) Add(n int) {
	s.cells = append(s.cells, n)
	s.refresh()
	s.digest = &struct{ get func() string }{sync.OnceValue(func() string { return fmt.Sprint(s.cells) })}
}

func Refreshed(s *Sheet) string {
	s.Add(1)
	s.Add(2)
	return s.summary.Force() + s.digest.get()
}

func AsksTheScanner(sc *bufio.Scanner) (out []Text) {
	for sc.Scan() {
		out = append(out, lazy.Delay(func() string { return strings.ToUpper(sc.Text()) })) // want `stalecapture.*overwritten`
	}
	return out
}

func AppendedTo(buf []byte, ns []int64) (out []Text) {
	for _, n := range ns {
		digits := strconv.AppendInt(buf[:0], n, 10)
		out = append(out, lazy.Delay(func() string { return hex.Dump(digits) })) // want `stalecapture.*overwritten`
	}
	return out
}

func DecodedInto(dec *json.Decoder) (out []Text) {
	var message struct{ N int }
	for dec.Decode(&message) == nil {
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(message.N) })) // want `stalecapture.*the variable message`
	}
	return out
}

func DecodedAfresh(dec *json.Decoder) (out []Text) {
	for {
		var message struct{ N int }
		if dec.Decode(&message) != nil {
			return out
		}
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(message.N) }))
	}
}

func Deleted(prices map[string]int) (Text, Text) {
	tea := lazy.Delay(func() string { return fmt.Sprint(prices["tea"]) }) // want `stalecapture.*a map`
	jam := lazy.Delay(func() string { return fmt.Sprint(prices["jam"]) })
	delete(prices, "tea")
	return tea, jam
}

func PrintedTo() Text {
	var b bytes.Buffer
	t := lazy.Delay(func() string { return strings.ToUpper(b.String()) }) // want `stalecapture.*bytes.Buffer`
	fmt.Fprint(&b, 3)
	return t
}

func Rows(grid [][]int) (out []Text) {
	for i := range grid {
		grid[i][0]++
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(grid) })) // want `stalecapture.*elements`
	}
	return out
}

type Encoder struct {
	scratch []byte
	lines   []Text
}

func (e *Encoder) Reuses(s string) {
	e.scratch = append(e.scratch[:0], s...)
	view := e.scratch
	e.lines = append(e.lines, lazy.Delay(func() string { return hex.Dump(view) })) // want `stalecapture.*overwritten`
}

func (e *Encoder) allocates(s string) Text {
	e.scratch = make([]byte, 4)
	copy(e.scratch, s)
	view := e.scratch
	return lazy.Delay(func() string { return hex.Dump(view) })
}

func AllocatesTwice(e *Encoder) []Text { return []Text{e.allocates("a"), e.allocates("b")} }

func Sent(parent context.Context, jobs chan Text) {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	jobs <- lazy.Delay(func() string { return fmt.Sprint(ctx.Err()) }) // want `stalecapture.*cancelled`
}

func SentAndAwaited(parent context.Context, jobs chan Text, done chan bool) {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	jobs <- lazy.Delay(func() string { return fmt.Sprint(ctx.Err()) })
	<-done
}

type Lease struct {
	ctx    context.Context
	cancel context.CancelFunc
	Token  func() error
}

func CancelInField(parent context.Context) *Lease {
	l := &Lease{}
	l.ctx, l.cancel = context.WithCancel(parent)
	defer l.cancel()
	l.Token = sync.OnceValue(func() error { return l.ctx.Err() }) // want `stalecapture.*cancelled`
	return l
}

type window struct{ last [3]int }

func (w *window) push(i int) { w.last[i%3] = i }

func ArrayInField(n int) (out []Text) {
	var w window
	for i := range n {
		w.push(i)
		own := w.last
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(w.last) })) // want `stalecapture.*elements`
		out = append(out, lazy.Delay(func() string { return fmt.Sprint(own) }))
	}
	return out
}
