package tardiness

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
)

// A windowWalker branches on whether a job starts by a time or after it. Schedules
// that differ only in their machines' names, or in the order in which they were
// built, are then one and the same.
type windowWalker struct {
	*model
	host *engine.Host
	path []split
}

// A split is a move: the job starts no later than the time, or else later.
type split struct {
	job, time int32
	later     bool
}

// Moves without this bit are jobs to append.
const splitBit, laterBit engine.Move = 1 << 63, 1 << 62

func (s split) move() engine.Move {
	move := splitBit | engine.Move(s.time)<<31 | engine.Move(s.job)
	if s.later {
		move |= laterBit
	}
	return move
}

func decodeSplit(move engine.Move) split {
	return split{int32(move & math.MaxInt32), int32(move >> 31 & math.MaxInt32), move&laterBit != 0}
}

func (s split) allows(here node) bool { return here.job != s.job || here.start > s.time == s.later }

// Down implements [engine.Walker].
func (w *windowWalker) Down(move engine.Move) { w.path = append(w.path, decodeSplit(move)) }

// Up implements [engine.Walker].
func (w *windowWalker) Up() { w.path = w.path[:len(w.path)-1] }

// Expand implements [engine.Walker].
func (w *windowWalker) Expand(at *engine.Node) {
	w.host.Charge(ruleTimeIndexed)
	r := w.inherit(at)
	if !r.thin() {
		at.Drop(ruleTimeIndexed)
		return
	}
	m := newMaster(r)
	if !m.generate(at) {
		at.Drop(ruleTimeIndexed)
		return
	}
	shares, windows := m.shares(), r.network.windows(len(w.jobs))[:len(w.jobs)]
	w.round(r, shares)
	chosen, found := w.chooseSplit(shares, windows)
	if r.gap() <= 0 || slices.ContainsFunc(windows, func(w window) bool { return w.first > w.last }) {
		at.Drop(ruleTimeIndexed)
		return
	}
	if !found {
		w.host.Offer(orderBy(w.shop, func(job int32) int32 { return windows[job].first }), engine.NoRule)
		return
	}
	for _, chosen.later = range []bool{false, true} {
		at.Add(chosen.move(), r.bound(), ruleTimeIndexed)
	}
	left := r.basis
	at.Attach(&left, r.network.bytes()/2+int64(40*len(w.jobs)*len(w.jobs)/w.machines))
}

// inherit goes on from the parent's basis, or else from the root's.
func (w *windowWalker) inherit(at *engine.Node) *relaxation {
	from, splits := w.root, w.path
	if parent, warm := at.Warm().(*basis); warm {
		from, splits = parent, w.path[len(w.path)-1:]
	}
	r := from.resume(w.host)
	for _, s := range splits {
		nodes := r.network.nodes
		r.network = r.network.keep(func(_ int, to int32) bool { return s.allows(nodes[to]) })
	}
	return r
}

// round orders the jobs by their mean start in the master, and anneals that mildly.
func (w *windowWalker) round(r *relaxation, shares [][]share) {
	means := make([]float64, len(shares))
	for job, list := range shares {
		for _, s := range list {
			means[job] += s.amount * float64(s.start)
		}
	}
	found := orderBy(w.shop, func(job int32) float64 { return means[job] })
	if w.host.Offer(found, ruleTimeIndexed); w.uses[ruleAnneal] && r.gap() > 0 {
		w.host.Charge(ruleAnneal)
		w.host.SetPhase("annealing the master's order")
		w.host.Offer(w.anneal(found, 200*r.passes, 0.05, uint64(r.value), w.host.Continue), ruleAnneal)
	}
}

// chooseSplit cuts one job's shares in two, where the halves are large and differ
// most in cost, and to a lesser degree in time. If no job has two shares it halves a
// window. It finds none only if every job is down to one start.
func (w *windowWalker) chooseSplit(shares [][]share, windows []window) (chosen split, found bool) {
	highest := -1.0
	for job, list := range shares {
		window := windows[job]
		if window.first < window.last && !found {
			chosen, found = split{job: int32(job), time: (window.first + window.last) / 2}, true
		}
		// A unit of time counts for a tenth of one of cost, and more for a long job.
		perTime := w.root.Price(0.1*float64(w.root.unit)) * float64(w.jobs[job].Processing) * float64(len(w.jobs)) / float64(w.work)
		measure := func(s share) float64 { return s.amount * (float64(s.cost) + perTime*float64(s.start)) }
		var all, amount, early, earlyAmount float64
		for _, s := range list {
			all, amount = all+measure(s), amount+s.amount
		}
		for k := 1; k < len(list); k++ {
			early, earlyAmount = early+measure(list[k-1]), earlyAmount+list[k-1].amount
			time := (list[k-1].start + list[k].start) / 2
			if score := all*earlyAmount/amount - early; score > highest && time < list[k].start && window.has(time) && time < window.last {
				chosen, highest = split{job: int32(job), time: time}, score
			}
		}
	}
	return chosen, found
}
