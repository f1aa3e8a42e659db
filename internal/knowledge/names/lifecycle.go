package names

// lifecycleVerbs begin the names of functions that start or end the life of a long-lived object.
var lifecycleVerbs = []string{
	"stop", "close", "shutdown", "cleanup", "provision", "init", "initialize", "setup", "configure", "register",
}

// IsLifecycle reports whether a function's name says that it sets something up or tears it down.
func IsLifecycle(name string) bool { return startsWithWord(name, lifecycleVerbs...) }

// WordsError reports whether a method without parameters gives the text of an error.
func WordsError(name string) bool { return name == "Error" }
