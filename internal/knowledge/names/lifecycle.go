package names

import (
	"slices"
	"strings"
)

// These guess how often a function runs. They are asked only about one whose callers are out of sight.

// lifecycleVerbs begin the names of functions that start or end the life of a long-lived object.
// In seven real programs, set-up took 36 of 1,015 debug lines, and none that their maintainers went on to guard.
var lifecycleVerbs = []string{
	"init", "initialize", "setup", "configure", "provision", "register", "start", "listen", "connect", "load", "reload", "migrate",
	"enable", "login",
	"stop", "close", "shutdown", "cleanup", "unregister", "disconnect", "destroy", "disable", "logout",
}

// IsLifecycle reports whether a function's name says that it sets something up or tears it down.
func IsLifecycle(name string) bool {
	return startsWithWord(strings.TrimPrefix(name, "On"), lifecycleVerbs...)
}

// SupportsTests reports whether the path of a package says that only tests import it.
func SupportsTests(path string) bool {
	return slices.ContainsFunc(strings.Split(path, "/"), func(element string) bool {
		return strings.HasPrefix(element, "testutil") || strings.HasPrefix(element, "testhelper") || element == "e2e" || element == "mocks"
	})
}

// IsConstructor reports whether a function's name says that it makes an object.
// A method of such a name, as NewStream, mostly makes one for each use of its receiver.
func IsConstructor(name string) bool { return startsWithWord(name, "new") }

// WordsError reports whether a method without parameters gives the text of an error.
func WordsError(name string) bool { return name == "Error" }

// IsOptionType reports whether a type, such as DialOption, configures something.
func IsOptionType(name string) bool { return endsWithWord(name, "option", "opt") }

// IsCommandType reports whether a library for command lines passes this type to the function that runs a command.
func IsCommandType(pkg, name string) bool {
	return (pkg == "cobra" || pkg == "cli") && (name == "Command" || name == "Context")
}

// IsListenerType reports whether a type is that from which a server accepts its connections.
func IsListenerType(pkg, name string) bool { return pkg == "net" && endsWithWord(name, "listener") }

// IsResponseWriter reports whether a type is that by which an HTTP or DNS handler answers.
func IsResponseWriter(_, name string) bool { return name == "ResponseWriter" }

// IsRequestType reports whether a type, such as pb.GetRequest, stands for one request or its answer.
func IsRequestType(_, name string) bool {
	return endsWithWord(name, "request", "req", "response", "resp")
}

// IsMessageType reports whether a type stands for one message.
func IsMessageType(_, name string) bool {
	return endsWithWord(name, "message", "msg", "packet", "frame", "event", "envelope", "tx")
}

func endsWithWord(name string, words ...string) bool {
	own := Words(name)
	return len(own) > 0 && slices.Contains(words, own[len(own)-1])
}
