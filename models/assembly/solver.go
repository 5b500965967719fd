package assembly

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
)

// A solver stands at a node, with a state for each node on the way there. The
// tree's walkers and the short searches beside it each have one.
type solver struct {
	propagator
	stack   []*state
	decided []int32 // the task that was given on the way to each depth
	depth   int

	bounder   *bounder
	knapsacks *knapsacks
	// bound is the highest of the paper's bounds at the node last settled.
	bound   int64
	boundBy engine.RuleID

	root    *state // as it is before any reasoning
	found   crew   // by the last dive
	record  record
	options []option
	room    []float32 // by task
}

// A record says, for each task, how often it was branched on of late, and how much
// of that failed. A child that survives counts by the share of slack that it lost.
type record struct{ tries, failures []float32 }

func (l *line) blankRecord() record {
	return record{make([]float32, l.tasks), make([]float32, l.tasks)}
}

func (r record) note(task int32, failure float32) {
	const memory = 400
	if r.tries[task], r.failures[task] = r.tries[task]+1, r.failures[task]+failure; r.tries[task] > memory {
		r.tries[task], r.failures[task] = r.tries[task]/2, r.failures[task]/2
	}
}

func (r record) clone() record { return record{slices.Clone(r.tries), slices.Clone(r.failures)} }

// rootSteps is how many steps prices get from a standing start.
const rootSteps = 40

// An option is one worker for the task that is branched on.
type option struct {
	worker int32
	rank   int64 // the lowest is tried first
}

func byRank(a, b option) int { return cmp.Compare(a.rank, b.rank) }

func newSolver(l *line, uses *[ruleCount]bool, from record) *solver {
	s := &solver{propagator: newPropagator(l, uses), root: newRootState(l), stack: []*state{newRootState(l)}, decided: []int32{-1}, record: from.clone(), room: make([]float32, l.tasks)}
	s.state, s.bounder, s.knapsacks = s.stack[0], newBounder(&s.propagator), newKnapsacks(&s.propagator)
	return s
}

func (s *solver) down(task, worker int32) {
	if s.depth++; s.depth == len(s.stack) {
		s.stack, s.decided = append(s.stack, newState(s.line)), append(s.decided, 0)
	}
	s.state, s.decided[s.depth] = s.stack[s.depth], task
	s.copyFrom(s.stack[s.depth-1])
	s.give(task, worker, engine.NoRule)
}

func (s *solver) up() {
	s.depth--
	s.state = s.stack[s.depth]
}

// settle applies every rule in use, and reports whether the node survives.
func (s *solver) settle() bool {
	clear(s.fresh)
	alive := s.reason()
	if task := s.decided[s.depth]; task >= 0 && !alive {
		s.record.note(task, 1)
	} else if task >= 0 {
		s.record.note(task, 1.5*max(0, 1-float32(s.knapsacks.slack+1)/float32(s.slack+1)))
	}
	s.slack = max(0, s.knapsacks.slack)
	return alive
}

func (s *solver) reason() bool {
	steps := 6 // from the parent's prices
	if s.depth == 0 {
		steps = rootSteps
	}
	if s.bound, s.boundBy = slices.Max(s.loads), engine.NoRule; s.bound > s.cycle {
		return s.fail(engine.NoRule)
	}
	if !s.propagate() {
		return false
	}
	if s.uses[ruleKnapsacks] && s.knapsacks.bound(steps) && !s.propagate() || s.failed {
		return false
	}
	if slices.Contains(s.uses[:ruleKnapsacks], true) || !s.uses[ruleFailures] {
		s.bounder.measure()
		if bound, by := s.bounder.bound(steps); bound > s.cycle {
			return s.fail(by)
		} else if bound > s.bound {
			s.bound, s.boundBy = bound, by
		}
	}
	return true
}

// branch picks a free task of a settled node, and lists its workers, best first.
func (s *solver) branch() (task int32, options []option) {
	if s.charge(engine.NoRule); s.uses[ruleFailures] {
		s.charge(ruleFailures)
		task = s.chooseByFailures()
	} else {
		task = s.chooseByWorkers()
	}
	slices.SortStableFunc(s.options, byRank)
	return task, s.options
}

