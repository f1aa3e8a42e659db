package hook

import (
	"os"
	"syscall"
	"unsafe"
)

func mapFile(f *os.File, size uint64) (unsafe.Pointer, error) {
	return mapView(syscall.Handle(f.Fd()), size)
}

func mapMemory(size uint64) (unsafe.Pointer, error) {
	return mapView(syscall.InvalidHandle, size)
}

func mapView(file syscall.Handle, size uint64) (unsafe.Pointer, error) {
	mapping, err := syscall.CreateFileMapping(file, nil, syscall.PAGE_READWRITE, uint32(size>>32), uint32(size), nil)
	if err != nil {
		return nil, err
	}
	defer func() { _ = syscall.CloseHandle(mapping) }() // the view keeps it open
	addr, err := syscall.MapViewOfFile(mapping, syscall.FILE_MAP_WRITE, 0, 0, uintptr(size))
	return *(*unsafe.Pointer)(unsafe.Pointer(&addr)), err
}
