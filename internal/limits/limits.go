// Package limits holds every bound and threshold that decides what lazyvet
// finds, fixes or profiles, each with its reason. They are in the order of the pipeline.
//
// The weights of work are in packages stdlib and cost.
package limits

import "time"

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

// UnseenFileBytes is how much the analysis reads of the files that a package's build leaves out.
// Tables for other systems can be huge; past the bound, the files are taken to mention every name.
const UnseenFileBytes = 1 << 20

// SolverRounds bounds the evaluations of one summary. Monotone equations settle
// long before it; the bound keeps the others from oscillating for ever.
const SolverRounds = 40

// Cost.
const (
	// ConstantTurns caps a constant loop bound: far fewer turns are costly already.
	ConstantTurns = 1000
	// InstructionsAroundWork bounds the block in which the parts of an expression are added up, since each call scans it. Larger ones are tables.
	InstructionsAroundWork = 1000
	// CostWhyLength is the length from which the cause of a cost names no more callers, to keep a message short.
	CostWhyLength = 60
)

// Effects.
const (
	// InputsWithRegions counts a closure's variables and the first parameters. Each takes two of a region set's
	// 64 bits, and the rest are left for allocations. Later parameters may point anywhere.
	InputsWithRegions = 10
	// AccessesInList bounds the reads, or the writes, in a fact. More become one access to any place.
	AccessesInList = 24
	// CallsToSeenEffect is how many calls deep an effect that depends on some test, amid unknown code, still counts as seen.
	// Of 236 debug arguments that Goeland's maintainers made lazy, 146 have one further down, as do all JSON dumps of grpc.
	CallsToSeenEffect = 3
	// CalleesInChain is how many callees are named on the way to an effect. It bounds the size of a fact.
	CalleesInChain = 8
	// PlacesInValue keeps one large struct from filling such a list. More become any place.
	PlacesInValue = 16
)

// Conditions, and what small functions return.
const (
	// ExprNodes is the size of the largest expression that is worth writing as a guard.
	ExprNodes = 32
	// ExprDepth ends the reading of an expression from SSA, whose shared operands could make it exponential.
	ExprDepth = 8
	// ConditionsInNeed keeps facts small, and guards short enough to read.
	ConditionsInNeed = 4
	// TestsInDisjunction bounds the a || b that is put together again from branches, for the same reason.
	TestsInDisjunction = 4
	// SmallFuncBlocks and SmallFuncResults admit accessors and lookups, whose results a guard may stand for.
	SmallFuncBlocks, SmallFuncResults = 8, 2
	// ResultSteps bounds the blocks visited for such results, since the paths double at each test.
	ResultSteps = 32
	// DerivedLoggerDepth is how many callees a method like With is followed through: a clone and a constructor or two.
	DerivedLoggerDepth = 3
)

// Need.
const (
	// LevelClueDepth is how far into the operands of a test a name still speaks of that test.
	LevelClueDepth = 5
	// LevelVariableDepth is the same for a package or captured variable, which further in is mostly a mere argument.
	LevelVariableDepth = 2
	// LevelWrapperBlocks is how much of a function that wraps a level test is read. Such wrappers are short.
	LevelWrapperBlocks = 5
	// LoggerChainCalls bounds the search for the level along log.V(4).With(...). It is above any written chain.
	LoggerChainCalls = 32
	// AssumedFlags bounds the flags that a path must test alike each time. Each doubles the search.
	AssumedFlags = 4
	// FirstOfBlocks is the size of cmp.Or: one loop, one test and two returns.
	FirstOfBlocks = 5
	// TwinBlocks bounds the functions that are hashed to find a lazy twin. Nobody keeps two copies of a long one.
	TwinBlocks = 16
)

