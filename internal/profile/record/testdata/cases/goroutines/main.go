// Four workers send reports down a channel. The collector reads the count in every
// report and the list in only three, so the lists are wasted on another goroutine.
package main

import (
	"fmt"
	"sync"
)

const jobs = 120

type node struct {
	val  int
	next *node
}

type report struct {
	id       int
	divisors int
	residues *node
}

func divisors(n int) int {
	count := 0
	for d := 1; d <= n; d++ {
		if n%d == 0 {
			count++
		}
	}
	return count
}

func cons(val int, next *node) *node { return &node{val, next} }

// residues lists the squares modulo n.
func residues(n int) *node {
	var list *node
	for i := range n {
		list = cons(i*i%n, list) // may suggest
	}
	return list
}

func work(ids <-chan int, reports chan<- report) {
	for id := range ids {
		reports <- report{
			id:       id,
			divisors: divisors(100 + id),
			residues: residues(100 + id), // suggest 3/120
		}
	}
}

func main() {
	ids := make(chan int, jobs)
	for id := range jobs {
		ids <- id
	}
	close(ids)

	reports := make(chan report, 8)
	var workers sync.WaitGroup
	for range 4 {
		workers.Add(1)
		go func() {
			defer workers.Done()
			work(ids, reports)
		}()
	}
	go func() {
		workers.Wait()
		close(reports)
	}()

	count, sum := 0, 0
	for r := range reports {
		count += r.divisors
		if r.id%40 == 0 {
			for n := r.residues; n != nil; n = n.next {
				sum += n.val
			}
		}
	}
	fmt.Println(count, sum)
}
