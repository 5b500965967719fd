package tardiness

import (
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// RandomInstance is full of ties and zeros. Some have times too large for an exact grid.
func RandomInstance(random *rand.Rand, n, machines int) *Instance {
	pick := func(choices ...int64) int64 { return choices[random.IntN(len(choices))] }
	least, longest, heaviest, unit := pick(0, 1, 1, 1), pick(2, 5, 12), pick(0, 0, 4), pick(1, 1, 1, 1, 1, 1, 3, 10_000_019)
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
		if jobs[j].Due = jobs[j].Release + jobs[j].Processing + time(-2, slacks); heaviest > 0 {
			jobs[j].Weight = random.Int64N(heaviest + 1)
		}
	}
	in, err := New(jobs, machines, models.Labels{})
	if err != nil {
		panic(err)
	}
	return in
}

// BestCompletion tries every order that obeys the moves. Windows count in the
// greatest divisor of all lengths and releases.
func (in *Instance) BestCompletion(moves []engine.Move) int64 {
	best, free, placed, unit := engine.Infinity, make([]int64, in.machines), make([]bool, len(in.jobs)), int64(0)
	for _, job := range in.jobs {
		for _, time := range []int64{job.Processing, job.Release} {
			for time != 0 {
				unit, time = time, unit%time
			}
		}
	}
	obeys := func(depth, job int, start int64) bool {
		for i, move := range moves {
			if s := decodeSplit(move); move&splitBit == 0 && i == depth && int(move) != job ||
				move&splitBit != 0 && int(s.job) == job && start > int64(s.time)*unit != s.later {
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
		for j, job := range in.jobs {
			if before, start := free[machine], max(free[machine], job.Release); !placed[j] && cost < best && obeys(depth, j, start) {
				placed[j], free[machine] = true, start+job.Processing
				extend(depth+1, cost+job.Weight*max(0, free[machine]-job.Due))
				placed[j], free[machine] = false, before
			}
		}
	}
	extend(0, 0)
	return best
}
