package flowshop

import (
	"math"
	"math/rand/v2"
	"slices"
)

// RandomTimes are full of ties, zeros and equal jobs. Some are large enough to
// lose bits in a table of duals, to need 64 bits, or to rule out the position bound.
func RandomTimes(random *rand.Rand, jobs, machines int) [][]int64 {
	limit := []int64{2, 4, 10, 100, 100, 1e6, 1e11, 1e15}[random.IntN(8)]
	times := newRows[int64](jobs, machines)
	for job, row := range times {
		for k := range row {
			if random.IntN(8) > 0 {
				row[k] = random.Int64N(limit)
			}
		}
		if random.IntN(6) == 0 {
			copy(row, times[random.IntN(job+1)])
		}
	}
	return times
}

// BruteForce is the least flow time of the sequences that begin with prefix.
func BruteForce(times [][]int64, prefix []int32) int64 {
	if len(prefix) < len(times) {
		best := int64(math.MaxInt64)
		for job := range int32(len(times)) {
			if !slices.Contains(prefix, job) {
				best = min(best, BruteForce(times, append(prefix[:len(prefix):len(prefix)], job)))
			}
		}
		return best
	}
	ends, flow := make([]int64, len(times[0])+1), int64(0)
	for _, job := range prefix {
		for k, time := range times[job] {
			ends[k+1] = max(ends[k], ends[k+1]) + time
		}
		flow += ends[len(ends)-1]
	}
	return flow
}
