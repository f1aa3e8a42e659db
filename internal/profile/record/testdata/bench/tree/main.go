package main

import "fmt"

type expr interface{ eval() int }

type number int

type sum struct{ left, right expr }

func (n number) eval() int { return int(n) }
func (s *sum) eval() int   { return s.left.eval() + s.right.eval() }

func grow(depth int) expr {
	if depth == 0 {
		return number(1)
	}
	return &sum{grow(depth - 1), grow(depth - 1)}
}

func main() {
	total := 0
	for range 40 {
		tree := grow(16)
		total += tree.eval() + tree.eval()
	}
	fmt.Println(total)
}
