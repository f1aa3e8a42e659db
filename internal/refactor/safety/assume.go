package safety

import (
	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/ir"
	"github.com/lazyvet/lazyvet/internal/summary/effect"
)

// This file serves -unsafe-fixes. A rewrite asks its questions as always. While
// the checker is assuming, an answer that is only feared counts as safe, and is noted.

// assumptions says what is assumed in order to get past each rule. Other rules cannot be assumed away.
var assumptions = map[finding.Rule]string{
	unknownEffect:  "the program needs no unseen effect",
	inputMayChange: "the result is the same later",
	resultVaries:   "the result may be shared",
	deliberate:     "no panic is relied on",
	recovered:      "no panic is relied on",
	otherBuild:     "other builds do no more",
	UnseenLogger:   "the guard is exact",
}

// Assuming calls try, and returns what had to be assumed meanwhile, one sentence for each kind.
func (c *Checker) Assuming(try func()) (list []string) {
	c.assumed = &[]finding.Fear{}
	defer func() { c.assumed = nil }()
	try()
	told := map[string]bool{}
	for _, fear := range *c.assumed {
		if assumption := assumptions[fear.Rule]; !told[assumption] {
			told[assumption] = true
			list = append(list, assumption+" ("+fear.Text+")")
		}
	}
	return list
}

// Grant returns the verdict by which a fix is to go. Each question that only fixes ask goes through it.
func (c *Checker) Grant(verdict finding.Verdict) finding.Verdict {
	fears := verdict.Fears()
	if c.assumed == nil || fears == nil || !ir.All(fears, func(f finding.Fear) bool { return assumptions[f.Rule] != "" }) {
		return verdict.Gravest()
	}
	*c.assumed = append(*c.assumed, fears...)
	return finding.Verdict{}
}

// Following calls try. If leader, a checker of another build, is assuming, then so is c, and adds to its list.
func (c *Checker) Following(leader *Checker, try func()) {
	defer func(own *[]finding.Fear) { c.assumed = own }(c.assumed)
	c.assumed = leader.assumed
	try()
}

// WhileDebugIsOff calls try, which plans to drop work only while debug messages are off.
// Those of the work itself may then be assumed to be off too.
func (c *Checker) WhileDebugIsOff(try func()) {
	c.debugIsOff = true
	defer func() { c.debugIsOff = false }()
	if c.Wider != nil && c.assumed != nil && c.Wider() != nil {
		c.Wider().WhileDebugIsOff(try)
	} else {
		try()
	}
}

// losesNoMessage refuses to drop code that writes debug messages, unless that is only while those are off.
func (c *Checker) losesNoMessage(flags effect.Flags) finding.Verdict {
	if flags&effect.Whispers != 0 && !c.debugIsOff {
		return neededEffect.Seen("writes debug messages of its own")
	}
	return finding.Verdict{}
}
