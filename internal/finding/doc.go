// Package finding defines what a check reports, and the named reasons for which it does not.
package finding
