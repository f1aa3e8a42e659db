// Package open may be given a value whose String method reads anything.
package open

import "fmt"

func drop[T any](T)  {}
func later[T any](T) {}
func cross[T any](T) {}

func Show(v fmt.Stringer) {
	drop(fmt.Sprint(v))  // want "^yes$"
	later(v.String())    // want "^assumed: .* may read anything"
	cross(fmt.Sprint(v)) // want "^assumed: .* may read anything"
	fmt.Println()
}