// Fate.
const (
	// FateCarriers bounds the time for following one value. One that spreads further counts as strict.
	FateCarriers = 2000
	// FatePathSteps ends the paths into a recursive type. A value that lies deeper counts as strict.
	FatePathSteps = 6
	// LazyPartDepth reaches a field behind a pointer parameter. Each level more multiplies the parts in a fact.
	LazyPartDepth = 2
	// LazyCallerDepth is how many calls below the body of a thunk code is still seen to run on demand.
	LazyCallerDepth = 2
	// PrintedFieldDepth ends the search for a field in a printed value, whose type may be recursive.
	PrintedFieldDepth = 4
	// StepsInFlow keeps the way that a finding tells short. Its start and its end are kept.
	StepsInFlow = 6
)

// Usage.
const (
	// ComparedForcings bounds the forces of one value, since all pairs are compared. More count as many.
	ComparedForcings = 32
	// PossibleForces and PossibleForceParts keep a list of thunks, and the path to each, finite under recursion.
	PossibleForces, PossibleForceParts = 24, 4
	// PossibleForcesInFact keeps facts small.
	PossibleForcesInFact = 6
	// PossibleForceCallees bounds the targets of a call. The more there are, the likelier some never get there.
	PossibleForceCallees = 4
	// SettersOfKept bounds the calls through which a callback is followed into a field, which may be recursive.
	SettersOfKept = 2
	// CalleesOfCopy bounds the calls through which the address of a copy is followed, which may be recursive.
	CalleesOfCopy = 3
	// ConstantText bounds the bytes of a pattern that is joined from variables, since each s += s doubles it.
	ConstantText = 1 << 16
)

// Sharing.
const (
	// StageDepth leaves out work that lies so deep that nobody would curry all the functions above it.
	StageDepth = 2
	// StagesInFunc keeps facts small.
	StagesInFunc = 4
	// StagedParams leaves one of a parameter set's 32 bits free, to tell "all of them" from "something else too".
	StagedParams = 31
)

// Worth of a finding.
const (
	// LargeWork is the cost from which work is reported though it runs seldom: that of encoding by reflection.
	LargeWork = 2000
	// MeasuredShare is the part of a profile from which work matters, whatever its estimate. Less is lost in a benchmark's noise.
	MeasuredShare = 0.005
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
	// PlacesInFlow is how many forces or holders a finding shows. More would hide the finding.
	PlacesInFlow = 4
)

// The size of a fix.
const (
	// UsesInSuggestedFix is how many expressions a fix may change if it is offered with its finding.
	// Each finding gets a fix of its own, so many callers of one function would cost their square.
	UsesInSuggestedFix = 200

	// CopiesOfMovedStatement is how many branches may each get a copy of a statement that moves.
	// With more, the repetition is worse than the waste.
	CopiesOfMovedStatement = 3

	// EffectsAheadOfGuard is how many arguments with effects a guard may take out of a call.
	// Each needs a variable, and with more the call is hard to read.
	EffectsAheadOfGuard = 2

	// ThunksRemovedInTurn is how many thunks of one variable or field may be removed one after
	// another, so that the last fix can change its type. Each takes a round of analysis.
	ThunksRemovedInTurn = 3
)

