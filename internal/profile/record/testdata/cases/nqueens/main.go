// N-queens by generate and filter: every placement is built and tested, and only the
// first solution is printed. The recursive calls of filter and foldr are the ones to delay.
package main

import "fmt"

const size = 5

// A queen stands in a column, on the row after that of the queen before it.
type queen struct {
	col  int
	prev *queen
}

// boards is a list of placements.
type boards struct {
	last *queen
	next *boards
}

func foldr(f func(*queen, *boards) *boards, base, list *boards) *boards {
	if list == nil {
		return base
	}
	return f(
		list.last,
		foldr(f, base, list.next), // suggest
	)
}

func filter(keep func(*queen) bool, list *boards) *boards {
	for list != nil && !keep(list.last) {
		list = list.next
	}
	if list == nil {
		return nil
	}
	return &boards{
		last: list.last,
		next: filter(keep, list.next), // suggest 0/10
	}
}

// extend puts every way to add one queen to a placement in front of rest.
func extend(last *queen, rest *boards) *boards {
	out := &boards{&queen{size - 1, last}, rest}
	for col := size - 2; col >= 0; col-- {
		out = &boards{&queen{col, last}, out}
	}
	return out
}

func attacks(q, other *queen, rows int) bool {
	return q.col == other.col || q.col-other.col == rows || other.col-q.col == rows
}

func safe(last *queen) bool {
	for q := last; q != nil; q = q.prev {
		rows := 1
		for other := q.prev; other != nil; other = other.prev {
			hit := attacks(q, other, rows)
			if hit {
				return false
			}
			rows++
		}
	}
	return true
}

func main() {
	all := &boards{}
	for range size {
		all = foldr(extend, nil, all)
	}
	solutions := filter(safe, all)
	for q := solutions.last; q != nil; q = q.prev {
		fmt.Println(q.col)
	}
}
