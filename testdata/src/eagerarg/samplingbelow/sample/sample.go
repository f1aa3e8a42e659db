// Package sample lets every other message through.
package sample

import (
	"context"
	"fmt"
	"log/slog"
	"sync/atomic"
)

type Handler struct {
	slog.Handler
	asked atomic.Int64
}

func (h *Handler) Enabled(context.Context, slog.Level) bool { return h.asked.Add(1)%2 == 1 }

func (h *Handler) Handle(_ context.Context, r slog.Record) error {
	fmt.Println(r.Message)
	return nil
}
