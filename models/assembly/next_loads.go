package assembly

// A node may have up to maxNextLoads children, and take maxListingSteps to list them. With more, the search has
// no chance of ending.
const maxNextLoads, maxListingSteps = 1 << 16, 1 << 22

// A nextLoad is a way to fill the next station, with the slack that it leaves at its parent's prices.
type nextLoad struct {
	remainder
	slack int32
}

// A loadLister lists the loads of the next station that leave a slack which is not negative.
//
// Only maximal loads are listed: a task that is ready and still fits can be moved up to this station, which
// only relieves a later one. Idle workers come last, and equal workers in the order of their numbers.
//
// A load must have a task with a successor: the first such station of a line needs nothing from those before it,
// so it can change places with them. If no such task is left, any order will do, and only one worker is tried.
type loadLister struct {
	*remainderPricer
	out       []nextLoad
	leaders   taskSet            // the tasks of the remainder that have a successor
	others    uint64             // the workers of the later stations
	after     [maxSetTasks]uint8 // by task: how many items are this task or have a higher number
	stepsLeft int64
}

// listLoads must follow the bound that returned the pricing. It reports false if there are too many.
func (l *loadLister) listLoads(r remainder, at *pricing) (loads []nextLoad, complete bool) {
	l.out, l.prices, l.stepsLeft = nil, &at.prices, maxListingSteps
	l.leaders = r.tasks.and(l.withSuccessor)
	ready := l.ready(r.tasks)
	for worker := range eachWorker(r.workers) {
		w := &l.crew[worker]
		if w.equals&r.workers != 0 || ready.and(w.fits).empty() {
			continue
		}
		items := l.lists[worker][:0]
		for task := uint8(l.original.tasks); task > 0; {
			if task--; !r.tasks.and(w.fits).and(singletons[task]).empty() {
				items = l.table.add(items, l.shortLine, w, task)
				l.after[task] = uint8(len(items))
			}
		}
		l.table.fill(items, l.prices)
		l.worker, l.others = w, r.workers&^(1<<worker)
		l.fill(r.tasks, ready.and(w.fits), l.cycle, never, at.slack-l.values[worker])
		if l.leaders.empty() {
			break
		}
	}
	l.work += (maxListingSteps - l.stepsLeft) / 2
	return l.out, l.stepsLeft >= 0 && len(l.out) <= maxNextLoads
}

// fill takes or skips each of the ready tasks, in increasing order. slack is that of the load so far.
func (l *loadLister) fill(left, ready taskSet, room, shortestSkipped int64, slack int32) {
	if l.stepsLeft--; l.stepsLeft < 0 || len(l.out) > maxNextLoads {
		return
	}
	w, units := l.worker, room>>(l.shift%64)
	for ; !ready.empty(); ready = ready.rest() {
		task := ready.first()
		time := w.times[task]
		if time > room {
			continue
		}
		if slack+l.table.value(int(l.after[task]), units) < 0 {
			return
		}
		rest, next := left.without(singletons[task]), ready.rest()
		for others := l.successors[task].and(w.fits); !others.empty(); others = others.rest() {
			if other := others.first(); l.predecessors[other].and(rest).empty() {
				next = next.or(singletons[other])
			}
		}
		l.fill(rest, next, room-time, shortestSkipped, slack+int32(l.prices[task]))
		if shortestSkipped = min(shortestSkipped, time); time == 0 {
			return // no load without it is maximal
		}
	}
	if slack >= 0 && shortestSkipped > room && (l.leaders.empty() || !l.leaders.without(left).empty()) {
		l.out = append(l.out, nextLoad{remainder{left, l.others}, slack})
	}
}
