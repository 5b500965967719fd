package assembly

import (
	"math"
	"math/rand/v2"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
)

const (
	// randomLoads is how many loads the probabilistic beam draws for each worker.
	randomLoads = 5
	// The other beam tries the loads that skip at most maxSkips of the best tasks. They grow with the
	// cube of a station's tasks, so it tries about loadsWork / (tasks × workers) of them, and at
	// least minLoads. These were tuned on the Tonge and Wee-Mag lines.
	maxSkips  = 2
	loadsWork = 1 << 22
	minLoads  = 16
	// epsilon keeps a time of zero from causing a division by zero, or a probability of zero.
	epsilon = 1e-3
	// noMargin is a [stationFiller.rateMargin] that gives up no load.
	noMargin = 1e18
)

// A stationFiller extends a partial line by one station, in many ways. The score of each
// is an estimate of the work that it leaves.
type stationFiller struct {
	*line
	cycle  int64
	random *rand.Rand
	out    *beamLevel
	keys   []uint64 // random, to hash a set of tasks and workers by (Zobrist 1970)
	// secondBestShare is the weight with which a task counts at its second-best time, and not at its
	// best: the best worker may well be in the wrong place.
	secondBestShare float32
	// positionalWeights has each task's minimum time plus those of all later tasks (Helgeson and
	// Birnie 1961). Only the probabilistic beam has them.
	positionalWeights []float32
	prices            *prices    // only mean-beam and urgency-beam have them
	urgencies         *urgencies // only urgency-beam has them
	skips             int        // how many of the best tasks a load may skip
	minRate           float32    // a ready task that saves less per unit of time is not tried
	// A load is given up if it would miss the beam even with its room filled at the best available rate plus
	// rateMargin. The margin allows for better tasks that are not available yet.
	rateMargin float32

	current   partialLine  // with the station that is being filled
	available []int32      // the tasks whose predecessors are done, some of them done too
	waiting   []int32      // by task: its predecessors that are not done
	quickest  [][3]float32 // by task: the minimum times among the remaining workers
	saving    []float32    // by task: the work that doing it here saves the others
	lowest    float32      // the best score of those that were tried
	loadsLeft int32        // how many more loads may be tried
}

func newStationFiller(l *line, rule engine.RuleID, cycle int64, random *rand.Rand, out *beamLevel) *stationFiller {
	f := &stationFiller{
		line: l, cycle: cycle, random: random, out: out, keys: make([]uint64, l.tasks+l.workers),
		skips: maxSkips, rateMargin: noMargin,
		current: partialLine{used: bitset.New(int(l.tasks + l.workers))},
		waiting: make([]int32, l.tasks), quickest: make([][3]float32, l.tasks), saving: make([]float32, l.tasks),
	}
	switch rule {
	case ruleBeam:
		f.secondBestShare = maxSecondBestShare * random.Float32()
	case ruleMeanBeam:
		f.prices = newMeanPrices(l)
		f.saving = f.prices.tasks
	case ruleUrgencyBeam:
		f.urgencies = newUrgencies(l, cycle)
		f.prices, f.saving, f.skips = f.urgencies.prices, f.urgencies.prices.tasks, urgencySkips
	default:
		f.positionalWeights = positionalWeights(l)
	}
	for i := range f.keys {
		f.keys[i] = random.Uint64()
	}
	return f
}

func positionalWeights(l *line) []float32 {
	least, weights := l.minTimes(), make([]float32, l.tasks)
	for task := range l.tasks {
		for other := range l.later.Row(task).Members {
			weights[task] += float32(least[other]) + epsilon
		}
	}
	return weights
}

// capacity returns the highest score from which the given number of workers could still finish.
func (f *stationFiller) capacity(workers int32) float32 {
	if f.prices != nil {
		return math.MaxFloat32
	}
	return float32(f.cycle)*float32(workers)*(1+f.secondBestShare) + 0.5
}

// extend tries each remaining worker at the next station.
func (f *stationFiller) extend(parent *partialLine) {
	f.findAvailable(parent)
	if f.prices != nil {
		f.extendByPrices(parent)
		return
	}
	f.findQuickest(parent)
	for worker := range f.workers {
		if parent.used.Has(f.tasks + worker) {
			continue
		}
		work := f.openStation(parent, worker)
		if f.positionalWeights != nil {
			for range randomLoads {
				f.fillAtRandom(f.cycle, work)
			}
		} else {
			f.loadsLeft = max(minLoads, loadsWork/(f.tasks*f.workers))
			f.fillGreedily(f.cycle, work, f.skips, math.MaxInt64)
		}
	}
}

func (f *stationFiller) findAvailable(parent *partialLine) {
	f.available = f.available[:0]
	for task := range f.tasks {
		if parent.used.Has(task) {
			continue
		}
		f.waiting[task] = 0
		for _, other := range f.predecessors[task] {
			if !parent.used.Has(other) {
				f.waiting[task]++
			}
		}
		if f.waiting[task] == 0 {
			f.available = append(f.available, task)
		}
	}
}

