package assembly

import (
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
)

// The values of the rule annealing, tuned empirically on lines of 100 to 1000 tasks.
const (
	// In mean task times: the temperature, and how much slower a task may become by a move.
	temperature, maxSlowdown = 0.18, 4
	// After a sweep, the penalty of a station over the target grows by penaltyGrowth. Each penalty then falls by
	// the fraction penaltyDecay of the way to minPenalty.
	minPenalty, penaltyGrowth, penaltyDecay = 1.0, 2, 0.005
	// A move takes along at most maxFollowers tasks that would otherwise be on the wrong side of its own.
	maxFollowers = 3
	// The target is below the best cycle time by one unit and 1/targetResolution, so that the unit does not matter.
	targetResolution = 200
)

// An annealer moves tasks between the stations of a line, and keeps the order of its workers. A beam chooses
// that order well, but places each task without knowing who comes later.
//
// It minimises the sum of the loads, plus a penalty on each load's excess over a target cycle time. The
// temperature is constant. Instead, the penalty of a station grows while it is over the target, as in the
// breakout method (Morris 1993), until its excess moves to where there is room.
type annealer struct {
	*line
	random *rand.Rand
	cycle  int64 // the best since the start, or Infinity before it
	target int64
	unit   float64 // the mean time of a task at the start

	order     []int32   // by station: its worker
	station   []int32   // by task
	members   [][]int32 // by station: its tasks, before the pending shifts
	loads     []int64   // by station
	penalties []float64 // by station: the cost of a unit of excess

	pending []shift // the move that is being tried
	cost    float64 // of that move
}

// A shift is one task's part in a move.
type shift struct{ task, from, to int32 }

func newAnnealer(l *line, seed uint64) *annealer {
	return &annealer{
		line: l, random: rand.New(rand.NewPCG(seed, 0)), cycle: engine.Infinity, station: make([]int32, l.tasks),
	}
}

func (a *annealer) startFrom(workers assignment) {
	a.order, a.members, a.loads = a.stations(workers), make([][]int32, a.workers), make([]int64, a.workers)
	a.penalties = slices.Repeat([]float64{minPenalty}, int(a.workers))
	for task, worker := range workers {
		station := slices.Index(a.order, worker)
		a.station[task], a.members[station] = int32(station), append(a.members[station], int32(task))
		a.loads[station] += a.times[worker][task]
	}
	a.unit = float64(sum(a.loads)) / float64(a.tasks)
	a.lowerTarget()
}

func (a *annealer) lowerTarget() {
	a.cycle = slices.Max(a.loads)
	a.target = a.cycle - 1 - a.cycle/targetResolution
}

// run tries a move for each task in each sweep.
func (a *annealer) run(host *engine.Host, best *knownLine, sweeps int) {
	host.Charge(ruleAnnealing)
	host.SetPhase("moving tasks between stations")
	for ; sweeps > 0 && host.Continue(); sweeps-- {
		for task := range a.tasks {
			a.tryMove(task)
		}
		for station, load := range a.loads {
			if load > a.target {
				a.penalties[station] += penaltyGrowth
			}
			a.penalties[station] -= penaltyDecay * (a.penalties[station] - minPenalty)
		}
		if slices.Max(a.loads) < a.cycle {
			a.lowerTarget()
			workers := make(assignment, a.tasks)
			for task, station := range a.station {
				workers[task] = a.order[station]
			}
			best.offer(host, a.line, workers, ruleAnnealing)
		}
	}
}

// tryMove moves a task to a random station, at most one beyond those that its neighbours allow. If that costs
// too much and overloads the station, another task leaves it.
func (a *annealer) tryMove(task int32) {
	first, last := a.window(task)
	first, last = max(0, first-1), min(last+1, a.workers-1)
	if first == last {
		return
	}
	from := a.station[task]
	to := a.otherStation(first, last, from)
	slower := float64(a.timeAt(to, task) - a.timeAt(from, task))
	if slower > maxSlowdown*a.unit {
		return
	}
	a.pending, a.cost = a.pending[:0], 0
	if !a.shiftWithFollowers(task, to) {
		a.undo()
		return
	}
	allowed := temperature * a.unit * a.random.ExpFloat64()
	if a.cost > allowed && a.loads[to] > a.target {
		a.eject(to, from)
	}
	if a.cost > allowed {
		a.undo()
		return
	}
	for _, s := range a.pending {
		tasks := a.members[s.from]
		tasks[slices.Index(tasks, s.task)] = tasks[len(tasks)-1]
		a.members[s.from], a.members[s.to] = tasks[:len(tasks)-1], append(a.members[s.to], s.task)
	}
}

// shiftWithFollowers reports false if too many tasks would have to follow, or the worker cannot do one.
func (a *annealer) shiftWithFollowers(task, to int32) bool {
	neighbours, direction := a.successors, int32(1)
	if to < a.station[task] {
		neighbours, direction = a.predecessors, -1
	}
	if !a.shift(task, to) {
		return false
	}
	for i := 0; i < len(a.pending); i++ {
		for _, other := range neighbours[a.pending[i].task] {
			if (to-a.station[other])*direction > 0 && (len(a.pending) > maxFollowers || !a.shift(other, to)) {
				return false
			}
		}
	}
	return true
}

// eject moves a random task out of a station, if it can: half the time to the vacated one.
func (a *annealer) eject(station, vacated int32) {
	tasks := a.members[station]
	if len(tasks) == 0 {
		return
	}
	task := tasks[a.random.IntN(len(tasks))]
	switch first, last := a.window(task); {
	case first == last:
	case first <= vacated && vacated <= last && a.random.IntN(2) == 0:
		a.shift(task, vacated)
	default:
		a.shift(task, a.otherStation(first, last, station))
	}
}

// window returns the stations that a task can have while all others stay.
func (a *annealer) window(task int32) (first, last int32) {
	last = a.workers - 1
	for _, other := range a.predecessors[task] {
		first = max(first, a.station[other])
	}
	for _, other := range a.successors[task] {
		last = min(last, a.station[other])
	}
	return first, last
}

func (a *annealer) otherStation(first, last, except int32) int32 {
	station := first + a.random.Int32N(last-first)
	if station >= except {
		station++
	}
	return station
}

func (a *annealer) timeAt(station, task int32) int64 { return a.times[a.order[station]][task] }

// shift adds to the pending move, unless the worker cannot do the task.
func (a *annealer) shift(task, to int32) bool {
	from, time := a.station[task], a.timeAt(to, task)
	if time == never {
		return false
	}
	a.addLoad(from, -a.timeAt(from, task))
	a.addLoad(to, time)
	a.station[task], a.pending = to, append(a.pending, shift{task, from, to})
	return true
}

func (a *annealer) addLoad(station int32, time int64) {
	excess := a.loads[station] - a.target
	a.cost += float64(time) + a.penalties[station]*float64(max(0, excess+time)-max(0, excess))
	a.loads[station] += time
}

func (a *annealer) undo() {
	for _, s := range a.pending {
		a.station[s.task] = s.from
		a.loads[s.from] += a.timeAt(s.from, s.task)
		a.loads[s.to] -= a.timeAt(s.to, s.task)
	}
}
