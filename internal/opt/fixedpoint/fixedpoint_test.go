package fixedpoint

import "testing"

func TestNoRoundingProvesTooMuch(t *testing.T) {
	for scale := Scale(-4); scale <= 4; scale++ {
		for cost := range int64(100) {
			scaled, limit := scale.Scaled(cost), scale.Limit(cost+1)
			if scale.Unscaled(scaled) > cost || scale.Unscaled(limit) <= cost || scaled >= limit {
				t.Errorf("a cost of %d at scale %d", cost, scale)
			}
		}
	}
	if Divisor(0, 12, 18) != 6 || Divisor(0) != 0 {
		t.Error("the divisor is wrong")
	}
}
