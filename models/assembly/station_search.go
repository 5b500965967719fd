package assembly

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/dfs"
	"github.com/fathom/fathom/internal/opt/saved"
)

const (
	// deadEndBytes is about what a map spends on an entry, besides its key.
	deadEndBytes = 64
	// Memory is reserved, and interruptions are polled for, once per batch of this size.
	deadEndBatch, stepBatch = 1024, 1024
	// Opening a station scans all tasks for each worker, and counts as one step per tasksPerStep of those.
	tasksPerStep = 16
	// maxStationTasks keeps the work between two pause points to milliseconds.
	maxStationTasks = 2000
)

// A stationSearch is the station-oriented search of simple line balancing, with memory (Sewell and
// Jacobson 2012), which here also chooses each station's worker. It fills one station after another, and
// decides whether any line meets the trial cycle time. Where the workers are equal, or differ mostly by
// their speed, that is far quicker than the tree, and does not depend on the unit of time. Where each is
// good at other tasks, the tree's knapsacks do better.
//
// It loses no such line, by these arguments:
//
//   - Only maximal loads are tried. A task that is ready and still fits can be moved up to this
//     station, which only relieves a later one. Likewise for an exchange; see [taskDominators].
//   - Equal workers get their stations in the order of their numbers, and idle workers come last.
//     Once no arc is left, only one order of the stations is tried.
//   - Until then, each station has a task with a successor. The first such station of a line needs nothing
//     from those before it, so it can change places with them.
//   - What a station leaves must fit in the cycle times of the others; see [stationSearch.findSlack].
//   - The long tasks that are left must not be too many; see [stationSearch.crowded].
//
// A node is a sequence of full stations, and its children are the workers and loads of the next.
type stationSearch struct {
	*line
	weights       []int64 // by worker; see [workerWeights]
	unit          int64   // of which every time is a multiple
	previousEqual []int32 // by worker, or nobody
	hasLaterEqual bitset.Set
	minTime       []int64 // by task
	tails         []int64 // by task: its weighted time, and that of all later tasks
	longestFirst  []int32
	dominators    bitset.Matrix

	// deadEnds has, for the tasks that are done and the workers who did them, a number of stations that is
	// too few for the rest. That remains true as the cycle time falls.
	deadEnds      map[string]int64
	keyHasWorkers bool
	costliest     saved.Costliest[deadEnd]

	host          *engine.Host
	counter       *engine.SubsearchCounter
	subsearch     *engine.Subsearch // at this cycle time
	backwards     bool
	cycle         int64
	steps         int64         // that are left; most take one task
	done, staffed bitset.Set    // the tasks, and the workers
	waiting       []int32       // by task: its predecessors that are not done
	path          []engine.Move // the tasks that are done, in order, each with its worker
	found         assignment
	// stoppedAt is the path at which the last run stopped, or nil if it finished. The next run at this
	// cycle time skips all that comes before it, and skipTo is the part that it has yet to follow.
	stoppedAt, skipTo []engine.Move

	// Scratch.
	stations []*openStation // by depth
	key      []byte
	sums     []int64
}

// An openStation is the one that is being filled.
type openStation struct {
	after    int64      // how many stations follow
	workers  []int32    // who may take it
	capacity int64      // the weighted cycle times of all workers who have no earlier station
	costs    []taskCost // by task
	ready    []int32    // the tasks whose predecessors are done, some of them done too
	worker   int32
	anyOrder bool // no arc is left
	// lastLeader is the place in ready of the last task that has a successor and was ready at first, or -1.
	lastLeader int
}

// A load holds the tasks that a station has so far. Each ready task before next is taken or skipped.
type load struct {
	next    int
	room    int64 // the time that is left
	maxRoom int64 // with more than this left at the end, another load is at least as good
	slack   int64 // what is left of the node's
	leads   bool  // it has a task with a successor, or needs none
}

// allEqual reports whether there are several workers, and all have the same times.
func (l *line) allEqual() bool { return l.firstEqual != nil && slices.Max(l.firstEqual) == 0 }

