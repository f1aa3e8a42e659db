package eagerlocal

import (
	"fmt"
	"log/slog"
	"os"
	"sync"
)

func Refuses(m map[string]int, protocol string) {
	text := describe(m)
	if protocol != "websocket" {
		slog.Debug("unknown protocol", "name", protocol)
		return
	}
	fmt.Println(text)
}

func debugTo(msg string, loud bool) {
	if path := os.Getenv("DEBUG_FILE"); path != "" {
		_ = os.WriteFile(path, []byte(msg), 0o666)
	}
	if loud {
		fmt.Println(msg)
	}
}

func Complains(m map[string]int) { debugTo(describe(m), true) }

type conn struct {
	once sync.Once
	err  error
}

func (c *conn) abort(err error) { c.once.Do(func() { c.err = err }) }

func (c *conn) GoAway(code int) { c.abort(fmt.Errorf("going away: %d", code)) }

func checked(m map[string]int) string {
	if m == nil {
		panic("no map")
	}
	return describe(m)
}

func Validates(m map[string]int, wanted bool) string {
	text := checked(m)
	if wanted {
		return text
	}
	return ""
}
