package stalecapture

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/lazyvet/lazyvet/lazy"
)

func fetch(ctx context.Context) string { return fmt.Sprint(ctx.Err()) }

func Shadowed(ctx context.Context) Text {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	return lazy.Delay(func() string { return fetch(ctx) }) // want `stalecapture: this thunk uses a context that is cancelled`
}

func Derived(parent context.Context, out *Text) {
	ctx, cancel := context.WithCancel(parent)
	defer func() { cancel() }()
	tagged := context.WithValue(ctx, Cell{}, 1)
	*out = lazy.Delay(func() string { return fetch(tagged) }) // want `stalecapture`
}

func Sometimes(ctx context.Context, limit time.Duration) Text {
	if limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	return lazy.Delay(func() string { return fetch(ctx) }) // want `stalecapture`
}

func EachTurn(parent context.Context, n int) (out []Text) {
	for range n {
		ctx, cancel := context.WithCancel(parent)
		out = append(out, lazy.Delay(func() string { return fetch(ctx) })) // want `stalecapture`
		cancel()
	}
	return out
}

func OnlyValues(parent context.Context) Text {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	return lazy.Delay(func() string { return fmt.Sprint(ctx.Value(Cell{})) })
}

func TheParent(parent context.Context) Text {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	fetch(ctx)
	return lazy.Delay(func() string { return fetch(parent) })
}

func HandsOver(parent context.Context) (Text, func()) {
	ctx, cancel := context.WithCancel(parent)
	return lazy.Delay(func() string { return fetch(ctx) }), cancel
}

func OnFailure(parent context.Context, start func() error) (t Text, err error) {
	ctx, cancel := context.WithCancel(parent)
	defer func() {
		if err != nil {
			cancel()
		}
	}()
	return lazy.Delay(func() string { return fetch(ctx) }), start()
}

func Awaited(parent context.Context) {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	get := sync.OnceValue(func() string { return fetch(ctx) })
	var wg sync.WaitGroup
	wg.Go(func() { fmt.Println(get()) })
	wg.Wait()
}

type Client struct {
	ctx   context.Context
	token Text
}

func (c *Client) login() string { return fetch(c.ctx) }

func (c *Client) Token() string { return c.token.Force() }

func InField(parent context.Context) *Client {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	c := &Client{ctx: ctx}
	c.token = lazy.Delay(c.login) // want `stalecapture`
	return c
}

func (c *Client) Refresh(parent context.Context) {
	ctx, cancel := context.WithCancel(parent)
	defer cancel()
	c.token = lazy.Delay(func() string { return fetch(ctx) }) // want `stalecapture`
}

func File(name string) (func() ([]byte, error), error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return sync.OnceValues(func() ([]byte, error) { return io.ReadAll(f) }), nil // want `stalecapture: this thunk uses a resource that is closed`
}

func Wrapped(r io.ReadCloser) Text {
	defer r.Close()
	lines := bufio.NewReader(r)
	return lazy.Delay(func() string { // want `stalecapture`
		line, _ := lines.ReadString('\n')
		return line
	})
}

func OnlyTheName(f *os.File) Text {
	defer f.Close()
	return lazy.Delay(func() string { return fmt.Sprint(f.Name()) })
}

func OpensItself(name string) func() ([]byte, error) {
	return sync.OnceValues(func() ([]byte, error) {
		f, err := os.Open(name)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		return io.ReadAll(f)
	})
}

type Session struct{ closed bool }

func (s *Session) Close() { s.closed = true }

func (s *Session) query() string { return fmt.Sprint(s.closed) }

func OwnType() Text {
	s := &Session{}
	defer s.Close()
	return lazy.Delay(func() string { return s.query() }) // want `stalecapture`
}
