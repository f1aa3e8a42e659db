package patch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
)

// Write writes all the files or none. It keeps their modes and owners, and writes through
// symbolic links. It refuses if one is read-only or no longer holds its Old text.
//
// All the slow work is done on hidden copies. Only renames touch the files themselves, and
// a failure or an interrupt among those renames the old versions back.
func Write(ctx context.Context, files []File) error {
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	return write(ctx, files, os.Rename)
}

func write(ctx context.Context, files []File, rename func(from, to string) error) error {
	swaps, err := plan(files)
	if err != nil {
		return unwritten(err)
	}
	defer func() {
		for _, s := range swaps {
			s.discard()
		}
	}()
	for _, s := range swaps {
		if err := errors.Join(context.Cause(ctx), s.stage()); err != nil {
			return unwritten(err)
		}
	}
	for i, s := range swaps {
		err := errors.Join(context.Cause(ctx), s.unchanged())
		if err == nil {
			err = rename(s.newCopy, s.target)
		}
		if err != nil {
			return rollBack(swaps[:i], err, rename)
		}
	}
	return nil
}

func unwritten(err error) error { return fmt.Errorf("no file was changed: %w", err) }

func rollBack(done []*swap, cause error, rename func(from, to string) error) error {
	var stuck []error
	for _, s := range done {
		if err := rename(s.oldCopy, s.target); err != nil {
			stuck = append(stuck, fmt.Errorf("%s stays changed, and its old text is in %s: %w", s.Path, s.oldCopy, err))
			s.oldCopy = "" // the user needs it
		}
	}
	if stuck != nil {
		return errors.Join(cause, errors.Join(stuck...))
	}
	return unwritten(cause)
}

// A swap replaces one file.
type swap struct {
	File
	target           string // Path, with links followed
	info             fs.FileInfo
	oldCopy, newCopy string
}

// plan finds the file behind each path, and checks that it may be replaced.
func plan(files []File) ([]*swap, error) {
	var swaps []*swap
	byTarget := map[string]*swap{}
	for _, f := range files {
		target, err := filepath.EvalSymlinks(f.Path)
		if err != nil {
			return nil, err
		}
		if twin := byTarget[target]; twin != nil {
			if !bytes.Equal(twin.New, f.New) {
				return nil, fmt.Errorf("%s and %s are one file, and need different changes", twin.Path, f.Path)
			}
			continue
		}
		s := &swap{File: f, target: target}
		if err := s.writable(); err != nil {
			return nil, err
		}
		if err := s.unchanged(); err != nil {
			return nil, err
		}
		byTarget[target] = s
		swaps = append(swaps, s)
	}
	return swaps, nil
}

// writable honours the file's own permissions, which a rename would ignore.
func (s *swap) writable() (err error) {
	if s.info, err = os.Stat(s.target); err != nil {
		return err
	}
	if s.info.Mode().Perm()&0o222 == 0 {
		return fmt.Errorf("%s is read-only", s.Path)
	}
	f, err := os.OpenFile(s.target, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return f.Close()
}

func (s *swap) unchanged() error {
	now, err := os.ReadFile(s.target)
	if err == nil && !bytes.Equal(now, s.Old) {
		return fmt.Errorf("%s has changed since it was read", s.Path)
	}
	return err
}

// stage writes both versions beside the file, so that going back needs no disk space.
func (s *swap) stage() (err error) {
	if s.oldCopy, err = s.writeCopy("old", s.Old); err == nil {
		s.newCopy, err = s.writeCopy("new", s.New)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", s.Path, err)
	}
	return nil
}

func (s *swap) writeCopy(version string, text []byte) (name string, err error) {
	// The go command ignores names that start with a dot.
	f, err := os.CreateTemp(filepath.Dir(s.target), "."+filepath.Base(s.target)+".lazyvet-"+version+"*")
	if err != nil {
		return "", err
	}
	_, err = f.Write(text)
	keepOwner(f, s.info)
	return f.Name(), errors.Join(err, f.Chmod(s.info.Mode()), f.Sync(), f.Close())
}

func (s *swap) discard() {
	for _, name := range []string{s.oldCopy, s.newCopy} {
		if name != "" {
			_ = os.Remove(name) // it is gone already if it was renamed
		}
	}
}
