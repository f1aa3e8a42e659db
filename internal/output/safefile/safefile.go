// Package safefile writes every file that outlasts a run, whole or not at all.
//
// The text goes to a hidden copy beside the file, such as .a.go.lazyvet-new123,
// which is then renamed into place. [WriteSource] is the only way to change source.
package safefile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// WriteCached writes a file that can be made again, and whose reader checks it.
// It does not wait for the disk, and an interrupt may leave the hidden copy behind.
func WriteCached(name string, text []byte) error {
	return destination{path: name, disposable: true}.replace(context.Background(), text)
}

// holdSignals turns the signals that ask a process to end into the end of a
// context, so that a writer can clean up first.
func holdSignals(ctx context.Context) (_ context.Context, release func()) {
	return signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT, syscall.SIGABRT)
}

// A destination is a regular file, or the place for a new one.
type destination struct {
	path       string      // not a link
	info       fs.FileInfo // nil if there is no mode or owner to keep
	disposable bool
}

// writable honours the file's own permissions, which a rename would ignore.
func (d destination) writable() error {
	if d.info == nil {
		return nil
	}
	if d.info.Mode().Perm()&0o222 == 0 {
		return fmt.Errorf("%s is read-only", d.path)
	}
	f, err := os.OpenFile(d.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return f.Close()
}

func (d destination) replace(ctx context.Context, text []byte) error {
	staged, err := d.stage("new", text)
	if err != nil {
		return err
	}
	if err = context.Cause(ctx); err == nil {
		err = os.Rename(staged, d.path)
	}
	if err != nil {
		discard(staged)
	}
	return d.failure(err)
}

// stage writes a hidden copy, and returns its name. If it fails, it leaves none.
func (d destination) stage(version string, text []byte) (string, error) {
	f, err := d.createCopy(version)
	if err != nil {
		return "", d.failure(err)
	}
	_, err = f.Write(text)
	if err == nil && d.info != nil {
		keepOwner(f, d.info)
		err = f.Chmod(d.info.Mode())
	}
	if err == nil && !d.disposable {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err != nil {
		discard(f.Name())
		return "", d.failure(err)
	}
	return f.Name(), nil
}

// createCopy does not use os.CreateTemp, whose mode takes no account of the umask.
func (d destination) createCopy(version string) (*os.File, error) {
	mode := fs.FileMode(0o666)
	if d.info != nil {
		mode = 0o600 // until it has the file's owner
	}
	dir, base := filepath.Split(d.path)
	base = strings.ToValidUTF8(base[:min(len(base), limits.NameInHiddenCopy)], "")
	// The go command ignores names that start with a dot.
	name := fmt.Sprintf("%s.%s.lazyvet-%s%d", dir, base, version, rand.Uint64())
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
}

// failure names the file in place of its hidden copy. It returns nil for nil.
func (d destination) failure(err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", d.path, err)
}

func discard(staged string) {
	if staged != "" {
		_ = os.Remove(staged) // it is gone already if it was renamed
	}
}
