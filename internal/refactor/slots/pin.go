package slots

import (
	"cmp"
	"go/token"
	"slices"

	"github.com/lazyvet/lazyvet/internal/finding"
	"github.com/lazyvet/lazyvet/internal/refactor/edit"
)

// FixedType refuses to change a type that other code relies on.
const FixedType finding.Rule = "fixed-type"

// A pin says why a slot must keep its type.
type pin struct {
	why   string
	rule  finding.Rule // fixedType, if empty
	pos   token.Pos    // of the code to blame, if any
	wider bool         // a wider reach would lift it
}

// outranks reports whether r is the better one to tell the user: the first that no wider reach lifts.
func (r *pin) outranks(old *pin) bool { return old == nil || old.wider && !r.wider }

func (s *Slot) pinOnly(why *pin) {
	if s != nil && why.outranks(s.pin) {
		s.pin = why
	}
}

// pinAll pins the slot and every slot within it.
func (s *Slot) pinAll(why *pin) {
	s.pinOnly(why)
	s.shape.pinAll(why)
}

// pinAll pins every slot within the shape.
func (sh *shape) pinAll(why *pin) {
	if sh == nil || sh.pin != nil {
		return
	}
	sh.pin = why
	for _, s := range sh.slots {
		s.pinAll(why)
	}
}

// MayRetype refuses if any of the slots must keep its type.
func (g *Graph) MayRetype(class []*Slot) error {
	var pin *pin
	for _, s := range class {
		if s.pin != nil && s.pin.outranks(pin) {
			pin = s.pin
		}
	}
	if pin == nil {
		return nil
	}
	subject := class[max(0, slices.IndexFunc(class, (*Slot).isNamed))]
	return g.refusal(pin, FixedType, subject.String()+" must keep its type")
}

// refusal words a claim with a pin as its reason. rule is for a pin that has none.
func (g *Graph) refusal(pin *pin, rule finding.Rule, claim string) error {
	text := claim + ", as " + pin.why
	if pin.pos.IsValid() {
		text += " (" + g.Prog.Where(pin.pos) + ")"
	}
	if pin.wider {
		return edit.BeyondReach("%s", text)
	}
	return cmp.Or(pin.rule, rule).Because("%s", text)
}
