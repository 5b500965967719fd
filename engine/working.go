package engine

import (
	"math/big"
)

// A Working is the step-by-step calculation behind a bound or a dominance rule, as a teacher would
// write it beside the node, in the instance's own numbers and names.
type Working struct {
	Lines []WorkingLine
	// Dominator is the path to the node that dominates this one, if the rule knows it.
	// The lines then compare the two.
	Dominator []Move
}

// A WorkingLine is one line of a [Working]: some text, and its effect on the total.
type WorkingLine struct {
	Text      string
	Operation Operation
	Value     int64
	// Exact, if set, is the number to show, in the user's unit. Value is then its effect on the rounded total.
	Exact *big.Rat
}

// An Operation says how a line's value changes the total. That starts at 0, or at the first
// term's value if that term is an [AtLeast].
type Operation int

// The operations.
const (
	Remark   Operation = iota // the line only explains; its value is not used
	Plus                      // add the value, which may be negative
	AtLeast                   // raise the total to the value, if it is lower
	DivideBy                  // divide by the value, which is positive, and round up
)

// Total evaluates the lines from top to bottom. For a bound, it is the bound.
func (w *Working) Total() int64 { return w.Subtotal(len(w.Lines)) }

// Subtotal evaluates the first count lines.
func (w *Working) Subtotal(count int) (total int64) {
	begun := false
	for _, line := range w.Lines[:count] {
		if !begun && line.Operation == AtLeast {
			total = line.Value // which may be negative
		}
		total, begun = line.Apply(total), begun || line.Operation != Remark
	}
	return total
}

// Apply returns the total after this line.
func (l WorkingLine) Apply(total int64) int64 {
	switch l.Operation {
	case Plus:
		return total + l.Value
	case AtLeast:
		return max(total, l.Value)
	case DivideBy:
		if total%l.Value > 0 {
			return total/l.Value + 1
		}
		return total / l.Value
	}
	return total
}

// SetWorkings changes [Config.Workings], from each thread's next node on. It does not wait.
func (s *Search) SetWorkings(wanted bool) { s.workings.Store(wanted) }
