// N queens by generate and filter, over strict lists: every placement is built and
// tested, and only the first solution is printed.
package main

import "fmt"

const size = 7

// A queen stands in a column, one row below the queen above it.
type queen struct {
	col   int
	above *queen
}

// A list of placements, each known by its lowest queen, is nil when it is empty.
type list struct {
	head *queen
	tail *list
}

func foldr(f func(*queen, *list) *list, base, l *list) *list {
	if l == nil {
		return base
	}
	return f(l.head, foldr(f, base, l.tail))
}

func filter(keep func(*queen) bool, l *list) *list {
	for ; l != nil; l = l.tail {
		if keep(l.head) {
			return &list{l.head, filter(keep, l.tail)}
		}
	}
	return nil
}

// extend puts every way to add a row to a placement in front of others.
func extend(placement *queen, others *list) *list {
	out := &list{&queen{size, placement}, others}
	for col := size - 1; col >= 1; col-- {
		out = &list{&queen{col, placement}, out}
	}
	return out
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

func main() {
	placements := &list{}
	for range size {
		placements = foldr(extend, nil, placements)
	}
	var columns []int
	for q := filter(peaceful, placements).head; q != nil; q = q.above {
		columns = append(columns, q.col)
	}
	fmt.Println(columns)
}