// The message of a finding or a fix, which should fit on a line.
const (
	// QuotedExpressionLength is how many characters of an expression it shows.
	QuotedExpressionLength = 40

	// RetypedNamesListed is how many of the variables and fields that change their type it names.
	RetypedNamesListed = 3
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
	// CallsBelowRecover is how far below a recover a panic is taken to be the one that it is there for: in
	// a function, its closure, and a helper or two. Further down only -unsafe-fixes may lose the panic.
	CallsBelowRecover = 3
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

// The driver.
const (
	// SourcePerCore bounds the memory, which is some hundred times the source in
	// hand. A package that is larger than all cores' shares is analyzed alone.
	SourcePerCore = 1 << 20
	// CacheSize is the size past which the oldest entries of the cache go. It holds many large repositories.
	CacheSize = 1 << 30
	// NameInHiddenCopy is how many bytes of a file's name its hidden copy repeats. The whole must fit in 255.
	NameInHiddenCopy = 200
	// LinksFollowed ends a cycle of symbolic links. No system follows more in a row.
	LinksFollowed = 64
)

// What the profiler instruments. The code that runs in the profiled program has its own bounds, in profile/hook.
const (
	// NodesInProfiledFunc is the size of the largest function. Larger ones compile too slowly.
	NodesInProfiledFunc = 30_000
	// NodesInProfiledInitializer is the size of the largest initializer. Tables are better left to the linker.
	NodesInProfiledInitializer = 3000
	// NodesInDetailedLiteral keeps tables small: in a larger literal, inner ones without labels are not recorded.
	NodesInDetailedLiteral = 400
	// LastLabelledElement is the last index of a literal to keep its label, which follows a zero for each gap.
	LastLabelledElement = 4096
	// ElementsInTwinArray is the longest array, if assigned to, with a twin. Each store copies all a twin's labels.
	ElementsInTwinArray = 8
	// CompileFailuresOfPackage is how often a package may fail before all of it is left alone. Each costs a build.
	CompileFailuresOfPackage = 4
)

// What one process records.
const (
	// RecordedValuesOfRun is the default cap. At 20 bytes or more each, that is some 600 MB of log.
	RecordedValuesOfRun = 30_000_000
	// RecordedValuesOfTest is lower, since each package's log waits on disk for the others.
	RecordedValuesOfTest = 10_000_000
	// RecordedValuesAtMost bounds -max-values, so that values and their uses can be counted in 32 bits.
	RecordedValuesAtMost = 1_000_000_000
	// RecordedUsesPerValue sets the room for uses. Past it, a used value stays used in all rounds.
	RecordedUsesPerValue = 4
	// GraceAfterInterrupt is how long a workload has to clean up before it is killed.
	GraceAfterInterrupt = 5 * time.Second
)

// What the profiler suggests. Work is in steps, and a share of N is one part in N of all work.
const (
	// StepsOfThunk is the work of making and forcing a thunk: two allocations and two calls.
	StepsOfThunk = 10
	// Waste below either of these is noise.
	LeastWastedSteps, LeastWastedShare = 100, 1000
	// A delay that does not quite pay may bound the cost of other workloads, as in an amortized queue.
	// It is suggested if it reaches both of these.
	MarginalStepsPerThunk, MarginalWastedShare = 2, 40
	// FewestThunksToJudge is the number below which the cost of a site's thunks cannot matter.
	FewestThunksToJudge = 10
	// Scoring every site in every round takes quadratic time. So once ValuesScoredExactly are scored,
	// a site is scored again only if it leads, or its unused values have grown by one part in GrowthToRescore.
	ValuesScoredExactly, GrowthToRescore = 1 << 22, 8
	// ChainsOfSites bounds the size of a profile. Past it, work is charged to the chain above.
	ChainsOfSites = 5000
)

// What profile -fix keeps.
const (
	// ChangesTried bounds the runs of the workload, as each change takes some.
	ChangesTried = 20
	// RunsToTrustTime is how often a version runs when a decision rests on its time, which is noisy.
	RunsToTrustTime = 3
	// TurnsOfBenchmark is fixed, since a faster benchmark would only do more in a given time.
	TurnsOfBenchmark = 10
	// Taking out a thunk can make a workload endless. It is stopped at so many times its first time, plus the slack.
	OverdueFactor, OverdueSlack = 10, 10 * time.Second
	// BytesChargedPerAllocation is what an allocation costs besides its size.
	BytesChargedPerAllocation = 64
	// Memory is nearly the same on every run, so a small gain counts. It must exceed what one more thread allocates.
	LeastMemoryGainShare, LeastMemoryGainBytes = 0.01, 3 << 10
	// MemoryGainOverNoise is how many times a gain must exceed the difference between two runs of the original.
	MemoryGainOverNoise = 2
	// CPU time is noisy, so only a large gain counts.
	LeastCPUGainShare, LeastCPUGainTime = 0.25, 10 * time.Millisecond
)
