// Each function makes 100 values at the marked sites, and needs the number marked.
// No other site may be suggested.
package main

import "fmt"

const n = 100

var total int

func main() {
	for _, f := range []func(){
		locals, parameters, results, fields, pointers, elements, arrays, maps, channels, selects, interfaces,
		closures, generics, goroutines, iterators, variadics, wholes, globals, hiddenWaste, freshMemory,
		pipelines, methodValues, freshLibraryObjects,
		effects, libraries, receivers, deferred, boundMethods,
	} {
		f()
		fmt.Println(total)
	}
}
