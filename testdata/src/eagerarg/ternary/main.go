// A function that chooses between two values is given both.
package main

import (
	"fmt"

	"example/eagerarg/work"
)

func If[T any](cond bool, yes, no T) T {
	if cond {
		return yes
	}
	return no
}

func pick(first bool, a, b string) string {
	result := b
	if first {
		result = a
	}
	return result
}

func logIf(cond bool, msg string) {
	if cond {
		fmt.Println(msg)
	}
}

func one(xs []int, long bool) string {
	label := If(long, work.Dump(xs), "short") // want "eagerarg"
	return label
}

func both(xs []int) string {
	text := pick(len(xs) > 2,
		work.Dump(xs[:1]), // want "eagerarg"
		work.Dump(xs),     // want "eagerarg"
	)
	return text
}

func returned(xs []int, short bool) string {
	return If(short, "short", work.Dump(xs)) // want "eagerarg"
}

func boxed(xs []int, long bool) any {
	return If[int64](long, int64(len(work.Dump(xs))), 1) // want "eagerarg"
}

func printed(xs []int, long bool) {
	fmt.Println("data:", If(long, work.Dump(xs), "...")) // want "eagerarg"
	logIf(long && len(xs) > 1, work.Dump(xs))            // want "eagerarg"
}

func local(xs []int, long bool) string {
	all := work.Dump(xs) // want "eagerarg"
	label := If(long, all, "short")
	return label
}

func main() {
	for i := range 2 {
		xs := work.Data(i)[i:]
		fmt.Printf("%s %s %s %T %s\n", one(xs, i == 1), both(xs), returned(xs, i == 1), boxed(xs, i == 1), local(xs, i == 1))
		printed(xs, i == 1)
	}
}
