//go:build !unix && !windows

package hook

import (
	"errors"
	"os"
	"unsafe"
)

func mapFile(*os.File, uint64) (unsafe.Pointer, error) { return nil, errors.ErrUnsupported }

func mapMemory(uint64) (unsafe.Pointer, error) { return nil, errors.ErrUnsupported }
