package setups

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/models"
)

// threeLateJobs are due at 0, and take 2, 4 and 6 with their setups of 1. Their weights are 3, 2
// and 1, so that order is the best: 3 × 2 + 2 × 6 + 1 × 12. Each bound but earliest-end is exact.
func threeLateJobs(t *testing.T) (in *Instance, optimum int64) {
	ones := []int64{1, 1, 1}
	in, err := New([]Job{{1, 0, 3}, {3, 0, 2}, {5, 0, 1}}, ones, [][]int64{ones, ones, ones}, models.Labels{})
	if err != nil {
		t.Fatal(err)
	}
	return in, 30
}

func TestBoundsWithoutATableOnWorkedValues(t *testing.T) {
	in, optimum := threeLateJobs(t)
	m, none := newMachine(in), bitset.New(3)
	if got := m.earliestEndBound(none, 0); got != 3*2+2*4+1*6 {
		t.Errorf("earliest-end is %d", got)
	}
	linear := newLinearBound(m, always)
	if got := linear.bound(none, 0); got != optimum {
		t.Errorf("linear-bound is %d", got)
	}
	children := newLinearChildren(linear)
	children.measure(none, 0)
	for job, want := range []int64{2*6 + 1*12, 3*6 + 1*12, 3*8 + 2*12} {
		if got := children.after(int32(job), m.shortest[job]); got != want {
			t.Errorf("after job %d, linear-bound is %d, want %d", job+1, got, want)
		}
	}
}

func TestThePathBoundReachesAWorkedOptimum(t *testing.T) {
	in, optimum := threeLateJobs(t)
	withHost(t, in, 1, func(host *engine.Host, m *machine) {
		r, _ := newRelaxation(host, m, m.allJobs())
		r.Ascend(200)
		if r.Bound() != optimum {
			t.Errorf("path-bound is %d", r.Bound())
		}
	})
}

func TestColumnGenerationReachesAWorkedOptimum(t *testing.T) {
	in, optimum := threeLateJobs(t)
	withHost(t, in, 1, func(host *engine.Host, m *machine) {
		p := readyPricer(host, m)
		g := &generation{
			host: host, machine: m, uses: new([ruleCount]bool), pricer: p, master: newMaster(p.Grid),
			next: pass{horizon: p.Horizon},
		}
		if open := g.run(); !open || g.bound != optimum {
			t.Errorf("column-generation is %d, and open is %t", g.bound, open)
		}
	})
}
