// Okasaki's real-time queue without its laziness: a rotation reverses the rear step
// by step as it copies the front, and a schedule walks the result.
package main

import "fmt"

// A list is nil when it is empty.
type list struct {
	head int
	tail *list
}

// rotate returns front, then rear reversed, then done. Rear is one longer than front.
func rotate(front, rear, done *list) *list {
	if front == nil {
		return &list{rear.head, done}
	}
	return &list{front.head, rotate(front.tail, rear.tail, &list{rear.head, done})}
}

type queue struct {
	front, rear *list
	schedule    *list // the end of front, as long as front is longer than rear
}

func step(q queue) queue {
	if q.schedule != nil {
		return queue{q.front, q.rear, q.schedule.tail}
	}
	front := rotate(q.front, q.rear, nil)
	return queue{front, nil, front}
}

func (q queue) push(x int) queue { return step(queue{q.front, &list{x, q.rear}, q.schedule}) }

func (q queue) head() int { return q.front.head }

func (q queue) pop() queue { return step(queue{q.front.tail, q.rear, q.schedule}) }

// main builds a queue that the next push will rotate. It then uses that one version
// again and again: each time it pushes, and reads only the first few elements.
func main() {
	const size, branches, read = 4094, 300, 50
	var q queue
	for i := range size {
		q = q.push(i)
	}
	sum := 0
	for i := range branches {
		branch := q.push(i)
		for range read {
			sum += branch.head()
			branch = branch.pop()
		}
	}
	fmt.Println(sum)
}
