// Parser combinators in the style of Parsec, without its laziness. A parser says whether
// it consumed input apart from how it ended, and telling formats apart needs only that.
package main

import (
	"fmt"
	"strings"
)

type reply struct {
	ok    bool
	count int // of the fields read
	rest  string
}

type result struct {
	consumed bool
	reply    *reply
}

type parser func(input string) result

func succeed(count int) parser {
	return func(input string) result { return result{false, &reply{true, count, input}} }
}

// between accepts one byte from lo to hi.
func between(lo, hi byte) parser {
	return func(input string) result {
		if input == "" || input[0] < lo || input[0] > hi {
			return result{false, &reply{}}
		}
		return result{true, &reply{true, 0, input[1:]}}
	}
}

func bind(p parser, next func(int) parser) parser {
	return func(input string) result {
		first := p(input)
		switch {
		case first.consumed:
			return result{true, resume(first.reply, next)}
		case first.reply.ok:
			return next(first.reply.count)(input)
		}
		return first
	}
}

func resume(r *reply, next func(int) parser) *reply {
	if !r.ok {
		return r
	}
	return next(r.count)(r.rest).reply
}

// or tries q only if p fails without consuming input.
func or(p, q parser) parser {
	return func(input string) result {
		if first := p(input); first.consumed || first.reply.ok {
			return first
		}
		return q(input)
	}
}

// after accepts the byte c, and then p.
func after(c byte, p parser) parser {
	return bind(between(c, c), func(int) parser { return p })
}

// many accepts p any number of times, and adds what it counts to count.
func many(p parser, count int) parser {
	return or(bind(p, func(n int) parser { return many(p, count+n) }), succeed(count))
}

// fields accepts words that each end in the separator, and counts them.
func fields(separator byte) parser {
	word := many(or(between('a', 'z'), between('0', '9')), 0)
	return many(bind(word, func(int) parser { return after(separator, succeed(1)) }), 0)
}

// main sorts many inputs by format, and counts the fields of only a few.
func main() {
	query, record := after('?', fields('&')), after('#', fields(','))
	queries, records, count := 0, 0, 0
	for i := range 400 {
		input := "#" + strings.Repeat("north,42,", 20+i%7)
		if i%3 == 0 {
			input = "?" + strings.Repeat("page7&sorted&", 20+i%7)
		}
		if query(input).consumed {
			queries++
		} else if record(input).consumed {
			records++
		}
		if i%50 == 0 {
			count += or(query, record)(input).reply.count
		}
	}
	fmt.Println(queries, "queries,", records, "records,", count, "fields")
}
