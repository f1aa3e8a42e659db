package limits

// SolverRounds bounds the evaluations of one summary. Monotone equations settle
// long before it; the bound keeps the others from oscillating for ever.
const SolverRounds = 40

// Cost.
const (
	// ConstantTurns caps a constant loop bound: far fewer turns are costly already.
	ConstantTurns = 1000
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
