package names

// This file knows functions by the conventions of the standard library.

// IsStringMethod reports whether a method is that of a fmt.Stringer.
func IsStringMethod(name string) bool { return name == "String" }

// FillsBuffer reports whether a method that takes bytes writes to them, as io.Reader's does.
// The call stays unknown either way.
func FillsBuffer(name string) bool { return name == "Read" || name == "ReadAt" }
