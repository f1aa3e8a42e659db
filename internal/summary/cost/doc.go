// Package cost estimates how much work a call does, and puts it in a band:
// cheap, middling or costly. Heavy work is the upper part of the costly band.
//
//	func Join(words []string) (text string) {
//		for _, w := range words {
//			text += w
//		}
//		return text
//	}
//
// Each instruction has a weight, very roughly in nanoseconds, and a profile
// guesses how often its block runs on an ordinary call. A loop over data is
// taken to go round 8 times, so the usual work of Join is 8 concatenations of 14
// and 360 for the loop itself: some 470, which is heavy. Its most work is unbounded.
//
// The usual work leaves out what is done only while debug logging is on, so a helper
// that returns at once otherwise is not costly where its result is thrown away.
//
// Costly is judged by the usual work and cheap by the most, so each errs towards
// the middle band, which no check touches.
package cost
