// Package layout has the tests that hold the source to its architecture.
package layout
