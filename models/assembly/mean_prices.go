package assembly

import (
	"cmp"
	"math"
	"slices"
)

// meanPrices is how the rule mean-beam judges a partial line. Among many workers somebody is quick at
// each task, so minimum times say little about the work that is left. Here a task is worth its mean time,
// and a worker costs a share of all of that, by their speed.
type meanPrices struct {
	tasks, workers []float32
}

// After one greedy load for each worker, the best shortlist of them try up to shortlistLoads. These were
// tuned empirically.
const shortlist, shortlistLoads = 4, 200

func newMeanPrices(l *line) *meanPrices {
	p := &meanPrices{make([]float32, l.tasks), make([]float32, l.workers)}
	able := make([]float32, l.tasks)
	for _, times := range l.times {
		for task, time := range times {
			if time != never {
				p.tasks[task] += float32(time)
				able[task]++
			}
		}
	}
	var work, speeds float32
	for task := range p.tasks {
		p.tasks[task] = p.tasks[task]/able[task] + epsilon
		work += p.tasks[task]
	}
	for worker, times := range l.times {
		own, mean := float32(epsilon), float32(epsilon)
		for task, time := range times {
			if time != never {
				own, mean = own+float32(time), mean+p.tasks[task]
			}
		}
		p.workers[worker] = mean / own
		speeds += p.workers[worker]
	}
	for worker := range p.workers {
		p.workers[worker] *= work / speeds
	}
	return p
}

// extendByPrices is [stationFiller.extend] with a score that is the price of the remaining tasks plus that of
// the workers who are used.
func (f *stationFiller) extendByPrices(parent *partialLine) {
	type trial struct {
		worker int32
		score  float32
	}
	var score float32
	for i, price := range slices.Concat(f.prices.tasks, f.prices.workers) {
		if parent.used.Has(int32(i)) == (i >= int(f.tasks)) {
			score += price
		}
	}
	fill := func(worker int32, skips int) {
		f.begin(parent, worker)
		f.loadsLeft, f.lowest = shortlistLoads, math.MaxFloat32
		f.fillGreedily(f.cycle, score+f.prices.workers[worker], skips, math.MaxInt64)
	}
	var trials []trial
	for worker := range f.workers {
		if !parent.used.Has(f.tasks + worker) {
			fill(worker, 0)
			trials = append(trials, trial{worker, f.lowest})
		}
	}
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.score, b.score) })
	for _, t := range trials[:min(len(trials), shortlist)] {
		fill(t.worker, maxSkips)
	}
}
