package main

import "fmt"

func fib(n int) int {
	if n < 2 {
		return n
	}
	a := fib(n - 1)
	b := fib(n - 2)
	return a + b
}

func main() { fmt.Println(fib(34)) }
