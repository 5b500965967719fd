package engine

import (
	"sync/atomic"
	"testing"
	"time"
)

func sum(times []time.Duration) (total time.Duration) {
	for _, spent := range times {
		total += spent
	}
	return total
}

// checkTimes expects each thread's two accounts to agree, and no total ever to fall.
func checkTimes(t *testing.T, history []Sample) {
	t.Helper()
	for i, sample := range history {
		for id, uses := range sample.Uses {
			if sum(uses[:]) != sum(sample.Threads[id][:]) {
				t.Fatalf("thread %d spent %v by use, and %v by activity", id, uses, sample.Threads[id])
			}
			if i == 0 || id >= len(history[i-1].Uses) {
				continue
			}
			for use, before := range history[i-1].Uses[id] {
				if uses[use] < before {
					t.Fatalf("thread %d: %s fell from %v to %v", id, TimeUse(use), before, uses[use])
				}
			}
		}
	}
}

func TestTimeGoesToItsUse(t *testing.T) {
	var stage atomic.Int32
	hold := func(host *Host, while int32) {
		for stage.Load() == while && host.Continue() {
			nap()
		}
	}
	model := &tree{fanOut: 1, height: 3, onPrepare: func(host *Host) { hold(host, 0) }}
	model.onExpand = func(host *Host, _ *Node, id int) {
		if id == 0 {
			host.CountTimeAs(Pricing) // and never back: the end of the node does that
			host.Parallel(2, func(host *Host, _ int) { hold(host, 1) })
		} else {
			hold(host, 2)
		}
	}
	s := start(t, model, Config{Settings: Settings{Threads: 2, Strategy: Steal}})
	for _, want := range [][2]TimeUse{{Heuristics, WaitingForWork}, {Pricing, Pricing}, {Searching, WaitingForWork}} {
		matches := func(snap *Snapshot) bool {
			uses := [2]TimeUse{snap.Threads[0].Use, snap.Threads[1].Use}
			return uses == want || uses == [2]TimeUse{want[1], want[0]}
		}
		before := eventually(t, s, want[0].String(), matches)
		eventually(t, s, "its time", func(snap *Snapshot) bool {
			first := snap.Threads[0]
			return matches(snap) && first.Uses[first.Use] > before.Threads[0].Uses[first.Use]
		})
		stage.Add(1)
	}
	checkTimes(t, finish(t, s).History)
}

func TestWaitingForTheLockIsCounted(t *testing.T) {
	s := start(t, &tree{fanOut: 2, height: 50}, Config{Settings: Settings{Threads: 1, Strategy: Steal}})
	eventually(t, s, "a wait for the lock", func(snap *Snapshot) bool {
		s.mu.Lock()
		defer s.mu.Unlock()
		time.Sleep(5 * time.Millisecond)
		return snap.Threads[0].Uses[WaitingForLock] > 10*time.Millisecond
	})
	s.Stop()
	checkTimes(t, finish(t, s).History)
}

func TestAuxiliaryNodesAreCountedApart(t *testing.T) {
	model := &tree{fanOut: 3, height: 7, onExpand: func(host *Host, _ *Node, _ int) { host.CountAuxiliaryNodes(5) }}
	s := stepped(t, model, Settings{Threads: 4, Strategy: Best}, 20)
	set(t, s, Settings{Threads: 1, Strategy: Best}) // those of retired threads still count
	if last := finish(t, s); last.Nodes != int64(model.size()) || last.AuxiliaryNodes != 5*last.Nodes {
		t.Errorf("%d nodes and %d auxiliary ones, in a tree of %d", last.Nodes, last.AuxiliaryNodes, model.size())
	}
}