// chooseByWorkers is the paper's order: the task with the most workers ruled out,
// by a direct cycle or by LC1, and of those the one whose least LC1 is highest.
// Its workers come in order of LC1.
func (s *solver) chooseByWorkers() (chosen int32) {
	work, fewest, highest := s.bounder.leastWork(), s.workers+1, int64(0)
	after := func(task, worker int32) int64 {
		time := s.times[worker][task]
		return max(s.loads[worker]+time, ceilDiv(work-s.bounder.least[task]+time, int64(s.workers)))
	}
	for task := range s.free.Members {
		count, least := int32(0), int64(never)
		for worker := range s.workers {
			if s.open.Row(worker).Has(task) && after(task, worker) <= s.cycle && !s.closesCycle(task, worker) {
				count, least = count+1, min(least, after(task, worker))
			}
		}
		if count < fewest || count == fewest && least > highest {
			chosen, fewest, highest = task, count, least
		}
	}
	s.listOptions(chosen, func(worker int32) int64 { return after(chosen, worker) })
	return chosen
}

func (s *solver) closesCycle(task, worker int32) bool {
	for other := range s.workers {
		if s.follows.Row(worker).Has(other) && s.downstream.Row(other).Has(task) || s.follows.Row(other).Has(worker) && s.upstream.Row(other).Has(task) {
			return true
		}
	}
	return false
}

func (s *solver) listOptions(task int32, rank func(worker int32) int64) {
	s.options = s.options[:0]
	for worker := range s.workers {
		if s.open.Row(worker).Has(task) {
			s.options = append(s.options, option{worker, rank(worker)})
		}
	}
}

// chooseByFailures favours a task that fails often, has a high price, and has few
// workers, who count for less the more of the slack they would use up. The workers come in order of regret.
func (s *solver) chooseByFailures() (chosen int32) {
	k := s.knapsacks
	clear(s.room)
	if s.uses[ruleKnapsacks] {
		perRegret := 0.6 / float32(k.slack+1)
		for i := range k.items {
			if it := &k.items[i]; s.open.Row(it.worker).Has(it.task) {
				s.room[it.task] += 1 - float32(it.with)*perRegret
			}
		}
	} else {
		for worker := range s.workers {
			for task := range s.open.Row(worker).Members {
				s.room[task]++
			}
		}
	}
	best := float32(-1)
	for task := range s.free.Members {
		if score := s.appeal(task); score > best {
			chosen, best = task, score
		}
	}
	s.listByRegret(chosen)
	return chosen
}

func (s *solver) appeal(task int32) float32 {
	rate := (s.record.failures[task] + 1) / (s.record.tries[task] + 2)
	return rate * float32(math.Sqrt(float64(s.prices[task]))) / s.room[task]
}

func (s *solver) listByRegret(task int32) {
	k := s.knapsacks
	s.listOptions(task, func(worker int32) int64 {
		for i := int(k.first[task]); s.uses[ruleKnapsacks]; i++ {
			if k.items[i].worker == worker {
				return int64(k.items[i].with)
			}
		}
		return s.times[worker][task]
	})
}

// An outcome is how a short search ended.
type outcome int

const (
	refuted outcome = iota // no line is as fast as the trial cycle time
	found
	abandoned
)

// dive searches below the present node, depth-first, and counts each node against
// the budget. It stops at the first line that it finds.
func (s *solver) dive(host *engine.Host, budget *int64) outcome {
	if *budget--; *budget < 0 || !host.Continue() {
		return abandoned
	}
	if !s.settle() {
		return refuted
	}
	if s.free.Empty() {
		s.found = s.crew(s.line)
		return found
	}
	task, options := s.branch()
	var few [24]option
	for _, option := range append(few[:0], options...) {
		s.down(task, option.worker)
		result := s.dive(host, budget)
		if s.up(); result != refuted {
			return result
		}
	}
	return refuted
}

// restart forgets all that was drawn from another cycle time. The solver must be at the root.
func (s *solver) restart(cycle int64) {
	s.cycle = cycle
	s.copyFrom(s.root)
}

// try searches from the root for a line of at most the given cycle time, and offers it.
func (s *solver) try(host *engine.Host, cycle int64, budget *int64) outcome {
	s.restart(cycle)
	result := s.dive(host, budget)
	if result == found {
		host.Offer(s.found, ruleRefute)
	}
	return result
}
