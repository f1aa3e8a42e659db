// Package load asks the go command about packages and modules, and type-checks packages one at a time.
//
// [List] serves the checks. It asks only for file names and imports. Types come
// from source, or from export data that this package wrote, so nothing is compiled.
//
// [ListBuild] serves the profiler. That has to compile the packages anyway, so
// the types of imports come from the compiler.
//
// It does not use go/packages, which cannot say that one of several patterns
// matched nothing, and which runs cgo on every dependency.
package load
