// Package cache keeps the results of analysis between runs, in a directory or
// through a GOCACHEPROG program.
//
// A cache only saves time: an entry that is missing, damaged or cannot be
// written is computed again.
package cache

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"

	"github.com/lazyvet/lazyvet/internal/limits"
)

// A Key is a hash of all that an entry depends on.
type Key [sha256.Size]byte

// A Cache maps keys to entries. It is safe for concurrent use.
type Cache interface {
	Get(Key) ([]byte, bool)
	Put(Key, []byte)
	// Close releases the cache, and returns the first fault that it met.
	Close() error
}

// Open returns the user's cache: none if $LAZYVET_CACHE is "off", the directory
// that it names, the program prog (the value of GOCACHEPROG), or a directory
// in the user's cache directory, whichever comes first.
func Open(prog string) (Cache, error) {
	dir := os.Getenv("LAZYVET_CACHE")
	switch {
	case dir == "off":
		return Off, nil
	case dir == "" && prog != "":
		return StartProgram(prog)
	case dir == "":
		base, err := os.UserCacheDir()
		if err != nil {
			return nil, fmt.Errorf("%w; set LAZYVET_CACHE to a directory, or to off", err)
		}
		dir = filepath.Join(base, "lazyvet")
	}
	return OpenDir(dir, limits.CacheSize)
}

// Off is the cache that keeps nothing.
var Off Cache = off{}

type off struct{}

func (off) Get(Key) ([]byte, bool) { return nil, false }
func (off) Put(Key, []byte)        {}
func (off) Close() error           { return nil }

// seal returns data after a hash of it and its key. An entry that is damaged,
// or that was stored for another key, then fails to unseal.
func seal(key Key, data []byte) []byte { return append(checksum(key, data), data...) }

func unseal(key Key, entry []byte) (data []byte, ok bool) {
	if len(entry) < sha256.Size || !bytes.Equal(entry[:sha256.Size], checksum(key, entry[sha256.Size:])) {
		return nil, false
	}
	return entry[sha256.Size:], true
}

func checksum(key Key, data []byte) []byte {
	h := sha256.New()
	h.Write(key[:])
	h.Write(data)
	return h.Sum(nil)
}
