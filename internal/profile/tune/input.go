package tune

import (
	"io"
	"math"
	"os"
)

// An Input keeps what the profiled run was given on its standard input, so
// that later runs can be given the same.
type Input struct {
	first *os.File // the end of the pipe that the profiled run reads, if it has one
	saved *os.File
}

// SaveInput begins to copy r. It returns the reader to give to the profiled run.
// What is typed on a terminal is not kept, and later runs then get no input.
func SaveInput(r io.Reader) (*Input, io.Reader, error) {
	file, mode := fileOf(r)
	if r == nil || mode&os.ModeCharDevice != 0 {
		return &Input{}, r, nil
	}
	saved, err := os.CreateTemp("", "lazyvet-input-")
	if err != nil {
		return nil, nil, err
	}
	// A regular file is copied without using it up, which matters to a script that reads the same file.
	if offset, err := file.Seek(0, io.SeekCurrent); err == nil && mode.IsRegular() {
		in := &Input{saved: saved}
		if _, err := io.Copy(saved, io.NewSectionReader(file, offset, math.MaxInt64-offset)); err != nil {
			in.Close()
			return nil, nil, err
		}
		return in, r, nil
	}
	// Given any other reader than a file, os/exec would wait for its end, which may never come.
	first, feed, err := os.Pipe()
	in := &Input{first, saved}
	if err != nil {
		in.Close()
		return nil, nil, err
	}
	go func() {
		// An error ends the input early, for all runs alike.
		_, _ = io.Copy(io.MultiWriter(saved, feed), r)
		_ = feed.Close()
	}()
	return in, first, nil
}

// fileOf returns r if it is a file, and its mode. One that cannot be examined is taken for a terminal.
func fileOf(r io.Reader) (*os.File, os.FileMode) {
	f, ok := r.(*os.File)
	if !ok {
		return nil, os.ModeIrregular
	}
	info, err := f.Stat()
	if err != nil {
		return f, os.ModeCharDevice
	}
	return f, info.Mode()
}

// freeze stops the copying, and returns the name of a file that holds the input.
func (in *Input) freeze() string {
	if in == nil || in.saved == nil {
		return os.DevNull
	}
	_, _ = in.first.Close(), in.saved.Close() // either may be closed already, and first may be nil
	return in.saved.Name()
}

// Close removes the copy.
func (in *Input) Close() {
	if name := in.freeze(); name != os.DevNull {
		_ = os.Remove(name)
	}
}
