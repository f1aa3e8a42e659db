// N queens by generate and filter, over lists with lazy tails. Only the first
// solution is printed, so most placements need never be made.
package main

import (
	"fmt"

	"github.com/lazyvet/lazyvet/lazy"
)

// A list is nil when it is empty.
type list[T any] struct {
	head T
	tail lazy.Thunk[*list[T]]
}

func span(lo, hi int) *list[int] {
	if lo > hi {
		return nil
	}
	return &list[int]{lo, lazy.Delay(func() *list[int] { return span(lo+1, hi) })}
}

func mapList[A, B any](f func(A) B, l *list[A]) *list[B] {
	if l == nil {
		return nil
	}
	return &list[B]{f(l.head), lazy.Delay(func() *list[B] { return mapList(f, l.tail.Force()) })}
}

func concat[T any](front *list[T], back lazy.Thunk[*list[T]]) *list[T] {
	if front == nil {
		return back.Force()
	}
	return &list[T]{front.head, lazy.Delay(func() *list[T] { return concat(front.tail.Force(), back) })}
}

func foldr[A, B any](f func(A, lazy.Thunk[B]) B, base B, l *list[A]) B {
	if l == nil {
		return base
	}
	return f(l.head, lazy.Delay(func() B { return foldr(f, base, l.tail.Force()) }))
}

// A queen stands in a column, one row below the queen above it.
type queen struct {
	col   int
	above *queen
}

func peaceful(q *queen) bool {
	for ; q != nil; q = q.above {
		for p, rows := q.above, 1; p != nil; p, rows = p.above, rows+1 {
			if p.col == q.col || p.col == q.col-rows || p.col == q.col+rows {
				return false
			}
		}
	}
	return true
}

// addRow extends every placement with a queen in every column.
func addRow(cols *list[int], placements *list[*queen]) *list[*queen] {
	extend := func(above *queen, others lazy.Thunk[*list[*queen]]) *list[*queen] {
		return concat(mapList(func(col int) *queen { return &queen{col, above} }, cols), others)
	}
	return foldr(extend, nil, placements)
}

// solve returns the columns of the first solution, from the last row up.
func solve(size int) []int {
	cols, placements := span(1, size), &list[*queen]{}
	for range size {
		placements = addRow(cols, placements)
	}
	for !peaceful(placements.head) {
		placements = placements.tail.Force()
	}
	var columns []int
	for q := placements.head; q != nil; q = q.above {
		columns = append(columns, q.col)
	}
	return columns
}

func main() {
	fmt.Println(solve(7))
}
