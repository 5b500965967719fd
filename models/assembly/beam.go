package assembly

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/shortlist"
)

// A beam fills one station after another within a trial cycle time, and keeps the
// partial lines that leave the least work for the workers who remain.
type beam struct {
	*line
	cycle  int64
	width  int
	random *rand.Rand
	// fill passes full loads for the worker to keep.
	fill func(*beam)
	// caution is how far a task counts at its second-best time, and not at its best:
	// the best worker may well stand in the wrong place.
	caution float32

	// A partial line is a set: its tasks, and after them its workers.
	now, next []partial
	found     []shortlist.Candidate // their origins are places in next
	worst     float32
	seen      map[uint64]struct{}
	keys      []uint64 // random, to hash a set by

	// The station being filled.
	parent   *partial
	worker   int32
	done     bitset.Set
	hash     uint64
	waiting  []int32      // by task: the arcs from tasks that are not done
	quickest [][3]float32 // by task: the least times among the workers who remain
	worth    []float32    // by task: the work that taking it spares the others
	left     float32      // the sum of that over the tasks not done
	ready    []int32
	steps    int32     // that are left for trying other loads
	urgency  []float32 // by task, for random loads
}

type partial struct {
	set    bitset.Set
	hash   uint64
	parent *partial
	worker int32
}

// impossible is the worth of a task that nobody else can do.
func (b *beam) impossible() float32 { return 2 * float32(b.cycle+1) }

func beamBytes(l *line) int64 {
	return int64(l.workers+8) * int64(64+8*bitset.Words(int(l.tasks+l.workers)))
}

// newBeam makes the beam of either rule, from the head of the line or from its end.
func newBeam(l *line, backwards bool, rule engine.RuleID, cycle int64, width int, random *rand.Rand) *beam {
	b := &beam{line: l, cycle: cycle, width: width, random: random, fill: (*beam).fillAtRandom}
	if backwards {
		b.line = l.reversed()
	}
	if rule == ruleBeam {
		b.fill, b.caution = (*beam).fillByWorth, 0.7*random.Float32()
	}
	return b
}

// run returns a crew within the cycle time, or nil.
func (b *beam) run(host *engine.Host) crew {
	n := int(b.tasks)
	b.waiting, b.quickest, b.worth = make([]int32, n), make([][3]float32, n), make([]float32, n)
	b.keys, b.seen = make([]uint64, b.tasks+b.workers), map[uint64]struct{}{}
	for i := range b.keys {
		b.keys[i] = b.random.Uint64()
	}
	b.now, b.done = []partial{{set: bitset.New(len(b.keys))}}, bitset.New(len(b.keys))
	for station := int32(0); station < b.workers && len(b.now) > 0; station++ {
		b.next, b.found, b.worst = nil, b.found[:0], float32(b.cycle)*float32(b.workers-station-1)*(1+b.caution)+0.5
		clear(b.seen)
		for i := range b.now {
			if !host.Continue() {
				return nil
			}
			b.extend(&b.now[i])
		}
		b.trim()
		for i := range b.next {
			if workers := b.crewOf(&b.next[i]); workers != nil {
				return workers
			}
		}
		b.now = b.next
	}
	return nil
}

// extend tries each remaining worker at the next station.
func (b *beam) extend(parent *partial) {
	b.parent, b.ready = parent, b.ready[:0]
	for task := range b.tasks {
		if parent.set.Has(task) {
			continue
		}
		b.quickest[task], b.waiting[task] = [3]float32{b.impossible(), b.impossible(), b.impossible()}, 0
		for _, other := range b.ahead[task] {
			if !parent.set.Has(other) {
				b.waiting[task]++
			}
		}
		if b.waiting[task] == 0 {
			b.ready = append(b.ready, task)
		}
	}
	for worker, times := range b.times {
		if parent.set.Has(b.tasks + int32(worker)) {
			continue
		}
		for task, whole := range times {
			if q, time := &b.quickest[task], float32(whole); whole <= b.cycle && time < q[2] {
				q[2], q[1], q[0] = greater(q[1], time), lesser(q[1], greater(q[0], time)), lesser(q[0], time)
			}
		}
	}
	for worker := range b.workers {
		if !parent.set.Has(b.tasks + worker) {
			b.prepare(worker)
			b.fill(b)
		}
	}
}

// The built-in min and max pay for their care over NaN.
func lesser(a, b float32) float32 {
	return math.Float32frombits(min(math.Float32bits(a), math.Float32bits(b)))
}

func greater(a, b float32) float32 {
	return math.Float32frombits(max(math.Float32bits(a), math.Float32bits(b)))
}

func (b *beam) prepare(worker int32) {
	copy(b.done, b.parent.set)
	b.done.Add(b.tasks + worker)
	b.worker, b.hash, b.left = worker, b.parent.hash^b.keys[b.tasks+worker], 0
	limit := float32(b.cycle)
	for task, whole := range b.times[worker] {
		if b.done.Has(int32(task)) {
			continue
		}
		q, time := &b.quickest[task], float32(whole)
		best, second := q[0], q[1]
		if time <= second && whole <= b.cycle {
			if second = q[2]; time <= best {
				best = q[1]
			}
		}
		if b.worth[task] = best + b.caution*lesser(second-best, 0.5*limit); best > limit {
			b.worth[task] *= float32(b.workers)
		}
		b.left += b.worth[task]
	}
}

// take does a task at the station, and adds those that it makes ready.
func (b *beam) take(task int32) {
	b.done.Add(task)
	b.hash ^= b.keys[task]
	for _, other := range b.behind[task] {
		if b.waiting[other]--; b.waiting[other] == 0 {
			b.ready = append(b.ready, other)
		}
	}
}

// giveBack undoes take, given how many tasks were ready before it.
func (b *beam) giveBack(task int32, ready int) {
	b.done.Remove(task)
	b.hash ^= b.keys[task]
	for _, other := range b.behind[task] {
		b.waiting[other]++
	}
	b.ready = b.ready[:ready]
}

// keep lists the station as it stands, if the work left is little enough.
func (b *beam) keep(left float32) {
	if left > b.worst {
		return
	}
	if _, seen := b.seen[b.hash]; seen {
		return
	}
	b.seen[b.hash] = struct{}{}
	b.found = append(b.found, shortlist.New(left, uint32(len(b.next))))
	if b.next = append(b.next, partial{slices.Clone(b.done), b.hash, b.parent, b.worker}); len(b.next) > 2*b.width {
		b.trim()
	}
}

func (b *beam) trim() {
	b.found = shortlist.KeepBest(b.found, b.width)
	slices.Sort(b.found)
	kept := make([]partial, len(b.found))
	for i, candidate := range b.found {
		kept[i], b.found[i] = b.next[candidate.Origin()], shortlist.New(candidate.Score(), uint32(i))
	}
	if b.next = kept; len(kept) == b.width {
		b.worst = b.found[len(kept)-1].Score()
	}
}

// crewOf returns nil unless the partial line has every task.
func (b *beam) crewOf(p *partial) crew {
	for task := range b.tasks {
		if !p.set.Has(task) {
			return nil
		}
	}
	workers := make(crew, b.tasks)
	for ; p.parent != nil; p = p.parent {
		for task := range b.tasks {
			if p.set.Has(task) {
				workers[task] = p.worker
			}
		}
	}
	return workers
}