// newStationSearch needs a worker for every task.
func newStationSearch(l *line, weights []int64, backwards bool) *stationSearch {
	if backwards {
		l = l.reversed()
	}
	s := &stationSearch{
		line: l, backwards: backwards, weights: weights, minTime: l.minTimes(), tails: make([]int64, l.tasks),
		previousEqual: slices.Repeat([]int32{nobody}, int(l.workers)), hasLaterEqual: bitset.New(int(l.workers)),
		dominators: taskDominators(l), deadEnds: map[string]int64{}, keyHasWorkers: !l.allEqual(),
		done: bitset.New(int(l.tasks)), staffed: bitset.New(int(l.workers)), waiting: make([]int32, l.tasks),
	}
	s.unit, s.costliest.MinCost = l.commonUnit(), minSavedSteps
	last := map[int32]int32{}
	for worker, first := range l.firstEqual {
		if previous, found := last[first]; found {
			s.previousEqual[worker] = previous
			s.hasLaterEqual.Add(previous)
		}
		last[first] = int32(worker)
	}
	weighted := l.weightedTimes(weights)
	for task := range l.tasks {
		s.waiting[task] = int32(len(l.predecessors[task]))
		for other := range l.later.Row(task).Members {
			s.tails[task] += weighted[other]
		}
	}
	s.longestFirst = slices.Clone(l.sorted)
	slices.SortFunc(s.longestFirst, func(a, b int32) int { return cmp.Compare(s.minTime[b], s.minTime[a]) })
	return s
}

// search continues for at most the given number of steps. cycle must be no longer than at the last
// call. It also returns the line, if it finds one.
func (s *stationSearch) search(host *engine.Host, cycle, steps int64) (dfs.Outcome, assignment) {
	if cycle != s.cycle {
		s.stoppedAt, s.subsearch = nil, nil
	}
	if s.subsearch == nil {
		s.subsearch = engine.NewSubsearch(s.info(), s.report)
	}
	s.host, s.counter, s.cycle, s.steps, s.found = host, host.Counter(), cycle, steps, nil
	outcome := dfs.Interrupted
	host.RunSubsearch(s.subsearch, func() {
		s.stoppedAt, s.skipTo = nil, s.stoppedAt
		outcome = s.open(int64(s.workers))
	})
	s.save(host)
	return outcome, s.found
}

// open fills the first of the stations that are left, and from there the others.
func (s *stationSearch) open(stations int64) dfs.Outcome {
	if len(s.path) == int(s.tasks) {
		s.found = make(assignment, s.tasks)
		for _, move := range s.path {
			task, worker := decode(move)
			s.found[task] = worker
		}
		return dfs.Found
	}
	depth, resumed := s.depth(stations), len(s.skipTo) > 0
	if !resumed && stations <= s.deadEnds[string(s.doneAsKey())] { // which is 0 for a new set
		s.counter.PruneDominated(depth, ruleStationSearch, 1)
		return dfs.Exhausted
	}
	if depth == len(s.stations) {
		s.stations = append(s.stations, &openStation{after: stations - 1, costs: make([]taskCost, s.tasks)})
	}
	station, stepsBefore := s.stations[depth], int64(math.MaxInt64) // if an earlier run has expanded the node
	slack := s.findSlack(station)
	if !resumed {
		stepsBefore = s.steps
		s.steps = max(0, s.steps-int64(s.tasks)*int64(1+len(station.workers))/tasksPerStep)
		if slack < 0 || s.crowded(stations) {
			s.counter.PruneByBound(depth, ruleStationSearch, 1)
			return dfs.Exhausted
		}
		if !s.counter.Expand(depth) {
			return s.stop(dfs.Interrupted)
		}
	}
	if outcome := s.staff(station, slack); outcome != dfs.Exhausted {
		return outcome
	}
	key := s.doneAsKey()
	s.rememberDeadEnd(key, stations)
	if steps := stepsBefore - s.steps; steps > s.costliest.MinCost {
		s.costliest.Add(deadEnd{slices.Clone(key), stations, steps})
	}
	return dfs.Exhausted
}

// staff tries each worker at the station.
func (s *stationSearch) staff(station *openStation, slack int64) dfs.Outcome {
	station.ready = s.appendReady(station.ready[:0])
	// With no arc left, any station can come first: any worker's, or of equal workers the first task's.
	station.lastLeader = -1
	for i, task := range station.ready {
		if len(s.successors[task]) > 0 {
			station.lastLeader = i
		}
	}
	station.anyOrder = station.lastLeader < 0
	workers := station.workers
	if station.anyOrder {
		workers = workers[:1]
	}
	for _, worker := range workers {
		station.worker = worker
		s.staffed.Add(worker)
		outcome := s.fill(station, load{room: s.cycle, maxRoom: s.cycle, slack: slack, leads: station.anyOrder})
		s.staffed.Remove(worker)
		if outcome != dfs.Exhausted {
			return outcome
		}
	}
	return dfs.Exhausted
}

// depth returns the depth of a node that has the given number of stations left.
func (s *stationSearch) depth(stations int64) int { return int(int64(s.workers) - stations) }

