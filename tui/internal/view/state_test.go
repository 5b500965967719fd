package view

import (
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

func TestValueAxisDoesNotZoomInOnRounding(t *testing.T) {
	const unit = 1_000_000_000
	state := State{Objective: format.Objective{Places: 9, Scale: engine.Scale{Rounded: true}}}
	for _, c := range []struct {
		a, b      int64
		maxDigits int
	}{
		{280 * unit, 280 * unit, 3}, {280*unit - 1, 280 * unit, 3}, {280 * unit, 280*unit + 1, 3}, {0, 1, 2},
		{3 * unit / 1000, 3 * unit / 1000, 6}, {280 * unit, 280*unit + unit/10, 5},
	} {
		axis := state.ValueAxis(c.a, c.b, 8)
		if !axis.Contains(state.Value(c.a)) || !axis.Contains(state.Value(c.b)) || len(axis.Ticks) < 2 {
			t.Errorf("%d to %d: the axis is %v", c.a, c.b, axis)
		}
		for _, tick := range axis.Ticks {
			if len([]rune(strings.ReplaceAll(tick.Label, ".", ""))) > c.maxDigits {
				t.Errorf("%d to %d: a tick at %s", c.a, c.b, tick.Label)
			}
		}
	}
}
