// Package limits holds every bound and threshold that decides what lazyvet
// finds or fixes, each with its reason.
package limits

// CalleesInChain is how many callees are named on the way to an effect. It bounds the size of a fact.
const CalleesInChain = 8

// Worth of a finding.
const (
	// NoticeableShare is the part of its function's work below which light work is not reported.
	NoticeableShare = 0.02
	// ChanceOfOneTest and ChanceOfTwoTests are just under the chances that a path
	// is taken if one even test decides, and if two must agree.
	ChanceOfOneTest  = 0.45
	ChanceOfTwoTests = 0.2
	// ShareForTwoTests is the part of its work that must still be heavy where two tests must agree.
	ShareForTwoTests = 0.5
	// PlacesForWork is how often a reviewer would let moved work be written.
	PlacesForWork = 3
	// StagedShare is the part of a function's work that a stage must be, to pay for a second function.
	StagedShare = 0.3
	// CallsOfRetry is how many calls of a closure, on separate branches, look like a try and its retry.
	CallsOfRetry = 2
)

// Searches of the checks. Each keeps the cost of a check linear; past it, the search finds nothing.
const (
	// CallersToGuard is how many callers up a test of the log level is looked for.
	CallersToGuard = 3
	// CallersToChain is how many helpers may lie between a link of a chain of thunks and its accumulator.
	CallersToChain = 3
	// CallersToHazard and CalleesToHazard are how far up and down a change to what a thunk reads is looked for.
	CallersToHazard = 2
	CalleesToHazard = 3
	// CallersToWrite is how many callers up a write to the inputs of shared work is looked for.
	CallersToWrite = 2
	// StepsToResourceUse is how far a context or a resource is followed to code that minds if it is closed.
	StepsToResourceUse = 6
	// VisitsPerThunk bounds the blocks that are walked from the making of one thunk.
	VisitsPerThunk = 5000
	// StepsInFlow is how many forces or holders a finding shows. More would hide the finding.
	StepsInFlow = 4
)

// Fixes.
const (
	// GuardDepth bounds the nesting of a guard's expression, which helpers that call each other could make endless.
	GuardDepth = 12
	// GuardNeighbours bounds the statements, on each side of a call, that may share its guard. Each is planned anew.
	GuardNeighbours = 16
	// JoinedDelays bounds the expressions of one fix under go vet, which is computed anew for each.
	JoinedDelays = 16
	// SpareRounds is how many rounds may change one spot, beyond two for each finding that it had at first.
	// Fixes that conflict take a round each, and a fix may uncover another.
	SpareRounds = 12
	// RecoveredImplementations is how many methods an interface call may stand for and still carry a recover.
	// Past that it is a plug-in point, by which one recover in a server would reach all its code.
	RecoveredImplementations = 4
	// Builds bounds the further builds that an edit is checked in. A file that none
	// of them has is not checked, and the rewriter then leaves alone what it may rely on.
	Builds = 12
	// TagsPerFile bounds the tags of one file that are tried in all combinations.
	TagsPerFile = 6
	// JoinedFiles bounds the program that is analyzed in one piece. In a larger
	// one, each package's own summaries must show that a fix is safe.
	JoinedFiles = 300
)

// Sizes of code. Past one of these, the code counts as unknown.
const (
	// FunctionBlocks and FunctionInstructions bound a function, since some questions about it are quadratic.
	FunctionBlocks       = 2000
	FunctionInstructions = 20000
	// PackageSource bounds the bytes of a package that has facts. Larger ones are
	// generated API clients or translated C, whose analysis takes gigabytes.
	PackageSource = 2 << 20
	// SourcesOfValue bounds the functions or types that are told apart in one
	// place, which keeps the call graph linear.
	SourcesOfValue = 32
	// CopiesOfValue and SelectionsInName end the following of variables that are assigned each other.
	CopiesOfValue    = 16
	SelectionsInName = 24
)

// The driver.
const (
	// SourcePerCore bounds the memory, which is some hundred times the source in
	// hand. A package that is larger than all cores' shares is analyzed alone.
	SourcePerCore = 1 << 20
	// CacheSize is the size past which the oldest entries of the cache go. It holds many large repositories.
	CacheSize = 1 << 30
)
