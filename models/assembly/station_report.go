package assembly

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
)

// A move of the station search fills a whole station. It is only for display, and holds the station's
// first task in place of the task, and in place of the worker minus the number of its tasks.
func stationMove(firstTask int32, tasks int) engine.Move {
	return engine.Move(firstTask)<<32 | engine.Move(uint32(-tasks))
}

// describeStation names a station by its first task.
func describeStation(firstTask string, tasks int32) string {
	if tasks == 1 {
		return firstTask + " alone"
	}
	return fmt.Sprintf("%s and %d more", firstTask, tasks-1)
}

func (s *stationSearch) info() engine.SubsearchInfo {
	scope := "the stations from first to last"
	if s.backwards {
		scope = "the stations from last to first"
	}
	return engine.SubsearchInfo{
		Rule: ruleStationSearch, Order: engine.DepthFirst, Height: int(s.workers), Scope: scope,
		Reason: "the workers differ little except in speed, so few loads waste little enough time",
	}
}

// report lists the nodes on the path as the open ones, since loads are generated one at a time. It has
// no estimate of progress: the first loads take nearly all of the work, as later ones meet their dead ends.
func (s *stationSearch) report() engine.SubsearchReport {
	report, tasks := engine.SubsearchReport{Target: s.cycle + s.unit}, s.path
	if len(tasks) == 0 {
		tasks = s.stoppedAt
	}
	var longest int64
	for len(tasks) > 0 {
		first, worker := decode(tasks[0])
		count, time := 0, int64(0)
		for _, move := range tasks {
			task, by := decode(move)
			if by != worker {
				break
			}
			count, time = count+1, time+s.times[worker][task]
		}
		tasks, longest = tasks[count:], max(longest, time)
		report.Path = append(report.Path, stationMove(first, count))
		report.OpenNodes = append(report.OpenNodes, engine.PoolEntry{Bound: longest, Path: slices.Clip(report.Path)})
	}
	slices.Reverse(report.OpenNodes)
	report.Open = int64(len(report.OpenNodes))
	report.OpenNodes = report.OpenNodes[:min(len(report.OpenNodes), engine.MaxReportedNodes)]
	return report
}
