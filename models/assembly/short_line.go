package assembly

import "math/bits"

const (
	// maxShortWorkers is how many workers a word holds.
	maxShortWorkers = 64
	// With more than maxTasksPerWorker, a station has too many loads to list, and the tree does better.
	maxTasksPerWorker = 12
	// shortRoomBits gives a knapsack table up to 128 capacity values.
	shortRoomBits = 7
)

// A shortLine is a line of up to [maxSetTasks] tasks at one cycle time, in the form that priced-stations reads.
// Its tasks are numbered in topological order.
type shortLine struct {
	original           *line
	all, withSuccessor taskSet
	// These are as in [line].
	earlier, later, predecessors, successors [maxSetTasks]taskSet

	cycle int64
	shift uint8 // the knapsack tables count time in units of 2^shift
	crew  []shortWorker
}

type shortWorker struct {
	times [maxSetTasks]int64
	fits  taskSet // the tasks that take no longer than the cycle time
	// partners has, for each task, the others that fit together with it and with all between the two.
	partners [maxSetTasks]taskSet
	equals   uint64 // the workers of a lower number who have the same times
}

// isShort reports whether the line is one for priced-stations.
func (l *line) isShort() bool {
	return l.tasks <= min(maxSetTasks, maxTasksPerWorker*l.workers) && l.workers <= maxShortWorkers
}

func newShortLine(l *line, cycle int64) *shortLine {
	s := &shortLine{original: l, cycle: cycle, crew: make([]shortWorker, l.workers)}
	s.shift = uint8(max(0, bits.Len64(uint64(cycle))-shortRoomBits))
	places := make([]uint8, l.tasks)
	for place, task := range l.sorted {
		places[task] = uint8(place)
		own := singletons[place]
		s.all, s.earlier[place] = s.all.or(own), own
		for _, other := range l.predecessors[task] {
			s.predecessors[place] = s.predecessors[place].or(singletons[places[other]])
			s.successors[places[other]] = s.successors[places[other]].or(own)
			s.earlier[place] = s.earlier[place].or(s.earlier[places[other]])
		}
		s.withSuccessor = s.withSuccessor.or(s.predecessors[place])
		for other := range s.earlier[place].members {
			s.later[other] = s.later[other].or(own)
		}
	}
	for worker := range s.crew {
		w := &s.crew[worker]
		for place, task := range l.sorted {
			if w.times[place] = l.times[worker][task]; w.times[place] <= cycle {
				w.fits = w.fits.or(singletons[place])
			}
		}
		s.findPartners(w)
		for other := 0; other < worker && l.firstEqual != nil; other++ {
			if l.firstEqual[other] == l.firstEqual[worker] {
				w.equals |= 1 << other
			}
		}
	}
	return s
}

func (s *shortLine) findPartners(w *shortWorker) {
	for tasks := w.fits; !tasks.empty(); tasks = tasks.rest() {
		a := tasks.first()
		for b := range tasks.rest().members {
			load, room := s.later[a].and(s.earlier[b]).or(singletons[a]).or(singletons[b]), s.cycle
			for ; !load.empty() && room >= 0; load = load.rest() {
				room -= w.times[load.first()]
			}
			if room >= 0 {
				w.partners[a], w.partners[b] = w.partners[a].or(singletons[b]), w.partners[b].or(singletons[a])
			}
		}
	}
}

// ready returns those of the tasks that have no predecessor among them.
func (s *shortLine) ready(tasks taskSet) (ready taskSet) {
	for task := range tasks.members {
		if s.predecessors[task].and(tasks).empty() {
			ready = ready.or(singletons[task])
		}
	}
	return ready
}

// time returns how long the worker takes for the tasks.
func (w *shortWorker) time(tasks taskSet) (time int64) {
	for task := range tasks.members {
		time += w.times[task]
	}
	return time
}

// eachWorker yields the members of a set of workers.
func eachWorker(workers uint64) func(func(int) bool) {
	return func(yield func(int) bool) {
		for left := workers; left != 0 && yield(bits.TrailingZeros64(left)); left &= left - 1 {
		}
	}
}
