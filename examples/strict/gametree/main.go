// A game tree without laziness: all of tic-tac-toe is built, and two players who look
// four moves ahead play it once.
package main

import "fmt"

// A position has a bit for each square of the player to move, and of the other.
type position struct{ own, other uint }

type tree struct {
	position position
	moves    []*tree
}

func hasLine(squares uint) bool {
	for _, line := range [...]uint{0o007, 0o070, 0o700, 0o111, 0o222, 0o444, 0o421, 0o124} {
		if squares&line == line {
			return true
		}
	}
	return false
}

func grow(p position) *tree { return &tree{p, successors(p)} }

func successors(p position) []*tree {
	if hasLine(p.other) {
		return nil
	}
	var moves []*tree
	for square := uint(1); square < 1<<9; square <<= 1 {
		if (p.own|p.other)&square == 0 {
			moves = append(moves, grow(position{p.other, p.own | square}))
		}
	}
	return moves
}

// rate returns 1 if the player to move can win within depth moves, and -1 if the other can.
func rate(t *tree, depth int) int {
	if hasLine(t.position.other) {
		return -1
	}
	if depth == 0 || len(t.moves) == 0 {
		return 0
	}
	best := -1
	for _, move := range t.moves {
		best = max(best, -rate(move, depth-1))
	}
	return best
}

func choose(t *tree) *tree {
	best, bestRating := t.moves[0], -1
	for _, move := range t.moves {
		if rating := -rate(move, 3); rating > bestRating {
			best, bestRating = move, rating
		}
	}
	return best
}

func main() {
	t, turns := grow(position{}), 0
	for ; len(t.moves) > 0; turns++ {
		t = choose(t)
	}
	fmt.Println(turns, "turns, won:", hasLine(t.position.other))
}
