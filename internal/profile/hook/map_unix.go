//go:build unix

package hook

import (
	"os"
	"syscall"
	"unsafe"
)

func mapFile(f *os.File, size uint64) (unsafe.Pointer, error) {
	return mmap(int(f.Fd()), size, syscall.MAP_SHARED)
}

func mapMemory(size uint64) (unsafe.Pointer, error) {
	return mmap(-1, size, syscall.MAP_PRIVATE|syscall.MAP_ANON)
}

func mmap(fd int, size uint64, flags int) (unsafe.Pointer, error) {
	data, err := syscall.Mmap(fd, 0, int(size), syscall.PROT_READ|syscall.PROT_WRITE, flags)
	return unsafe.Pointer(unsafe.SliceData(data)), err
}
