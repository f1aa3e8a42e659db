package main

// A program is a folder of examples/strict, with where the thesis's profiler would have it delay.
type program struct{ folder, title, thesis string }

// The thesis names the sites for n-queens, two queues and the parser. For the
// others it only compares its suggestions with the expert's own.
var programs = []program{
	{"nqueens", "n-queens", "the recursion of `foldr` and `filter`; 15x"},
	{"bankersqueue", "banker's queue", "`reverse`, and the recursion of `concat`"},
	{"physicistsqueue", "physicist's queue", "as the banker's queue; mixed results"},
	{"realtimequeue", "real-time queue", "as Okasaki"},
	{"bootstrappedqueue", "bootstrapped queue", "as Okasaki"},
	{"implicitqueue", "implicit queue", "nothing"},
	{"bankersdeque", "banker's deque", "faster than Okasaki's"},
	{"realtimedeque", "real-time deque", "as Okasaki"},
	{"implicitdeque", "implicit deque", "as the implicit queue"},
	{"binomialheap", "binomial heap", "as Okasaki"},
	{"pairingheap", "pairing heap", "as Okasaki"},
	{"catenablelist", "catenable list", "as Okasaki"},
	{"fingertree", "finger tree", "as the implicit queue"},
	{"parser", "parser combinators", "the rest of the parse in `bind`"},
	{"gametree", "game tree", "fewer delays than the expert's version"},
}
