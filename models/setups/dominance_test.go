package setups

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
)

func TestAPrefixIsDominatedByAnEqualOneButByNoWorse(t *testing.T) {
	in, _ := threeLateJobs(t)
	withHost(t, in, 1, func(host *engine.Host, m *machine) {
		memory := newMemory(host, m)
		key, placed := make([]uint64, memory.words), bitset.New(3)
		for _, c := range []struct {
			prefix
			want bool
		}{
			{prefix{time: 5, cost: 7}, false},
			{prefix{time: 5, cost: 7}, true},
			{prefix{time: 6, cost: 8}, true},
			{prefix{time: 5, cost: 7, job: 1}, false},
			{prefix{time: 4, cost: 7}, false},
			{prefix{time: 5, cost: 6}, false},
		} {
			if got := memory.dominated(key, placed, &c.prefix); got != c.want {
				t.Errorf("%+v: dominated is %t", c.prefix, got)
			}
		}
	})
}

func TestInABeamATieCountsOnlyWithinOneCell(t *testing.T) {
	kept := prefix{time: 5, cost: 7, cell: 1}
	for next, want := range map[prefix]bool{
		kept:                        true,
		{time: 5, cost: 7, cell: 2}: false,
		{time: 6, cost: 7, cell: 2}: true,
		{time: 5, cost: 8, cell: 2}: true,
		{time: 4, cost: 8, cell: 2}: false,
		{time: 6, cost: 6, cell: 2}: false,
	} {
		b := &beamSearch{words: 1, index: make([]int32, 4), dominance: true}
		b.sets[1] = make([]uint64, 2)
		entry, _ := b.lookUp(&beamNode{prefix: kept})
		b.next, *entry = []beamNode{{prefix: kept}}, 1
		if _, got := b.lookUp(&beamNode{prefix: next}); got != want {
			t.Errorf("%+v: dominated is %t", next, got)
		}
	}
}
