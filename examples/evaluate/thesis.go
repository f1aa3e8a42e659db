package main

// A program is a folder of examples/strict, with where the thesis's profiler would have it delay.
type program struct{ folder, title, thesis string }

// The thesis names the sites for n-queens, three queues and the parser. For the
// others it only compares its suggestions with the expert's own.
var programs = []program{
	{"nqueens", "n-queens", "the recursion of `foldr` and `filter`; 15x"},
	{"bankersqueue", "banker's queue", "`reverse`, and the recursion of `concat`; faster than Okasaki's"},
	{"physicistsqueue", "physicist's queue", "as for the banker's queue; mixed results"},
	{"realtimequeue", "real-time queue", "Okasaki's delays"},
	{"bootstrappedqueue", "bootstrapped queue", "Okasaki's delays"},
	{"implicitqueue", "implicit queue", "nothing; faster than Okasaki's"},
	{"bankersdeque", "banker's deque", "delays that it does not name; faster than Okasaki's"},
	{"realtimedeque", "real-time deque", "Okasaki's delays"},
	{"implicitdeque", "implicit deque", "as for the implicit queue"},
	{"binomialheap", "binomial heap", "Okasaki's delays"},
	{"pairingheap", "pairing heap", "Okasaki's delays"},
	{"catenablelist", "catenable list", "Okasaki's delays"},
	{"fingertree", "finger tree", "as for the implicit queue"},
	{"parser", "parser combinators", "Parsec's one delay, in `bind`"},
	{"gametree", "game tree", "fewer delays than the expert's version"},
}
