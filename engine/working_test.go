package engine

import "testing"

func TestAWorkingMayBeginBelowZero(t *testing.T) {
	w := Working{Lines: []WorkingLine{
		{Text: "a remark"}, {Operation: AtLeast, Value: -7}, {Operation: AtLeast, Value: -5},
		{Operation: Plus, Value: 1},
	}}
	if w.Subtotal(3) != -5 || w.Total() != -4 {
		t.Errorf("the subtotal is %d and the total %d", w.Subtotal(3), w.Total())
	}
}
