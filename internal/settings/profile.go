package settings

// A Profile is a measurement of the program, which takes the place of estimates.
type Profile interface {
	// Share returns the part of the profile, from 0 to 1, that is spent at a site.
	Share(Site) float64
	// Key is equal for equal profiles.
	Key() string
}

// A Site is a range of lines in a declaration.
type Site struct {
	Package  string // its path
	File     string
	Decl     string // such as "F" or "T.Method"
	DeclLine int
	From, To int
	// Callee, if set, counts only what is spent in calls of functions with that name, or in [Allocator].
	Callee string
}

// Allocator is the callee that stands for what lines allocate themselves.
const Allocator = "runtime allocator"
