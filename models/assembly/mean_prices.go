package assembly

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/opt/beam"
)

// prices are what each task is worth to a beam, and what each worker costs.
type prices struct {
	tasks, workers []float32
}

// After one greedy load for each worker, the best shortlist of them try up to shortlistLoads. These were
// tuned empirically.
const shortlist, shortlistLoads = 4, 200

// newMeanPrices returns the prices of the rule mean-beam. Among many workers somebody is quick at each task,
// so minimum times say little about the work that is left. Here a task is worth its mean time, and a worker
// costs a share of all of that, by their speed.
func newMeanPrices(l *line) *prices {
	p := &prices{make([]float32, l.tasks), make([]float32, l.workers)}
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
// the workers who are used. It returns the value of the tasks in the best greedy load.
func (f *stationFiller) extendByPrices(parent *partialLine) (value float32) {
	score, ready := f.prices.score(parent), slices.Clone(f.available)
	fill := func(worker int32, skips int) {
		f.begin(parent, worker)
		f.keepPromising(ready, f.times[worker])
		f.loadsLeft, f.lowest = shortlistLoads, math.MaxFloat32
		f.fillGreedily(f.cycle, score+f.prices.workers[worker], skips, math.MaxInt64)
	}
	trials := make([]beam.Candidate, 0, f.workers) // their origins are workers
	for worker := range f.workers {
		if !parent.used.Has(f.tasks + worker) {
			trials = append(trials, beam.New(0, uint32(worker)))
		}
	}
	if f.minRate > 0 {
		trials = f.urgencies.likeliest(trials, ready)
	}
	for i, trial := range trials {
		fill(int32(trial.Origin()), 0)
		trials[i] = beam.New(f.lowest, trial.Origin())
	}
	slices.Sort(trials)
	for _, trial := range trials[:min(len(trials), shortlist)] {
		fill(int32(trial.Origin()), f.skips)
	}
	return score + f.prices.workers[trials[0].Origin()] - trials[0].Score()
}

func (p *prices) score(line *partialLine) (score float32) {
	for task, price := range p.tasks {
		if !line.used.Has(int32(task)) {
			score += price
		}
	}
	for worker, price := range p.workers {
		if line.used.Has(int32(len(p.tasks) + worker)) {
			score += price
		}
	}
	return score
}

// keepPromising makes available those of the ready tasks that are worth at least minRate per unit of time.
func (f *stationFiller) keepPromising(ready []int32, times []int64) {
	kept, count := f.available[:len(ready)], 0
	for _, task := range ready {
		if kept[count] = task; f.saving[task] >= f.minRate*float32(times[task]) {
			count++
		}
	}
	f.available = kept[:count]
}
