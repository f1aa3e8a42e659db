package cache_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lazyvet/lazyvet/internal/driver/cache"
	"github.com/lazyvet/lazyvet/internal/testkit/cachetest"
)

func TestMain(m *testing.M) {
	cachetest.ServeIfAsked()
	m.Run()
}

func value(i byte) []byte { return bytes.Repeat([]byte{i}, 1000) }

// withCache opens a cache, uses it and closes it.
func withCache(t *testing.T, open func() (cache.Cache, error), use func(cache.Cache)) {
	t.Helper()
	c, err := open()
	if err != nil {
		t.Fatal(err)
	}
	use(c)
	if err := c.Close(); err != nil {
		t.Fatal(err)
	}
}

func eachFile(t *testing.T, dir string, do func(path string) error) {
	t.Helper()
	files, err := os.ReadDir(dir)
	for _, file := range files {
		err = errors.Join(err, do(filepath.Join(dir, file.Name())))
	}
	if err != nil {
		t.Fatal(err)
	}
}

// kinds returns a way to open each kind of cache in a directory.
func kinds(t *testing.T) map[string]func(string) (cache.Cache, error) {
	return map[string]func(string) (cache.Cache, error){
		"directory": func(dir string) (cache.Cache, error) { return cache.OpenDir(dir, 1<<20) },
		"program":   func(dir string) (cache.Cache, error) { return cache.StartProgram(cachetest.Command(t, dir)) },
	}
}

func TestEntriesOutliveARunUnlessDamaged(t *testing.T) {
	for name, openIn := range kinds(t) {
		dir := t.TempDir()
		open := func() (cache.Cache, error) { return openIn(dir) }
		withCache(t, open, func(c cache.Cache) {
			var wg sync.WaitGroup
			for i := range byte(20) {
				wg.Go(func() { c.Put(cache.Key{i}, value(i)) })
			}
			wg.Wait()
		})
		withCache(t, open, func(c cache.Cache) {
			for i := range byte(21) {
				if got, ok := c.Get(cache.Key{i}); ok != (i < 20) || ok && !bytes.Equal(got, value(i)) {
					t.Errorf("%s: entry %d has %d bytes, found is %v", name, i, len(got), ok)
				}
			}
			eachFile(t, dir, func(path string) error {
				if strings.Contains(filepath.Base(path), "action") {
					return nil
				}
				return os.Truncate(path, 500)
			})
			if _, ok := c.Get(cache.Key{1}); ok {
				t.Errorf("%s: a truncated entry was found", name)
			}
		})
	}
}

func TestEntryServesOnlyItsKey(t *testing.T) {
	for name, openIn := range kinds(t) {
		dir := t.TempDir()
		withCache(t, func() (cache.Cache, error) { return openIn(dir) }, func(c cache.Cache) {
			from, to := cache.Key{1}, cache.Key{2}
			c.Put(from, value(1))
			c.Put(to, value(2))
			eachFile(t, dir, func(path string) error {
				if other := strings.Replace(path, hex.EncodeToString(from[:]), hex.EncodeToString(to[:]), 1); other != path {
					return os.Rename(path, other)
				}
				return nil
			})
			if _, ok := c.Get(to); ok {
				t.Errorf("%s: the entry of another key was found", name)
			}
		})
	}
}

func TestDirectoryDropsTheLeastRecentlyUsed(t *testing.T) {
	dir := t.TempDir()
	foreign := filepath.Join(dir, "notes.txt")
	if err := os.WriteFile(foreign, make([]byte, 5000), 0o666); err != nil {
		t.Fatal(err)
	}
	unfinished := filepath.Join(dir, "."+strings.Repeat("0", 64)+".lazyvet.lazyvet-new123")
	if err := os.WriteFile(unfinished, make([]byte, 5000), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.Chtimes(unfinished, time.Time{}, time.Now().Add(-time.Hour)); err != nil {
		t.Fatal(err)
	}
	open := func() (cache.Cache, error) { return cache.OpenDir(dir, 2500) }
	withCache(t, open, func(c cache.Cache) {
		c.Put(cache.Key{0}, value(0))
		c.Put(cache.Key{1}, value(1))
	})
	eachFile(t, dir, func(path string) error { return os.Chtimes(path, time.Time{}, time.Now().Add(-48*time.Hour)) })
	withCache(t, open, func(c cache.Cache) {
		c.Get(cache.Key{0})
		c.Put(cache.Key{2}, value(2))
	})
	withCache(t, open, func(c cache.Cache) {
		for i, want := range []bool{true, false, true} {
			if _, ok := c.Get(cache.Key{byte(i)}); ok != want {
				t.Errorf("entry %d: kept is %v, want %v", i, ok, want)
			}
		}
	})
	if _, err := os.Stat(unfinished); err == nil {
		t.Error("an unfinished copy is kept")
	}
	if _, err := os.Stat(foreign); err != nil {
		t.Errorf("a file of the user's is gone: %v", err)
	}
}

func TestBrokenProgram(t *testing.T) {
	for _, command := range []string{" ", "./absent", "go version"} {
		if _, err := cache.StartProgram(command); err == nil || !strings.Contains(err.Error(), "GOCACHEPROG") {
			t.Errorf("%q: got %v, want an error that names GOCACHEPROG", command, err)
		}
	}

	c, err := cache.StartProgram(cachetest.Command(t, filepath.Join(t.TempDir(), "absent")))
	if err != nil {
		t.Fatal(err)
	}
	c.Put(cache.Key{}, value(0)) // the program dies of it
	if _, ok := c.Get(cache.Key{}); ok {
		t.Error("a dead program found an entry")
	}
	if err := c.Close(); err == nil || !strings.Contains(err.Error(), "ended early") {
		t.Errorf("got %v, want to hear that the program ended", err)
	}
}
