package tardiness

import (
	"fmt"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
)

// A tariffSearch looks for the prices of time with the highest bound, in stages. Each has twice as many
// intervals as the one before, and starts from its prices.
type tariffSearch struct {
	*shop
	best  *tariff // with the highest bound so far; it does not change afterwards
	value int64   // that bound, scaled

	rising    bool      // the last stage has raised the bound by much
	intervals int       // that the next stage is to have
	work      int       // of the last stage, in each pricing
	edges     []int64   // of that stage, from the first release on
	rates     []float64 // its best prices
	means     []float64 // by job: its mean start in that stage's later steps
}

// These were tuned on generated instances of 100 to 20 000 jobs.
const (
	firstIntervals, maxIntervals = 8, 8192
	stepsPerStage                = 150
)

// newTariffSearch starts with all time free. Only the time in which a known order keeps the machines busy
// will get a price.
func newTariffSearch(s *shop, known order) *tariffSearch {
	free := make([]int64, s.machines)
	var lastStart int64
	for _, job := range known {
		lastStart = max(lastStart, place(free, &s.jobs[job]))
	}
	ts := &tariffSearch{
		shop: s, best: newTariff(s, []int64{0}), intervals: firstIntervals,
		edges: []int64{s.jobs[s.byRelease[0]].Release, max(lastStart, free[len(free)/2]) + 1},
		rates: []float64{0}, means: make([]float64, len(s.jobs)),
	}
	ts.value = ts.best.setRates(nil)
	return ts
}

// hasNext reports whether a finer stage is worthwhile, and the last took at most maxWork [tariff.steps].
func (ts *tariffSearch) hasNext(maxWork int) bool {
	const intervalsPerJob = 4
	return ts.intervals <= max(firstIntervals, min(maxIntervals, intervalsPerJob*len(ts.jobs))) && ts.work <= maxWork
}

// runNext runs a stage, and reports its bounds.
func (ts *tariffSearch) runNext(host *engine.Host) {
	defer host.CountTimeAs(host.CountTimeAs(engine.Pricing))
	host.Charge(ruleCapacity)
	host.SetPhase(fmt.Sprintf("pricing %d intervals of time", ts.intervals))
	before := ts.bound()
	ts.refine(ts.intervals)
	ts.intervals *= 2
	ts.ascend(func(bound int64) bool {
		host.RaiseBound(bound, ruleCapacity)
		return bound < host.Cutoff() && host.Continue()
	})
	const steepRatio = 50
	ts.rising = ts.bound()-before > ts.bound()/steepRatio
}

// bound returns the highest so far.
func (ts *tariffSearch) bound() int64 { return ts.best.Unscaled(ts.value) }

// order takes the jobs by where the last stage started them on average, which is near a good schedule. It lets
// machines wait for a release only if that is better.
func (ts *tariffSearch) order() order {
	waiting := orderBy(ts.shop, func(job int32) float64 { return ts.means[job] })
	if busy := dispatchByKey(ts.shop, ts.means); ts.cost(busy) < ts.cost(waiting) {
		return busy
	}
	return waiting
}

// refine divides the time into at most count intervals, which keep their prices. A constant price is wrong by
// about its difference from the next, so the intervals are short where the price changes quickly.
func (ts *tariffSearch) refine(count int) {
	old, last := ts.edges, len(ts.rates)
	needs, total := make([]float64, last), 0.0
	padded := slices.Concat(ts.rates[:1], ts.rates, []float64{0})
	for k := range needs {
		change := math.Abs(padded[k+1]-padded[k]) + math.Abs(padded[k+2]-padded[k+1])
		needs[k] = math.Sqrt(change * float64(old[k+1]-old[k]))
		total += needs[k]
	}
	evenly := 0.3 // the fraction of the edges that are spread evenly, and so can discover a change
	if total == 0 {
		evenly, total = 1, 1
	}
	edges, before := []int64{old[0]}, 0.0
	for k, need := range needs {
		length := float64(old[k+1] - old[k])
		here := float64(count) * (evenly*length/float64(old[last]-old[0]) + (1-evenly)*need/total)
		for len(edges) < count && float64(len(edges)) < before+here {
			edges = append(edges, old[k]+int64(length*(float64(len(edges))-before)/here))
		}
		before += here
	}
	edges = slices.Compact(append(edges, old[last]))
	ts.snapToDueDates(edges)
	rates := make([]float64, len(edges)-1)
	for k := range rates {
		after, _ := slices.BinarySearch(old, (edges[k]+edges[k+1])/2+1)
		rates[k] = ts.rates[after-1]
	}
	ts.edges, ts.rates = edges, rates
}

