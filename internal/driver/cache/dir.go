package cache

import (
	"cmp"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/lazyvet/lazyvet/internal/output/safefile"
)

// An entry's time of last use is its modification time, this coarse to save writes.
const touchInterval = time.Hour

// entryName matches entries and their unfinished copies. Nothing else is ever
// removed, since the user chooses the directory.
var entryName = regexp.MustCompile(`^\.?[0-9a-f]{64}\.lazyvet(\.lazyvet-new)?\d*$`)

// dirCache keeps each entry in a file.
type dirCache struct {
	dir   string
	limit int64

	mu    sync.Mutex
	grown bool
	err   error
}

// OpenDir returns the cache in dir. Closing it removes the entries that have
// gone unused for longest, until the rest take at most limit bytes.
func OpenDir(dir string, limit int64) (Cache, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	return &dirCache{dir: dir, limit: limit}, nil
}

func (c *dirCache) path(key Key) string {
	return filepath.Join(c.dir, hex.EncodeToString(key[:])+".lazyvet")
}

func (c *dirCache) Get(key Key) ([]byte, bool) {
	path := c.path(key)
	entry, err := os.ReadFile(path)
	if err != nil {
		return nil, false
	}
	if info, err := os.Stat(path); err == nil && time.Since(info.ModTime()) > touchInterval {
		_ = os.Chtimes(path, time.Time{}, time.Now()) // a read-only cache still serves
	}
	return unseal(key, entry)
}

func (c *dirCache) Put(key Key, data []byte) {
	err := safefile.WriteCached(c.path(key), seal(key, data))
	c.mu.Lock()
	defer c.mu.Unlock()
	c.grown, c.err = true, cmp.Or(c.err, err)
}

func (c *dirCache) Close() error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !c.grown {
		return nil
	}
	return cmp.Or(c.err, c.trim())
}

func (c *dirCache) trim() error {
	files, err := os.ReadDir(c.dir)
	if err != nil {
		return err
	}
	var entries []fs.FileInfo
	for _, file := range files {
		if info, err := file.Info(); err == nil && entryName.MatchString(file.Name()) {
			entries = append(entries, info)
		}
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var size int64
	for _, entry := range entries {
		if size += entry.Size(); size <= c.limit {
			continue
		}
		if err := os.Remove(filepath.Join(c.dir, entry.Name())); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
