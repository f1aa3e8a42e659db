package hook

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"sync/atomic"
	"unsafe"
)

const (
	// LogVariable is the environment variable that names a file with a [Header].
	// Each process starts a log with it, in the same directory. Without it nothing is recorded.
	LogVariable = "LAZYVET_PROFILE_LOG"
	// LogPattern matches the names of those logs.
	LogPattern = "*.log"
)

// A Header starts the log. The profiler sets the limits, and the workload the rest.
type Header struct {
	MaxValues, MaxUses, ThunkSites uint64

	// These count the records handed out, and may pass the limits.
	Values, Uses, Contexts uint64

	UsedBelow uint64 // all values with a lower label must be taken to be used
	Events    uint32
	_         [4]byte
}

// Events that the report must mention.
const (
	ValuesFull  = 1 << iota // later evaluations were not recorded
	RoomFull                // some labels were used for lack of room to follow them
	ExitedEarly             // os.Exit was called
)

// A Value records one evaluation of a site. Its index in the log is its label,
// which is greater than its parent's. A record with no Site is a gap.
type Value struct {
	Site   uint32  // the site's number, from 1, and the flags below
	Parent Label   // the value whose evaluation was under way
	Inner  Label   // the value that this one handed on as its result
	Work   float32 // including that of its descendants
	User   Label   // the last to use it, or Pinned
}

// Flags in Value.Site.
const (
	Finished  = 1 << 31
	HadEffect = 1 << 30
	// OneResult marks a record that is no evaluation, but one of its parent's several results.
	OneResult = 1 << 29
	SiteMask  = OneResult - 1
)

// Pinned is the User of a value that is needed for as long as it is evaluated at all.
const Pinned = ^Label(0)

// A Use records that User's evaluation needed Value. A record with no Value is a gap.
type Use struct{ Value, User Label }

// ThunkCounts are the totals of a site that makes thunks.
type ThunkCounts struct{ Made, Forced, Work, Recursive uint64 }

// Goroutines take room in chunks, so that they seldom meet.
const (
	ValueChunk  = 64
	useChunk    = 128
	bundleChunk = 1024
)

// Offsets says where the arrays of a log start, and where it ends.
type Offsets struct{ Thunks, Contexts, Values, Uses, End uint64 }

// Offsets returns the layout of the log that h starts.
func (h *Header) Offsets() Offsets {
	var o Offsets
	o.Thunks = uint64(unsafe.Sizeof(*h))
	o.Contexts = o.Thunks + h.ThunkSites*uint64(unsafe.Sizeof(ThunkCounts{}))
	o.Values = o.Contexts + LoggedContexts*uint64(unsafe.Sizeof(Context{}))
	o.Uses = o.Values + h.MaxValues*uint64(unsafe.Sizeof(Value{}))
	o.End = o.Uses + h.MaxUses*uint64(unsafe.Sizeof(Use{}))
	return o
}

var (
	header   *Header
	thunks   []ThunkCounts
	contexts []Context
	values   []Value
	uses     []Use
	owners   []*Context // of each chunk of values that this process took
)

// start maps the log and the hook's own memory.
func start() {
	base := mapLog(os.Getenv(LogVariable))
	if base == nil {
		base = reserve(new(Header).Offsets().End)
	}
	header = (*Header)(base)
	o := header.Offsets()
	thunks = array[ThunkCounts](base, o.Thunks, header.ThunkSites)
	contexts = array[Context](base, o.Contexts, LoggedContexts)
	values = array[Value](base, o.Values, header.MaxValues)
	uses = array[Use](base, o.Uses, header.MaxUses)
	owners = reserveArray[*Context](header.MaxValues/ValueChunk + 1)
	bundles = reserveArray[Label](maxBundleWords)
	regions = (*regionTable)(reserve(uint64(unsafe.Sizeof(*regions))))
	if limit := debug.SetMaxStack(maxStack); limit > maxStack {
		debug.SetMaxStack(limit)
	}
}

// mapLog makes this process's log, which takes space on disk only as it fills.
// It returns nil if there is no header, as in a process that outlives the workload.
func mapLog(headerFile string) unsafe.Pointer {
	var h Header
	text, err := os.ReadFile(headerFile)
	if err != nil {
		return nil
	}
	copy(array[byte](unsafe.Pointer(&h), 0, uint64(unsafe.Sizeof(h))), text)
	f, err := os.CreateTemp(filepath.Dir(headerFile), LogPattern)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }()
	if err := f.Truncate(int64(h.Offsets().End)); err != nil {
		fatal(err)
	}
	base, err := mapFile(f, h.Offsets().End)
	if err != nil {
		fatal(err)
	}
	*(*Header)(base) = h
	return base
}

func reserve(size uint64) unsafe.Pointer {
	base, err := mapMemory(size)
	if err != nil {
		fatal(err)
	}
	return base
}

func reserveArray[T any](n uint64) []T {
	var zero T
	return array[T](reserve(n*uint64(unsafe.Sizeof(zero))), 0, n)
}

func array[T any](base unsafe.Pointer, offset, n uint64) []T {
	return unsafe.Slice((*T)(unsafe.Add(base, offset)), n)
}

// fatal does not panic, since the program could recover.
func fatal(err error) {
	println("lazyvet profile: cannot make room for the recording:", err.Error())
	os.Exit(1)
}

func note(event uint32) {
	if atomic.LoadUint32(&header.Events)&event == 0 {
		atomic.OrUint32(&header.Events, event)
	}
}

// take hands out n of the records that counter counts, unless that would pass limit.
func take(counter *uint64, n, limit uint64) (first uint64, ok bool) {
	if atomic.LoadUint64(counter) >= limit {
		return 0, false
	}
	end := atomic.AddUint64(counter, n)
	return end - n, end <= limit
}

// Exit is called before os.Exit.
func (*Context) Exit() { note(ExitedEarly) }
