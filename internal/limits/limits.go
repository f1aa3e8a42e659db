// Package limits holds every bound and threshold that decides what lazyvet
// finds or fixes, each with its reason.
package limits

// CalleesInChain is how many callees are named on the way to an effect. It bounds the size of a fact.
const CalleesInChain = 8
