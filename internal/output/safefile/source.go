package safefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// An Edit is a new version of an existing file.
type Edit struct {
	Path     string
	Old, New []byte // Old is what the file must still hold when New is written
}

// WriteSource writes all the files or none. It keeps their modes and owners, and writes through
// symbolic links. It refuses if one is read-only or no longer holds its Old text.
//
// All the slow work is done on hidden copies. Only renames touch the files themselves, and
// a failure or an interrupt among those renames the old versions back.
func WriteSource(ctx context.Context, files []Edit) error {
	return replaceAll(ctx, files, os.Rename)
}

func replaceAll(ctx context.Context, files []Edit, rename func(from, to string) error) error {
	ctx, release := holdSignals(ctx)
	defer release()
	swaps, err := plan(files)
	if err != nil {
		return unwritten(err)
	}
	defer func() {
		for _, s := range swaps {
			discard(s.oldCopy)
			discard(s.newCopy)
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
			err = rename(s.newCopy, s.target.path)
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
		if err := rename(s.oldCopy, s.target.path); err != nil {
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
	Edit
	target           destination
	oldCopy, newCopy string
}

// plan finds the file behind each path, and checks that it may be replaced.
func plan(files []Edit) ([]*swap, error) {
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
		info, err := os.Stat(target)
		if err != nil {
			return nil, err
		}
		s := &swap{Edit: f, target: destination{path: target, info: info}}
		if err := s.target.writable(); err != nil {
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

func (s *swap) unchanged() error {
	now, err := os.ReadFile(s.target.path)
	if err == nil && !bytes.Equal(now, s.Old) {
		return fmt.Errorf("%s has changed since it was read", s.Path)
	}
	return err
}

// stage writes both versions beside the file, so that going back needs no disk space.
func (s *swap) stage() (err error) {
	if s.oldCopy, err = s.target.stage("old", s.Old); err == nil {
		s.newCopy, err = s.target.stage("new", s.New)
	}
	return err
}
