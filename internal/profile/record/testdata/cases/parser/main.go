// Monadic parsers say whether they consumed input apart from how they ended. Sorting
// inputs by grammar needs only the first answer, so bind should delay the rest of the parse.
package main

import (
	"fmt"
	"strings"
)

type reply struct {
	ok   bool
	val  int
	rest string
}

type result struct {
	consumed bool
	reply    *reply
}

type parser func(in string) result

func unit(val int) parser {
	return func(in string) result {
		return result{false, &reply{true, val, in}}
	}
}

// between accepts one byte from lo to hi, and yields its distance from lo.
func between(lo, hi byte) parser {
	return func(in string) result {
		if in == "" || in[0] < lo || in[0] > hi {
			return result{false, &reply{}}
		}
		return result{true, &reply{true, int(in[0] - lo), in[1:]}}
	}
}

func bind(p parser, f func(int) parser) parser {
	return func(in string) result {
		first := p(in)
		if first.consumed {
			return result{
				consumed: true,
				reply:    resume(first.reply, f), // suggest 3603/3723
			}
		}
		if !first.reply.ok {
			return first
		}
		next := f(first.reply.val)
		return next(first.reply.rest)
	}
}

// resume runs the parser that follows a reply.
func resume(r *reply, f func(int) parser) *reply {
	if !r.ok {
		return r
	}
	next := f(r.val)
	second := next(r.rest)
	return second.reply
}

// or tries q only if p fails without consuming input.
func or(p, q parser) parser {
	return func(in string) result {
		first := p(in)
		if first.consumed || first.reply.ok {
			return first
		}
		return q(in)
	}
}

// total accepts any number of items, and adds their values to sum.
func total(item parser, sum int) parser {
	return func(in string) result {
		more := bind(item, func(val int) parser { return total(item, sum+val) })
		first := more(in)
		if first.consumed {
			return first
		}
		return result{false, &reply{true, sum, in}}
	}
}

// bracketed accepts items between two brackets, and yields their total.
func bracketed(open byte, item parser, shut byte) parser {
	opening := between(open, open)
	closing := between(shut, shut) // may suggest
	items := total(item, 0)        // may suggest
	return bind(opening, func(int) parser {
		return bind(items, func(sum int) parser {
			return bind(closing, func(int) parser { return unit(sum) })
		})
	})
}

func main() {
	digit := between('0', '9')
	letter := between('a', 'z')
	either := or(digit, letter)
	numbers := bracketed('[', digit, ']')
	words := bracketed('<', either, '>')

	var inputs []string
	for i := range 20 {
		inputs = append(inputs,
			"["+strings.Repeat("314", 20+i)+"]",
			"<"+strings.Repeat("a1z", 20+i)+">",
		)
	}
	nnumbers, nwords := 0, 0
	for _, in := range inputs {
		if numbers(in).consumed {
			nnumbers++
		} else if words(in).consumed {
			nwords++
		}
	}
	fmt.Println(nnumbers, "lists of numbers,", nwords, "words")
	first := words(inputs[1])
	fmt.Println(first.reply.ok, first.reply.val)
}
