package tardiness

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// RandomInstance is full of ties and zeros. Some have times too large for an exact grid.
func RandomInstance(random *rand.Rand, n, machines int) *Instance {
	pick := func(choices ...int64) int64 { return choices[random.IntN(len(choices))] }
	least, longest, heaviest := pick(0, 1, 1, 1), pick(2, 5, 12), pick(0, 0, 4)
	unit := pick(1, 1, 1, 1, 1, 1, 3, 10_000_019)
	span := int64(n) * longest / int64(machines)
	releases, slacks := pick(1, 1, span/2+1), pick(3, span/2+1)
	time := func(from, below int64) int64 {
		if unit > 100 {
			return from*unit + random.Int64N(below*unit)
		}
		return (from + random.Int64N(below)) * unit
	}
	jobs := make([]Job, n)
	for j := range jobs {
		jobs[j] = Job{Processing: time(least, longest), Release: time(0, releases), Weight: 1}
		jobs[j].Due = jobs[j].Release + jobs[j].Processing + time(-2, slacks)
		if heaviest > 0 {
			jobs[j].Weight = random.Int64N(heaviest + 1)
		}
	}
	in, err := New(jobs, machines, models.Labels{})
	if err != nil {
		panic(err)
	}
	return in
}

// BestCompletion tries every order that obeys the moves.
func (in *Instance) BestCompletion(moves []engine.Move) int64 { return in.bruteForce(moves, false) }

// BestUndominated leaves out, in a tree of windows, the schedules with two neighbours that should be
// swapped. The tree of orders prunes those, and does not skip them in a bound.
func (in *Instance) BestUndominated(method models.Method, moves []engine.Move) int64 {
	windows := len(moves) == 0 || moves[0]&windowBit != 0
	noLength := slices.ContainsFunc(in.jobs, func(job Job) bool { return job.Processing == 0 })
	return in.bruteForce(moves, method == models.Tuned && windows && !noLength)
}

func (in *Instance) bruteForce(moves []engine.Move, withoutSwaps bool) int64 {
	best, placed, unit := engine.Infinity, make([]bool, len(in.jobs)), in.divisor()
	free, last := make([]int64, in.machines), slices.Repeat([]int{-1}, in.machines)
	obeys := func(depth, job int, start int64) bool {
		for i, move := range moves {
			branch := decodeBranch(move)
			if move&windowBit == 0 && i == depth && int(move) != job ||
				move&windowBit != 0 && int(branch.Job) == job && start > int64(branch.Time)*unit != branch.Later {
				return false
			}
		}
		return true
	}
	var extend func(depth int, cost int64)
	extend = func(depth int, cost int64) {
		if depth == len(in.jobs) {
			best = min(best, cost)
		}
		machine := slices.Index(free, slices.Min(free))
		wasFree, before := free[machine], last[machine]
		for j, job := range in.jobs {
			start := max(wasFree, job.Release)
			if placed[j] || cost >= best || !obeys(depth, j, start) ||
				withoutSwaps && before >= 0 && in.shouldSwap(before, j, wasFree) {
				continue
			}
			placed[j], free[machine], last[machine] = true, start+job.Processing, j
			extend(depth+1, cost+job.Weight*max(0, free[machine]-job.Due))
			placed[j], free[machine], last[machine] = false, wasFree, before
		}
	}
	extend(0, 0)
	return best
}

// divisor is the unit in which windows count.
func (in *Instance) divisor() (unit int64) {
	for _, job := range in.jobs {
		for _, time := range []int64{job.Processing, job.Release} {
			for time != 0 {
				unit, time = time, unit%time
			}
		}
	}
	return unit
}

// shouldSwap is for a job that ends at the given time, and the next on its machine. A due
// date counts for no later than any job can end.
func (in *Instance) shouldSwap(first, second int, end int64) bool {
	var work, lastRelease int64
	for _, job := range in.jobs {
		work, lastRelease = work+job.Processing, max(lastRelease, job.Release)
	}
	a, b := in.jobs[first], in.jobs[second]
	cost := func(job Job, end int64) int64 { return job.Weight * max(0, end-job.Due) }
	start := end - a.Processing
	return b.Release <= start && cmp.Or(
		cmp.Compare(cost(a, end)+cost(b, end+b.Processing), cost(b, start+b.Processing)+cost(a, end+b.Processing)),
		cmp.Compare(min(a.Due, lastRelease+work), min(b.Due, lastRelease+work)),
		cmp.Compare(first, second),
	) > 0
}

// RoundCoarsely gives large times small grids until the test ends. That is quicker, and a
// harder test of the rounding.
func RoundCoarsely(t *testing.T) {
	last, first := coarseTimes, firstTimesPerJob
	coarseTimes, firstTimesPerJob = 256, 5
	t.Cleanup(func() { coarseTimes, firstTimesPerJob = last, first })
}

// NarrowBeams keeps the beams from closing every small instance at its root, until the test ends.
func NarrowBeams(t *testing.T) {
	before := beamWidths
	beamWidths.first, beamWidths.last, beamWidths.closingRoot, beamWidths.node, beamWidths.closingNode = 1, 1, 1, 1, 4
	t.Cleanup(func() { beamWidths = before })
}
