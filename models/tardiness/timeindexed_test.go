package tardiness

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// hosted lends a test the host of a search that does nothing else.
type hosted struct {
	engine.Model
	body func(*engine.Host)
}

func (h hosted) Prepare(host *engine.Host) {
	h.body(host)
	host.RaiseBound(engine.Infinity, engine.NoRule)
}

// withHost puts the jobs on one machine, and on an exact grid.
func withHost(t *testing.T, jobs []Job, body func(*engine.Host, *roundedShop)) {
	withHostOf(t, &Instance{jobs: jobs, machines: 1}, body)
}

func withHostOf(t *testing.T, in *Instance, body func(*engine.Host, *roundedShop)) {
	withThreads(t, in, 1, body)
}

func withThreads(t *testing.T, in *Instance, threads int, body func(*engine.Host, *roundedShop)) {
	m, _ := in.NewModel(models.Options{})
	run := hosted{m, func(host *engine.Host) {
		if grid := round(m.(*model).shop, 200); grid != nil {
			body(host, grid)
		}
	}}
	settings := engine.Settings{Threads: threads, Strategy: engine.Best}
	if _, err := engine.Solve(run, engine.Config{Settings: settings}); err != nil {
		t.Fatal(err)
	}
}

// Two jobs of length 1 are due at 0, with weights 2 and 1. At prices of 3 and 2, either is worth
// −1 in the first place, and they are worth 1 and 0 in the second. So the bound is 5 − 1, and 1
// more with the heavy job second.
func TestTimeIndexedWorkedValues(t *testing.T) {
	withHost(t, []Job{{1, 0, 0, 2}, {1, 0, 0, 1}}, func(host *engine.Host, s *roundedShop) {
		for cutoff, wantLast := range map[int64]int32{5: 0, 6: 1} {
			r := newRelaxation(host, s, s.startFromOrder(order{0, 1}))
			r.Cutoff = func(*engine.Host) int64 { return cutoff }
			if value, _ := r.Evaluate([]float64{s.Price(3), s.Price(2)}); value != s.Scaled(4) || r.Bound() != 4 {
				t.Errorf("the bound is %d, or %d scaled", r.Bound(), value)
			}
			r.Reduce()
			if last := r.Graph.Windows()[0].Last; last != wantLast {
				t.Errorf("under a cutoff of %d, the heavy job may start until %d", cutoff, last)
			}
		}
		// In the second place the heavy job alone costs 4.
		for cutoff, want := range map[int64]int{4: 1, 5: 2} {
			if second := s.starts(s.allStarts(), cutoff, host.Continue)[1]; len(second) != want {
				t.Errorf("under a cutoff of %d, these may come second: %v", cutoff, second)
			}
		}
	})
}

func TestTheStartsThatAGridLeavesHoldEveryBetterOrder(t *testing.T) {
	for seed := range uint64(modeltest.Cases(300)) {
		random := rand.New(rand.NewPCG(seed, 9))
		in := shapedInstance(random, 2+random.IntN(6))
		withHostOf(t, in, func(host *engine.Host, s *roundedShop) {
			known := dispatchByWMDD(s.shop)
			r := newRelaxation(host, s, s.startFromOrder(known))
			r.Cutoff = func(*engine.Host) int64 { return s.cost(known) + 1 }
			r.AscendAndReduce(random.IntN(40))
			spans, free := s.remainingStarts(r.Graph), make([]int64, s.machines)
			for _, job := range known {
				start := place(free, &s.jobs[job])
				if !slices.ContainsFunc(spans[job], func(s span) bool { return s.first <= start && start <= s.last }) {
					t.Errorf("%+v: job %d starts at %d, outside %v", in, job+1, start, spans[job])
				}
			}
		})
	}
}
