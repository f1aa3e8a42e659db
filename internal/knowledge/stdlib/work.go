package stdlib

// A Weight is what a kind of [Work] weighs, to the checks and to the profiler.
type Weight struct {
	// The checks cannot see the data, so they estimate an ordinary call.
	Nanos int    // very roughly
	Why   string // completes "it ...", if the work is costly

	// The profiler counts steps: 1 for a call, and 4 for an allocation.
	Steps       int
	SizePerStep int // it adds a step for each so many bytes or elements, unless this is 0
}

var weights = [...]Weight{
	Trivial:  {2, "", 1, 0},
	Light:    {30, "", 4, 0},
	Copies:   {140, "builds a copy of its data", 8, 8},
	Prints:   {250, "formats text", 24, 4},
	Sorts:    {600, "works through all of its data", 32, 1},
	Reflects: {2000, "reflects or compiles", 200, 1},
	IO:       {4000, "does I/O", 400, 32},
}

// Weight returns what one call that does such work weighs.
func (w Work) Weight() Weight { return weights[w] }