// stop records where the next run is to continue.
func (s *stationSearch) stop(why dfs.Outcome) dfs.Outcome {
	s.stoppedAt = slices.Clone(s.path)
	return why
}

// appendReady lists first the tasks on which most work depends.
func (s *stationSearch) appendReady(ready []int32) []int32 {
	for task, waiting := range s.waiting {
		if waiting == 0 && !s.done.Has(int32(task)) {
			ready = append(ready, int32(task))
		}
	}
	slices.SortStableFunc(ready, func(a, b int32) int { return cmp.Compare(s.tails[b], s.tails[a]) })
	return ready
}

// fill tries every way to add ready tasks to a load, and continues from those that no other dominates.
func (s *stationSearch) fill(station *openStation, l load) dfs.Outcome {
	times, weight := s.times[station.worker], s.weights[station.worker]
	for i := l.next; i < len(station.ready); i++ {
		if !l.leads && i > station.lastLeader {
			return dfs.Exhausted
		}
		task := station.ready[i]
		time, cost := times[task], &station.costs[task]
		if time <= l.room && weight*time-cost.least <= l.slack {
			leads := l.leads || len(s.successors[task]) > 0
			more := load{i + 1, l.room - time, l.maxRoom, l.slack - (weight*time - cost.least), leads}
			for _, other := range station.ready[:i] {
				if s.dominators.Row(task).Has(other) && !s.done.Has(other) {
					more.maxRoom = min(more.maxRoom, times[other]-time-1)
				}
			}
			if outcome := s.take(station, task, more); outcome != dfs.Exhausted {
				return outcome
			}
		}
		if l.maxRoom = min(l.maxRoom, time-1); cost.worker == station.worker {
			l.slack -= cost.regret
		}
		if l.maxRoom < 0 || l.slack < 0 || s.tails[task] > station.capacity-weight*s.cycle {
			return dfs.Exhausted // the task cannot be skipped
		}
		if i == 0 && station.anyOrder && len(station.workers) == 1 {
			return dfs.Exhausted
		}
	}
	if l.room > l.maxRoom || !l.leads {
		return dfs.Exhausted
	}
	if weight*l.room > l.slack {
		s.counter.PruneByBound(s.depth(station.after), ruleStationSearch, 1)
		return dfs.Exhausted
	}
	return s.open(station.after)
}

// take does a task at the station, fills it further, and takes the task back.
func (s *stationSearch) take(station *openStation, task int32, l load) dfs.Outcome {
	move, resumed := encode(task, station.worker), len(s.skipTo) > 0
	if l.maxRoom < 0 || resumed && move != s.skipTo[0] {
		return dfs.Exhausted // by a dominator, or by an earlier run
	}
	wereReady := len(station.ready)
	s.done.Add(task)
	s.path = append(s.path, move)
	for _, other := range s.successors[task] {
		s.waiting[other]--
		if s.waiting[other] == 0 {
			station.ready = append(station.ready, other)
		}
	}
	var outcome dfs.Outcome
	switch {
	case resumed:
		s.skipTo = s.skipTo[1:]
		outcome = s.fill(station, l)
	case s.steps == 0:
		outcome = s.stop(dfs.OutOfBudget)
	case s.steps%stepBatch == 0 && !s.counter.Continue():
		outcome = s.stop(dfs.Interrupted)
	default:
		s.steps--
		outcome = s.fill(station, l)
	}
	for _, other := range s.successors[task] {
		s.waiting[other]++
	}
	s.done.Remove(task)
	s.path, station.ready = s.path[:len(s.path)-1], station.ready[:wereReady]
	return outcome
}

// doneAsKey returns the done tasks, and their workers unless all are equal, as a map key, valid until the next call.
func (s *stationSearch) doneAsKey() []byte {
	s.key = s.key[:0]
	for _, word := range s.done {
		s.key = binary.LittleEndian.AppendUint64(s.key, word)
	}
	if s.keyHasWorkers {
		for _, word := range s.staffed {
			s.key = binary.LittleEndian.AppendUint64(s.key, word)
		}
	}
	return s.key
}

// rememberDeadEnd stores a dead end, unless that would use more than half of the memory cap. Not
// storing one only costs time.
func (s *stationSearch) rememberDeadEnd(key []byte, stations int64) {
	if _, known := s.deadEnds[string(key)]; !known && len(s.deadEnds)%deadEndBatch == 0 {
		bytes := int64(deadEndBatch * (deadEndBytes + len(key)))
		if free, limit := s.host.Memory(); free-bytes < limit/2 {
			return
		}
		if !s.host.Reserve(bytes) {
			return
		}
	}
	s.deadEnds[string(key)] = stations
}
