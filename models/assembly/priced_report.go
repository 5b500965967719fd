package assembly

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
)

func (s *pricedSearch) info() engine.SubsearchInfo {
	scope := "the stations forwards"
	if s.backwards {
		scope = "the stations backwards"
	}
	return engine.SubsearchInfo{
		Rule: rulePricedStations, Order: engine.BreadthFirst, Height: len(s.crew), Scope: scope,
		Reason: "the first stations can take only tasks that are ready, and few such loads are worth their prices",
	}
}

// The progress is estimated once 1/settledShare of the nodes are visited. The first visits make most of the nodes,
// since they are of those with the most slack.
const settledShare = 25

// report takes the square root of the visited fraction as the progress, which fits the Tonge and Wee-Mag lines. Late
// visits are much quicker than early ones.
func (s *pricedSearch) report() engine.SubsearchReport {
	report := engine.SubsearchReport{Target: s.cycle + 1, Open: s.openCount()}
	if s.found == nil && !s.abandoned && s.visited >= max(minBatch, s.made/settledShare) {
		report.Progress = math.Sqrt(float64(s.visited) / float64(s.made))
	}
	for i := range s.open {
		open := s.open[(s.depth+i)%len(s.open)]
		for j := 0; j < len(open) && len(report.OpenNodes) < engine.MaxReportedNodes; j++ {
			report.OpenNodes = append(report.OpenNodes, s.entryOf(&open[j]))
		}
	}
	slices.SortStableFunc(report.OpenNodes, func(a, b engine.PoolEntry) int { return cmp.Compare(a.Bound, b.Bound) })
	return report
}

// entryOf gives a node the time of its longest station as its bound.
func (s *pricedSearch) entryOf(n *pricedNode) (entry engine.PoolEntry) {
	for worker, load := range s.stationsOf(n) {
		entry.Path = append(entry.Path, stationMove(s.original.sorted[load.first()], load.count()))
		entry.Bound = max(entry.Bound, s.crew[worker].time(load))
	}
	slices.Reverse(entry.Path)
	return entry
}
