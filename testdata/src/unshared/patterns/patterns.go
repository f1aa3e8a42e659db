package patterns

import "regexp"

const emailPattern = `^\w+@` + `\w+$`

// Numbers returns a test for numbers.
func Numbers() func(string) bool {
	return func(line string) bool {
		// Digits only.
		wholeNumber := regexp.MustCompile(`^\d+$`) // want `unshared: .* in a package variable`
		return wholeNumber.MatchString(line)
	}
}

func Addresses() func(string) bool {
	return func(line string) bool {
		return regexp.MustCompile(emailPattern).MatchString(line) // want `unshared`
	}
}

func Blank() func(string) bool {
	return func(line string) bool {
		re := regexp.MustCompilePOSIX(`^ *$`) // want `unshared`
		return re.MatchString(line)
	}
}

// A pattern that does not compile must panic when it did.
func Faulty() func(string) bool {
	return func(line string) bool {
		return regexp.MustCompilePOSIX(`\d`).MatchString(line) // want `unshared: .* in a thunk`
	}
}

// The constant is not in scope in the package.
func Local() func(string) bool {
	const pattern = `^-+$`
	return func(line string) bool {
		return regexp.MustCompile(pattern).MatchString(line) // want `unshared`
	}
}

// A variable below would be set too late.
var Early = Words()("word")

func Words() func(string) bool {
	return func(line string) bool {
		return regexp.MustCompile(`^\w+$`).MatchString(line) // want `unshared`
	}
}
