package record

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"unsafe"

	"github.com/lazyvet/lazyvet/internal/limits"
	"github.com/lazyvet/lazyvet/internal/profile/hook"
	"github.com/lazyvet/lazyvet/internal/profile/potential"
)

// A log is what one process recorded.
type log struct {
	potential.Run
	thunks []hook.ThunkCounts
	events uint32
}

// writeHeader writes the header that each process starts its log with.
func writeHeader(name string, maxValues, thunkSites int) error {
	room := (uint64(maxValues)/hook.ValueChunk + 1) * hook.ValueChunk
	h := []hook.Header{{MaxValues: room, MaxUses: room * limits.RecordedUsesPerValue, ThunkSites: uint64(thunkSites)}}
	return os.WriteFile(name, bytesOf(h), 0o600)
}

func readLog(name string) (*log, error) {
	f, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	headers, err := readArray[hook.Header](f, 0, 1)
	if errors.Is(err, io.EOF) { // the process was killed as it began
		return &log{}, nil
	} else if err != nil {
		return nil, fmt.Errorf("reading the recording: %w", err)
	}
	h, o := headers[0], headers[0].Offsets()
	l := &log{events: h.Events}
	l.UsedBelow = int(min(h.UsedBelow, h.MaxValues))
	var contexts []byte
	var errs [4]error
	const contextSize = uint64(unsafe.Sizeof(hook.Context{}))
	l.thunks, errs[0] = readArray[hook.ThunkCounts](f, o.Thunks, h.ThunkSites)
	contexts, errs[1] = readArray[byte](f, o.Contexts, min(h.Contexts, hook.LoggedContexts)*contextSize)
	l.Values, errs[2] = readArray[hook.Value](f, o.Values, min(h.Values, h.MaxValues))
	l.Uses, errs[3] = readArray[hook.Use](f, o.Uses, min(h.Uses, h.MaxUses))
	if err := errors.Join(errs[:]...); err != nil {
		return nil, fmt.Errorf("reading the recording: %w", err)
	}
	// A context holds another process's pointers, so only its first field is read.
	for ; len(contexts) > 0; contexts = contexts[contextSize:] {
		progress := (*hook.Progress)(unsafe.Pointer(&contexts[0]))
		l.Work += int64(cmp.Or(progress.WorkAtCap, progress.Work+progress.ThunkWork))
	}
	return l, nil
}

func readArray[T any](r io.ReaderAt, offset, n uint64) ([]T, error) {
	array := make([]T, n)
	_, err := r.ReadAt(bytesOf(array), int64(offset))
	return array, err
}

func bytesOf[T any](array []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(array))), len(array)*int(unsafe.Sizeof(array[0])))
}
