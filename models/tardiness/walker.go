package tardiness

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/models"
)

// A walker stands at an order of jobs placed so far. A move is the index of a job,
// which goes to the machine that is free first. Every job is tried, released or not.
type walker struct {
	*model
	host   *engine.Host
	trail  []stop
	frees  [][]int64 // by depth: when the machines are free, in order
	placed bitset.Set

	uses    [ruleCount]bool // its own, as some can be switched
	bounder *bounder
	point   []int64 // the free times after a child, and room for a cost
}

// A stop is one job placed, with the totals after it.
type stop struct {
	job         int32
	start, cost int64
	prices      int64 // of the jobs still to be placed, in the guide
}

// A guide bounds the rest of a schedule by one look-up for each machine.
type guide struct {
	*grid
	prices []int64 // for a job that is left out of the grid, its least cost
	from   []int64 // by time: the cheapest path from then on
}

func (m *model) newOrderWalker(host *engine.Host) *walker {
	w := &walker{
		model: m, host: host, trail: padded.Make[stop](len(m.jobs) + 1)[:1], frees: [][]int64{make([]int64, m.machines)},
		placed: padded.Make[uint64](bitset.Words(len(m.jobs))), uses: m.uses, bounder: newBounder(host), point: padded.Make[int64](m.machines + 1),
	}
	for job := 0; job < len(m.jobs) && m.guide != nil; job++ {
		w.trail[0].prices += m.guide.prices[job]
	}
	return w
}

// step leaves the free times after one more job in free.
func (w *walker) step(job int32, free []int64) stop {
	here := &w.trail[len(w.trail)-1]
	copy(free, w.frees[len(w.trail)-1])
	start := place(free, &w.jobs[job])
	next := stop{job: job, start: start, cost: here.cost + w.jobs[job].costFrom(start)}
	if w.guide != nil {
		next.prices = here.prices - w.guide.prices[job]
	}
	return next
}

// Down implements [engine.Walker].
func (w *walker) Down(move engine.Move) {
	if len(w.frees) == len(w.trail) {
		w.frees = append(w.frees, padded.Make[int64](w.machines))
	}
	w.trail = append(w.trail, w.step(int32(move), w.frees[len(w.trail)]))
	w.placed.Flip(int32(move))
}

// Up implements [engine.Walker].
func (w *walker) Up() {
	w.placed.Flip(w.trail[len(w.trail)-1].job)
	w.trail = w.trail[:len(w.trail)-1]
}

// Expand implements [engine.Walker].
func (w *walker) Expand(at *engine.Node) {
	depth := len(w.trail) - 1
	if depth == len(w.jobs) {
		jobs := make(order, depth)
		for i := range jobs {
			jobs[i] = w.trail[i+1].job
		}
		w.host.Offer(jobs, engine.NoRule)
		return
	}
	w.point[copy(w.point, w.frees[depth])] = w.trail[depth].cost
	if w.states != nil && depth > 1 {
		if w.host.Charge(ruleRemembered); w.states.Dominated(w.placed, w.point) {
			at.Drop(ruleRemembered)
			return
		}
	}
	w.host.Charge(engine.NoRule)
	models.Refresh(w.host, w.uses[:ruleSplitting+1])
	before, free := w.lastOnFirstMachine(), w.point[:w.machines]
	for job := int32(0); int(job) < len(w.jobs) && w.host.Continue(); job++ {
		if w.placed.Has(job) {
			continue
		}
		next := w.step(job, free)
		if before != nil && swapGain(&w.jobs[before.job], &w.jobs[job], before.start) > 0 {
			at.Cut(engine.Move(job), next.cost, ruleAdjacentSwap)
			continue
		}
		bound, by := w.boundChild(next, free, at.Cutoff())
		at.Add(engine.Move(job), bound, by)
	}
}

// lastOnFirstMachine returns a job that ends as the first machine comes free, or nil.
// Machines that are free at one time can trade all that follows, so any will do.
func (w *walker) lastOnFirstMachine() *stop {
	for depth := len(w.trail) - 1; depth > 0 && w.uses[ruleAdjacentSwap]; depth-- {
		if s := &w.trail[depth]; s.start+w.jobs[s.job].Processing == w.frees[len(w.trail)-1][0] {
			return s
		}
	}
	return nil
}

func (w *walker) boundChild(next stop, free []int64, cutoff int64) (bound int64, by engine.RuleID) {
	bound, by = next.cost, engine.NoRule
	if g := w.guide; g != nil {
		w.host.Charge(ruleTimeIndexed)
		value := next.cost<<g.Scale + next.prices
		for _, time := range free {
			value += g.from[time/g.unit]
		}
		bound, by = max(bound, g.Unscaled(value)), ruleTimeIndexed
	}
	if bound < cutoff && (slices.Contains(w.uses[:ruleSplitting+1], true) || w.standIn) {
		w.placed.Flip(next.job)
		rest, rule := w.boundRest(w.bounder, w.uses, w.placed, free, cutoff-next.cost)
		if w.placed.Flip(next.job); next.cost+rest > bound {
			bound, by = next.cost+rest, rule
		}
	}
	return bound, by
}

// boundRest applies the paper's bounds to the jobs that are not placed.
func (m *model) boundRest(b *bounder, uses [ruleCount]bool, placed bitset.Set, free []int64, goal int64) (int64, engine.RuleID) {
	if b.load(m.shop, placed, free); !m.standIn {
		return b.bound(&uses, goal)
	}
	uses[ruleLB1], uses[ruleLB4] = true, true
	bound, _ := b.bound(&uses, goal)
	return bound, ruleTimeIndexed
}
