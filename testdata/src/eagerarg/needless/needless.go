// Package needless has debug arguments that waste nothing, and one that does.
package needless

import (
	"context"
	"fmt"
	"log/slog"
	"net"
)

type Tx struct {
	inputs []int
	id     string
}

// ID is computed once for each transaction.
func (t *Tx) ID() string {
	if t.id != "" {
		return t.id
	}
	t.id = fmt.Sprint(t.inputs)
	return t.id
}

func Accept(txs []*Tx) {
	for _, t := range txs {
		slog.Debug("accepted", "id", t.ID())
	}
}

type Store interface{ Put(keys []int) }

type traced struct{ Store }

func (t *traced) Put(keys []int) {
	slog.Debug("put", "keys", fmt.Sprint(keys))
	t.Store.Put(keys)
}

// Open makes the tracing wrapper only while debugging is on.
func Open(s Store) Store {
	if slog.Default().Enabled(context.Background(), slog.LevelDebug) {
		return &traced{s}
	}
	return s
}

type pipe string

func (pipe) Network() string  { return "pipe" }
func (p pipe) String() string { return string(p) }

// Most addresses are the library's, whatever this package's own cost.
func Receive(from []net.Addr) {
	for _, addr := range from {
		slog.Debug("packet", "from", addr.String()) // want "eagerarg"
	}
}
