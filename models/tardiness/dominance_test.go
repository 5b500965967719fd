package tardiness

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// prunedBySwap searches the orders of some jobs on one machine with adjacent-swap alone. It returns the
// orders that the rule prunes.
func prunedBySwap(t *testing.T, jobs ...Job) (cut [][]engine.Move) {
	options := models.Options{Disable: []string{
		"time-indexed", "capacity", "root-bounds", "remembered", "idle-fits", "equal-length",
		"edd", "ect", "least-slack", "wmdd", "anneal",
	}}
	m, _ := (&Instance{jobs: jobs, machines: 1}).NewModel(options)
	config := engine.Config{Settings: engine.Settings{Threads: 1, Strategy: engine.Breadth}}
	config.Observe = func(e engine.Expansion) int {
		for _, child := range e.Children {
			if child.Rule == ruleAdjacentSwap {
				cut = append(cut, append(slices.Clone(e.Path), child.Move))
			}
		}
		return 0
	}
	if _, err := engine.Solve(m, config); err != nil {
		t.Fatal(err)
	}
	return cut
}

// Two jobs of length 1 are due at 0. With weights 1 and 2, the heavier first saves just 1.
func TestASwapCutsAnOrderOnlyIfItSaves(t *testing.T) {
	for name, c := range map[string]struct {
		second Job
		want   [][]engine.Move
	}{
		"a gain of 1":              {Job{1, 0, 0, 2}, [][]engine.Move{{0, 1}}},
		"a tie":                    {Job{1, 0, 0, 1}, nil},
		"released a unit too late": {Job{1, 1, 0, 2}, nil},
	} {
		if cut := prunedBySwap(t, Job{1, 0, 0, 1}, c.second); !slices.EqualFunc(cut, c.want, slices.Equal) {
			t.Errorf("%s: cut %v, want %v", name, cut, c.want)
		}
	}
}

func TestTheGraphKeepsOneOrderOfTwoEqualJobs(t *testing.T) {
	withHost(t, []Job{{1, 0, 0, 1}, {1, 0, 0, 1}}, func(host *engine.Host, s *roundedShop) {
		graph := withoutSwaps(s, s.starts(s.allStarts(), s.ceiling, host.Continue), host.Continue)
		for first, want := range []bool{true, false} {
			// At these prices a path takes as many jobs as it can.
			table := graph.Restrict(int32(first), timeindexed.Window{}).
				Restrict(int32(1-first), timeindexed.Window{First: 1, Last: 1}).NewTable()
			least, _ := table.Fill(host, []int64{s.Scaled(10), s.Scaled(10)})
			if both := least == s.Scaled(1+2-20); both != want {
				t.Errorf("with job %d first, the cheapest path is worth %d", first+1, least)
			}
		}
	})
}

func TestAnOrderIsDominatedByAnEqualOneButByNoWorse(t *testing.T) {
	withHost(t, []Job{{1, 0, 0, 1}, {1, 0, 0, 1}}, func(host *engine.Host, s *roundedShop) {
		m, placed := newDominanceTable(host, s.shop), bitset.New(2)
		for _, c := range []struct {
			free, cost int64
			want       bool
		}{{5, 7, false}, {5, 7, true}, {6, 8, true}, {5, 6, false}, {4, 7, false}} {
			if got := m.dominated(placed, []int64{c.free, c.cost}); got != c.want {
				t.Errorf("free at %d for %d: dominated is %t", c.free, c.cost, got)
			}
		}
	})
}

func TestARoundedArcExistsIfItDoesAtAnyTrueStart(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 7))
	for range modeltest.Cases(20_000) {
		s := newShop(&Instance{jobs: tiedJobs(random, 2), machines: 1})
		s.jobs[0].Weight *= 1 + random.Int64N(3) // so that a swap's gain can dip within a unit
		grid := &roundedShop{shop: s, Grid: &timeindexed.Grid{Unit: 1 + random.Int64N(12)}}
		want := map[[2]int32]bool{}
		for start := s.jobs[0].Release; start < 8*grid.Unit; start++ {
			times := [2]int32{int32(start / grid.Unit), int32((start + s.jobs[0].Processing) / grid.Unit)}
			want[times] = want[times] || s.inOrder(0, 1, start)
		}
		for times, exists := range want {
			first, second := timeindexed.Visit{Time: times[0]}, timeindexed.Visit{Job: 1, Time: times[1]}
			if grid.mayBeInOrder(first, second) != exists {
				t.Fatalf("%v at %v in units of %d: want %t", s.jobs, times, grid.Unit, exists)
			}
		}
	}
}
