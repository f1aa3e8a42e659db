package hook

// What the program's own operations weigh, in steps. A call or a turn of a loop is 1.
const (
	AllocationWork = 4
	mapWork        = 2  // storing an element, which now and then allocates
	bytesPerWork   = 64 // clearing or copying memory
)

// How much is followed. Past each of these bounds a label is used, which can only lose a suggestion.
const (
	Slots          = 16      // arguments, and results, of a call: every Context has room for them
	maxParts       = 64      // fields or elements held by value: each copy handles them all
	maxBundleWords = 1 << 27 // half a gigabyte of bundles, which are never freed
	maxHeight      = 3       // structs and arrays that start at one address: each takes two planes
	maxQueue       = 1 << 20 // labels left behind when an unseen receiver drains a channel
)

// Walking may take freeSteps, and stepsPerWork for each step of the program's
// own work. Without a bound, handing a large graph to a library again and again
// would take quadratic time.
const (
	freeSteps    = 1 << 25
	stepsPerWork = 8
	tableSteps   = 24   // for a visit to a hash table
	cellsPerStep = 8    // of shadow memory, which are read in a row
	smallWalk    = 32   // visits that are not worth a table of what has been seen
	largeWalk    = 4096 // visits after which a walk pins what it finds, so as not to fill the log
)

const (
	// LoggedContexts is the number of contexts that lie in the log, where their work can be added up.
	LoggedContexts = 4096
	// maxStack is twice the runtime's own limit, as instrumented frames are larger.
	maxStack = 2e9
)
