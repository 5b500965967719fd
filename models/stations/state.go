package stations

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
)

// A state is a partial line: some full stations, and perhaps an open one.
type state struct {
	*boundedLine
	on          ruleSet
	done, ready bitset.Set // a task is ready if it is not done and its predecessors are
	waiting     []int32    // by task: its predecessors that are not done
	steps       []step     // the first is the starting point, and each other adds a task

	// [state.look] sets these.
	joiners bitset.Set // the ready tasks that may still join the last station
	full    bool       // no ready task fits there
	stuck   bool       // some do, but none is a joiner
}

// A step is the state's totals after a task was added.
type step struct {
	task      int32
	stations  int32   // including the open one
	remaining weights // of the tasks that are not done
	room      weights // in the last station
}

func newState(l *boundedLine, on ruleSet) *state {
	n := int(l.tasks)
	s := &state{
		boundedLine: l, on: on, waiting: make([]int32, n), steps: make([]step, 0, n+1),
		done: bitset.New(n), ready: bitset.New(n), joiners: bitset.New(n),
	}
	s.restart(s.done, 0)
	return s
}

// restart begins from a set of tasks that fill the given number of stations.
func (s *state) restart(done bitset.Set, stations int32) {
	copy(s.done, done)
	clear(s.ready)
	clear(s.waiting)
	first := step{task: none, stations: stations}
	first.room[ruleLB1] = -1 // not even a task of time 0 fits
	for task := range s.tasks {
		if s.done.Has(task) {
			continue
		}
		if s.waiting[task] == 0 { // which is final, in topological order
			s.ready.Add(task)
		}
		for _, next := range s.successors[task] {
			s.waiting[next]++
		}
		for k, weight := range &s.weights[task] {
			first.remaining[k] += weight
		}
	}
	s.steps = append(s.steps[:0], first)
}

func (s *state) last() *step { return &s.steps[len(s.steps)-1] }

// take adds a ready task to the last station, or to a new one if it does not fit.
func (s *state) take(task int32) {
	before := s.last()
	s.steps = s.steps[:len(s.steps)+1]
	at, room := s.last(), &before.room
	at.task, at.stations = task, before.stations
	if s.times[task] > room[ruleLB1] {
		at.stations, room = at.stations+1, &s.capacity
	}
	for k, weight := range &s.weights[task] {
		at.remaining[k], at.room[k] = before.remaining[k]-weight, room[k]-weight
	}
	s.done.Add(task)
	s.ready.Remove(task)
	for _, next := range s.successors[task] {
		if s.waiting[next]--; s.waiting[next] == 0 {
			s.ready.Add(next)
		}
	}
}

// undo reverses the last take.
func (s *state) undo() {
	task := s.last().task
	s.steps = s.steps[:len(s.steps)-1]
	s.done.Remove(task)
	s.ready.Add(task)
	for _, next := range s.successors[task] {
		s.waiting[next]++
		s.ready.Remove(next)
	}
}

// load returns the steps that filled the last station.
func (s *state) load() []step {
	first := len(s.steps)
	for first > 1 && s.steps[first-1].stations == s.last().stations {
		first--
	}
	return s.steps[first:]
}

// look finds the joiners. Under load-order they must have a higher number than the last task.
func (s *state) look() {
	at, first := s.last(), 0
	if s.on[ruleLoadOrder] {
		first = int(at.task)
	}
	fitting := s.fitting(at.room[ruleLB1])
	ready, joiners := s.ready[:len(fitting)], s.joiners[:len(fitting)]
	var fits, joins uint64
	for i, word := range fitting {
		word &= ready[i]
		fits |= word
		word &= ^uint64(0) << uint(max(0, first-64*i))
		joiners[i], joins = word, joins|word
	}
	s.full, s.stuck = fits == 0, fits != 0 && joins == 0
}

// appendChildren appends the tasks that can come next, in increasing order. It must follow look.
func (s *state) appendChildren(tasks []int32) []int32 {
	next := s.joiners
	if s.full {
		next = s.ready
	}
	for i, word := range next {
		for ; word != 0; word &= word - 1 {
			tasks = append(tasks, bitset.Lowest(i, word))
		}
	}
	return tasks
}

// dominance returns the rule by which the last station's load is not worth trying, or [engine.NoRule].
// It must follow look.
func (s *state) dominance() engine.RuleID {
	if s.stuck {
		return ruleLoadOrder
	}
	if s.on[ruleJackson] {
		if task, _ := s.swap(); task != none {
			return ruleJackson
		}
	}
	return engine.NoRule
}

// swap finds a task of the last station, and a ready dominator that could replace it (Jackson 1956). The
// task could then take the dominator's place further down the line, where it fits and still precedes its
// successors. Before the station is full, only a skipped task of equal time is certain to be such a dominator.
func (s *state) swap() (task, dominator int32) {
	load, idle := s.steps[len(s.steps)-1:], int64(0)
	if s.full {
		load, idle = s.load(), s.last().room[ruleLB1]
	} else if !s.on[ruleLoadOrder] {
		return none, none
	}
	for i := range load {
		task := load[i].task
		fitting := s.fitting(s.times[task] + idle)
		for k, word := range s.dominators.Row(task)[:task/64+1] {
			if word &= s.ready[k] & fitting[k]; word != 0 {
				return task, bitset.Lowest(k, word)
			}
		}
	}
	return none, none
}

// bound returns the highest of the bounds in use. It must follow look.
func (s *state) bound() (bound int64, rule engine.RuleID) {
	at := s.last()
	more, rule := int64(0), engine.NoRule
	for k := range packingRules {
		if overflow := s.overflow(k); overflow > more*s.capacity[k] && s.on[k] {
			more, rule = ceilDiv(overflow, s.capacity[k]), k
		}
	}
	for s.on[ruleTails] && s.waiterWithTailAbove(more) != none {
		more, rule = more+1, ruleTails
	}
	return int64(at.stations) + more, rule
}

// overflow returns the weight, under a bin-packing bound, that must go to the stations after the last.
func (s *state) overflow(rule engine.RuleID) int64 {
	if at := s.last(); !s.full {
		return at.remaining[rule] - at.room[rule]
	}
	return s.last().remaining[rule]
}

// waiterWithTailAbove returns a ready task that cannot join the last station, and that needs more than the
// given number of stations with its successors; or none.
func (s *state) waiterWithTailAbove(stations int64) int32 {
	if stations >= s.maxTail {
		return none
	}
	for i, word := range s.tailAbove.Row(int32(stations)) {
		if word &= s.ready[i] &^ s.joiners[i]; word != 0 {
			return bitset.Lowest(i, word)
		}
	}
	return none
}

// stations returns the station of each task that was added since the restart, and [none] for the others.
func (s *state) stations() []int32 {
	stations := slices.Repeat([]int32{none}, int(s.tasks))
	for _, step := range s.steps[1:] {
		stations[step.task] = step.stations - 1
	}
	return stations
}