// snapToDueDates moves each inner edge to the due date of most weight, among those to which it is the
// nearest. The best price drops abruptly at a due date that many jobs share.
func (ts *tariffSearch) snapToDueDates(edges []int64) {
	weights := map[int64]int64{}
	before, heaviest := slices.Clone(edges), make([]int64, len(edges))
	for _, job := range ts.jobs {
		k, _ := slices.BinarySearch(before, job.Due)
		if k == 0 || k == len(before) {
			continue
		}
		if job.Due-before[k-1] < before[k]-job.Due {
			k--
		}
		if weights[job.Due] += job.Weight; k > 0 && k+1 < len(edges) && weights[job.Due] > heaviest[k] {
			edges[k], heaviest[k] = job.Due, weights[job.Due]
		}
	}
}

// ascend takes a stage's subgradient steps. It reports each bound, until report returns false.
func (ts *tariffSearch) ascend(report func(bound int64) (keepGoing bool)) {
	// The first step can change a price by these fractions of the highest, and of a machine's weight.
	const ofRate, ofWeight, lastStep = 0.25, 0.04, 0.02
	t := newTariff(ts.shop, slices.Compact(slices.Concat([]int64{0}, ts.edges)))
	count := len(ts.rates)
	all, overloads := make([]float64, len(t.rates)-1), make([]float64, len(t.rates)-1)
	rates := all[len(all)-count:] // without any interval before the first release
	copy(rates, ts.rates)
	firstStep := (ofRate*slices.Max(rates) + ofWeight*float64(ts.weight)/float64(ts.machines)) / float64(count)
	ascent, highest := newBacklogAscent(count), int64(math.MinInt64)
	for step := range stepsPerStage {
		if value := t.setRates(all); value > highest {
			highest = value
			copy(ts.rates, rates)
		}
		for j, start := range t.starts {
			const recency = 3 // the weight of a step in the mean grows with its square
			ts.means[j] += (float64(start) - ts.means[j]) * recency / float64(step+recency)
		}
		if !report(t.Unscaled(highest)) {
			break
		}
		t.overload(overloads)
		ascent.step(rates, overloads[len(all)-count:], firstStep*math.Pow(lastStep, float64(step)/stepsPerStage))
	}
	ts.work = t.steps
	if copy(rates, ts.rates); highest > ts.value {
		ts.best, ts.value = t, t.setRates(all)
	}
}

// A backlogAscent takes steps in the drops from each price to the next, and not in the prices. A late job
// starts where the price falls as fast as its cost rises, so the drops are nearly independent of each other.
// The subgradient of a drop is the backlog of work up to it. Each has its own scale, as in Kingma and Ba (2015).
type backlogAscent struct {
	means, squares []float64 // of each backlog, over the recent steps
	idle           []bool    // the interval is free and has no backlog, so no later price affects it
	mass           float64   // the sum of the weights in squares
}

func newBacklogAscent(count int) *backlogAscent {
	return &backlogAscent{means: make([]float64, count), squares: make([]float64, count), idle: make([]bool, count)}
}

// step changes each drop by about size.
func (a *backlogAscent) step(rates, overloads []float64, size float64) {
	const meanWeight, squareWeight, tiny = 0.2, 0.05, 1e-9
	a.mass += squareWeight * (1 - a.mass)
	var backlog, rise float64
	for k, overload := range overloads {
		backlog += overload
		if a.idle[k] = rates[k] == 0 && backlog <= 0; a.idle[k] {
			backlog = 0
		}
		a.means[k] += meanWeight * (backlog - a.means[k])
		a.squares[k] += squareWeight * (backlog*backlog - a.squares[k])
	}
	for k, idle := range slices.Backward(a.idle) {
		if rise += size * a.means[k] / (math.Sqrt(a.squares[k]/a.mass) + tiny); idle {
			rise = 0
		}
		rates[k] += rise
	}
}
