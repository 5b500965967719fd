package assembly

import (
	"slices"

	"github.com/fathom/fathom/engine"
)

// A turn is a part of a round, for any thread to run.
type turn func(host *engine.Host, best *knownLine)

// A knownLine is the best that a turn knows of: that from before its round, or one of its own. To see what
// other turns find meanwhile would make its luck depend on the threads' timing. A line that is found
// late can make a proof several times as long, and so two threads slower than one.
type knownLine struct {
	workers assignment // or nil
	cycle   int64      // or Infinity
}

// offer gives a line to the search as well.
func (k *knownLine) offer(host *engine.Host, l *line, workers assignment, by engine.RuleID) {
	if cycle := slices.Max(l.loadsOf(workers)); cycle < k.cycle {
		*k = knownLine{workers, cycle}
	}
	host.Offer(workers, by)
}

func (l *line) loadsOf(workers assignment) []int64 {
	loads := make([]int64, l.workers)
	for task, worker := range workers {
		loads[worker] += l.times[worker][task]
	}
	return loads
}

// catchUp takes the incumbent, if that is better.
func (k *knownLine) catchUp(host *engine.Host, l *line) {
	if host.Cutoff() < k.cycle {
		k.workers = host.Best().(assignment)
		k.cycle = slices.Max(l.loadsOf(k.workers))
	}
}

// takeTurns runs them side by side, and keeps the best line, or the first turn's of equal ones.
func (k *knownLine) takeTurns(host *engine.Host, turns []turn) {
	found := slices.Repeat([]knownLine{*k}, len(turns))
	host.Parallel(len(turns), func(host *engine.Host, i int) { turns[i](host, &found[i]) })
	for _, line := range found {
		if line.cycle < k.cycle {
			*k = line
		}
	}
}
