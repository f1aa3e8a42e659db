package safefile

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func threeFiles(t *testing.T) []Edit {
	dir := t.TempDir()
	var files []Edit
	for _, name := range []string{"a.go", "b.go", "c.go"} {
		f := Edit{filepath.Join(dir, name), []byte("old"), []byte("new")}
		must(t, os.WriteFile(f.Path, f.Old, 0o644))
		files = append(files, f)
	}
	return files
}

// wantTexts compares the texts of everything in the files' directory, stray copies included.
func wantTexts(t *testing.T, files []Edit, want string) {
	t.Helper()
	dir := filepath.Dir(files[0].Path)
	entries, err := os.ReadDir(dir)
	must(t, err)
	var texts []string
	for _, e := range entries {
		text, err := os.ReadFile(filepath.Join(dir, e.Name()))
		must(t, err)
		texts = append(texts, string(text))
	}
	if got := strings.Join(texts, " "); got != want {
		t.Errorf("the directory holds %q, want %q", got, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}

func TestWriteSourceKeepsModesAndLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix modes and links")
	}
	files := threeFiles(t)
	must(t, os.Chmod(files[0].Path, 0o750))
	link := filepath.Join(t.TempDir(), "link.go")
	must(t, os.Symlink(files[1].Path, link))
	files[1].Path = link
	must(t, WriteSource(t.Context(), files))
	wantTexts(t, files, "new new new")
	if info, err := os.Stat(files[0].Path); err != nil || info.Mode().Perm() != 0o750 {
		t.Errorf("the mode was lost: %v, %v", info, err)
	}
	if _, err := os.Readlink(link); err != nil {
		t.Errorf("the link was lost: %v", err)
	}
}

func TestWriteSourceRefuses(t *testing.T) {
	t.Run("read-only", func(t *testing.T) {
		files := threeFiles(t)
		must(t, os.Chmod(files[2].Path, 0o444))
		wantError(t, WriteSource(t.Context(), files), "c.go is read-only")
		wantTexts(t, files, "old old old")
	})
	t.Run("edited", func(t *testing.T) {
		files := threeFiles(t)
		must(t, os.WriteFile(files[2].Path, []byte("mine"), 0o644))
		wantError(t, WriteSource(t.Context(), files), "c.go has changed")
		wantTexts(t, files, "old old mine")
	})
	t.Run("removed", func(t *testing.T) {
		files := threeFiles(t)
		must(t, os.Remove(files[2].Path))
		wantError(t, WriteSource(t.Context(), files), "c.go")
		wantTexts(t, files, "old old")
	})
	t.Run("two changes to one file", func(t *testing.T) {
		files := threeFiles(t)
		files = append(files, Edit{files[0].Path, files[0].Old, []byte("other")})
		wantError(t, WriteSource(t.Context(), files), "are one file")
		wantTexts(t, files, "old old old")
	})
}

func TestWriteSourceRollsBack(t *testing.T) {
	// onSecond runs mishap just before the second rename.
	onSecond := func(mishap func() error) func(from, to string) error {
		calls := 0
		return func(from, to string) error {
			if calls++; calls == 2 {
				if err := mishap(); err != nil {
					return err
				}
			}
			return os.Rename(from, to)
		}
	}
	t.Run("failure", func(t *testing.T) {
		files := threeFiles(t)
		err := replaceAll(t.Context(), files, onSecond(func() error { return errors.New("disk fault") }))
		wantError(t, err, "no file was changed: disk fault")
		wantTexts(t, files, "old old old")
	})
	t.Run("interrupt", func(t *testing.T) {
		files := threeFiles(t)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		wantError(t, replaceAll(ctx, files, onSecond(func() error { cancel(); return nil })), "no file was changed")
		wantTexts(t, files, "old old old")
	})
	t.Run("late edit", func(t *testing.T) {
		files := threeFiles(t)
		edit := func() error { return os.WriteFile(files[2].Path, []byte("mine"), 0o644) }
		wantError(t, replaceAll(t.Context(), files, onSecond(edit)), "c.go has changed")
		wantTexts(t, files, "old old mine")
	})
	t.Run("no way back", func(t *testing.T) {
		files := threeFiles(t)
		calls := 0
		err := replaceAll(t.Context(), files, func(from, to string) error {
			if calls++; calls > 1 {
				return errors.New("disk gone")
			}
			return os.Rename(from, to)
		})
		wantError(t, err, "a.go stays changed, and its old text is in")
		wantTexts(t, files, "old new old old")
	})
}
