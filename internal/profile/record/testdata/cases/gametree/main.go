// The whole tree of a take-away game is built, and two players who look two moves
// ahead play it once. The moves of a position should be worked out on demand.
package main

import "fmt"

type position struct {
	stones int // left on the table
	lead   int // of the player to move
}

type tree struct {
	pos   position
	moves []*tree
}

func grow(pos position) *tree {
	return &tree{
		pos:   pos,
		moves: successors(pos), // suggest 28/23249
	}
}

// successors lists the results of taking one, two or three stones.
func successors(pos position) []*tree {
	var moves []*tree
	for take := 1; take <= min(3, pos.stones); take++ {
		gain := (pos.stones*7 + take*take) % 5
		next := position{pos.stones - take, -pos.lead - gain}
		moves = append(moves, grow(next)) // may suggest
	}
	return moves
}

// rate is the lead that the player to move can hold for depth moves.
func rate(t *tree, depth int) int {
	if depth == 0 || len(t.moves) == 0 {
		return t.pos.lead
	}
	best := -1000
	for _, move := range t.moves {
		best = max(best, -rate(move, depth-1))
	}
	return best
}

func choose(t *tree) *tree {
	best, bestRating := t.moves[0], -1000
	for _, move := range t.moves {
		if rating := -rate(move, 1); rating > bestRating {
			best, bestRating = move, rating
		}
	}
	return best
}

func main() {
	t := grow(position{stones: 16})
	for len(t.moves) > 0 {
		t = choose(t)
		fmt.Println(t.pos.stones, t.pos.lead)
	}
}