// findQuickest keeps the three shortest times of each task, so that two are left whoever takes the station.
func (f *stationFiller) findQuickest(parent *partialLine) {
	impossible := 2 * float32(f.cycle+1)
	for task := range f.quickest {
		f.quickest[task] = [3]float32{impossible, impossible, impossible}
	}
	for worker, times := range f.times {
		if parent.used.Has(f.tasks + int32(worker)) {
			continue
		}
		for task, whole := range times {
			if q, time := &f.quickest[task], float32(whole); whole <= f.cycle && time < q[2] {
				q[2], q[1], q[0] = greater(q[1], time), lesser(q[1], greater(q[0], time)), lesser(q[0], time)
			}
		}
	}
}

// lesser and greater are for numbers that are not negative, whose bits compare as they do. The
// built-in min and max are slower because they handle NaN.
func lesser(a, b float32) float32 {
	return math.Float32frombits(min(math.Float32bits(a), math.Float32bits(b)))
}

func greater(a, b float32) float32 {
	return math.Float32frombits(max(math.Float32bits(a), math.Float32bits(b)))
}

// begin puts the worker at an empty station after the parent's.
func (f *stationFiller) begin(parent *partialLine, worker int32) {
	c := &f.current
	copy(c.used, parent.used)
	c.used.Add(f.tasks + worker)
	c.parent, c.worker, c.hash = parent, worker, parent.hash^f.keys[f.tasks+worker]
}

// openStation puts the worker at an empty station, and returns the work that is left for the others.
func (f *stationFiller) openStation(parent *partialLine, worker int32) (work float32) {
	f.begin(parent, worker)
	c, cycle := &f.current, float32(f.cycle)
	for task, whole := range f.times[worker] {
		if c.used.Has(int32(task)) {
			continue
		}
		q, time := &f.quickest[task], float32(whole)
		best, second := q[0], q[1] // among the other workers
		if time <= second && whole <= f.cycle {
			second = q[2]
			if time <= best {
				best = q[1]
			}
		}
		f.saving[task] = best + f.secondBestShare*lesser(second-best, cycle/2)
		if best > cycle {
			f.saving[task] *= float32(f.workers) // nobody else can do it, so leaving it exceeds any capacity
		}
		work += f.saving[task]
	}
	return work
}

// take does a task at the station, and adds those that it makes available.
func (f *stationFiller) take(task int32) {
	f.current.used.Add(task)
	f.current.hash ^= f.keys[task]
	for _, other := range f.successors[task] {
		f.waiting[other]--
		if f.waiting[other] == 0 {
			f.available = append(f.available, other)
		}
	}
}

// undo reverses take, given how many tasks were available before it.
func (f *stationFiller) undo(task int32, available int) {
	f.current.used.Remove(task)
	f.current.hash ^= f.keys[task]
	for _, other := range f.successors[task] {
		f.waiting[other]++
	}
	f.available = f.available[:available]
}

// fillAtRandom draws available tasks until none fits. A task is likelier the more work depends on it,
// and the quicker this worker is at it compared with the others. The paper only cites its
// probabilistic beam search (Borba and Ritt 2014), so this is a reconstruction.
func (f *stationFiller) fillAtRandom(room int64, work float32) {
	drawn, times := int32(-1), f.times[f.current.worker]
	var total float32
	for _, task := range f.available {
		if f.current.used.Has(task) || times[task] > room {
			continue
		}
		chance := f.positionalWeights[task] * (f.saving[task] + 1) / float32(times[task]+1)
		total += chance
		if f.random.Float32()*total <= chance {
			drawn = task
		}
	}
	if drawn < 0 {
		f.out.add(&f.current, work)
		return
	}
	available := len(f.available)
	f.take(drawn)
	f.fillAtRandom(room-times[drawn], work-f.saving[drawn])
	f.undo(drawn, available)
}

// fillGreedily takes the task that saves most for its time, and then tries skipping it: a
// limited discrepancy search. A task that is taken or skipped is marked as waiting. Only
// maximal loads are kept, which have no room for even the shortest task that was skipped.
func (f *stationFiller) fillGreedily(room int64, work float32, skips int, shortestSkipped int64) {
	best, highest, times := int32(-1), float32(-1), f.times[f.current.worker]
	for _, task := range f.available {
		if times[task] <= room && f.waiting[task] == 0 {
			if rate := f.saving[task] / (float32(times[task]) + epsilon); rate > highest {
				best, highest = task, rate
			}
		}
	}
	if best < 0 {
		if shortestSkipped > room {
			f.out.add(&f.current, work)
			f.lowest = min(f.lowest, work)
		}
		return
	}
	available := len(f.available)
	f.waiting[best]++
	f.take(best)
	f.fillGreedily(room-times[best], work-f.saving[best], skips, shortestSkipped)
	f.undo(best, available)
	f.loadsLeft--
	if skips > 0 && f.loadsLeft > 0 && work-(float32(room)+epsilon)*(highest+f.rateMargin) <= f.out.worst {
		f.fillGreedily(room, work, skips-1, min(shortestSkipped, times[best]))
	}
	f.waiting[best]--
}
