package limits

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

// The message of a fix, which should fit on a line.
const (
	// QuotedExpressionLength is how many characters of an expression it shows.
	QuotedExpressionLength = 40

	// RetypedNamesListed is how many of the variables and fields that change their type it names.
	RetypedNamesListed = 3
)

// UnseenFileBytes is how much the analysis reads of the files that a package's build leaves out.
// Tables for other systems can be huge; past the bound, the files are taken to mention every name.
const UnseenFileBytes = 1 << 20
