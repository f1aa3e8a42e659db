package limits

import "time"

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
