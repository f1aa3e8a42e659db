package names

import (
	"slices"
	"strings"
)

// Closes reports whether a method of this name ends the use of its receiver.
func Closes(name string) bool { return name == "Close" }

var afterClose = []string{"Value", "WithoutCancel", "Deadline", "Close", "Name", "String", "LocalAddr", "RemoteAddr", "Addr"}

// WorksAfterClose reports whether a function of this name works on a cancelled context or a closed resource.
func WorksAfterClose(name string) bool { return slices.Contains(afterClose, name) }

// ReadsInto reports whether a function of this name, such as ReadFull, writes to the bytes that it is given.
func ReadsInto(name string) bool { return strings.HasPrefix(name, "Read") }

// OnlyAppends reports whether a function of this name only adds to the end of a slice.
func OnlyAppends(name string) bool { return strings.Contains(name, "Append") }

// TakesFormat reports whether a printing function of this name, such as Printf, has a format.
func TakesFormat(name string) bool { return strings.HasSuffix(name, "f") }
