package setups

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"

	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// neighbourhoods has a set of other jobs for each job, and an empty one for the start. A path remembers a job for as
// long as it runs only jobs that have it as a neighbour, and may not repeat a job that it remembers. These are the
// ng-routes of Baldacci, Mingozzi and Roberti (2011). A state is a job, and the neighbours that are remembered there.
type neighbourhoods []uint64

// maxNeighbours limits the states of one job.
const maxNeighbours = 14

func (h neighbourhoods) statesOf(job int) int { return 1 << bits.OnesCount64(h[job]) }

func (h neighbourhoods) states() (count int) {
	for job := range h {
		count += h.statesOf(job)
	}
	return count
}

// fit reports whether these are neighbourhoods of that many jobs.
func (h neighbourhoods) fit(jobs int) bool {
	for job, set := range h {
		if set>>jobs != 0 || set>>job&1 != 0 || bits.OnesCount64(set) > maxNeighbours {
			return false
		}
	}
	return len(h) == jobs+1 && h[jobs] == 0
}

// subsetIndex numbers the subsets of a set, in the order of [subsets]. Other bits of subset are ignored.
func subsetIndex(subset, set uint64) (index int) {
	for place := 0; set != 0; place, set = place+1, set&(set-1) {
		index |= int(subset>>bits.TrailingZeros64(set)&1) << place
	}
	return index
}

// subsets yields the subsets of a set in increasing order.
func subsets(set uint64) func(yield func(uint64) bool) {
	return func(yield func(uint64) bool) {
		for subset := uint64(0); yield(subset) && subset != set; {
			subset = (subset - set) & set
		}
	}
}

// A cycle is two successive visits of a path to one job.
type cycle struct {
	forgetful uint64 // the jobs in between that do not have it as a neighbour
	count     int    // of the paths that have it
}

// cyclesOf lists the paths' cycles by job.
func (h neighbourhoods) cyclesOf(paths []timeindexed.Path) [][]cycle {
	cycles := make([][]cycle, len(h))
	for job := range h {
		counts := map[uint64]int{}
		for _, path := range paths {
			forgetful, visited := uint64(0), false
			for _, visit := range path {
				if int(visit.Job) == job {
					if visited && forgetful != 0 {
						counts[forgetful]++
					}
					forgetful, visited = 0, true
				} else if h[visit.Job]>>job&1 == 0 {
					forgetful |= 1 << visit.Job
				}
			}
		}
		for _, forgetful := range slices.SortedFunc(maps.Keys(counts), cmp.Compare) {
			cycles[job] = append(cycles[job], cycle{forgetful, counts[forgetful]})
		}
	}
	return cycles
}

// grown returns neighbourhoods that forbid the paths' cycles, until they have the wanted number of states, and
// never more than limit (after Roberti and Mingozzi 2014). It starts with the most cycles for each new state.
func (h neighbourhoods) grown(paths []timeindexed.Path, wanted, limit int) neighbourhoods {
	h = slices.Clone(h)
	cycles := h.cyclesOf(paths)
	for states := h.states(); states < wanted; states = h.states() {
		job, forgetful := h.bestToForbid(cycles, limit-states)
		if forgetful == 0 {
			break
		}
		for i := range cycles[job] {
			cycles[job][i].forgetful &^= forgetful
		}
		for ; forgetful != 0; forgetful &= forgetful - 1 {
			h[bits.TrailingZeros64(forgetful)] |= 1 << job
		}
	}
	return h
}

// bestToForbid returns the cycle whose removal takes the most cycles with it for each new state, among those that
// need at most room states. Its set is empty if there is none.
func (h neighbourhoods) bestToForbid(cycles [][]cycle, room int) (job int, forgetful uint64) {
	bestRate := 0.0
	for repeated, ofJob := range cycles {
		for _, candidate := range ofJob {
			added, removed := 0, 0
			for left := candidate.forgetful; left != 0; left &= left - 1 {
				states := h.statesOf(bits.TrailingZeros64(left))
				if added += states; states == 1<<maxNeighbours {
					added += room
				}
			}
			for _, other := range ofJob {
				if other.forgetful != 0 && other.forgetful&^candidate.forgetful == 0 {
					removed += other.count
				}
			}
			if rate := float64(removed) / float64(max(1, added)); added <= room && rate > bestRate {
				job, forgetful, bestRate = repeated, candidate.forgetful, rate
			}
		}
	}
	return job, forgetful
}

// nearlyMetric reports whether the setups obey the triangle inequality nearly enough that jobs have neighbourhoods:
// going by way of a job's nearest successor seldom saves much. With uniformly random setups it saves a third.
func (m *machine) nearlyMetric() bool {
	const maxSaving = 0.125
	setup := func(before, job int32) float64 { return float64(m.steps[before][job] - m.jobs[job].Processing) }
	least := math.Inf(1) // is part of every setup, and so does not count
	for job := range m.start {
		for next := range m.start {
			if next != job {
				least = min(least, setup(job, next))
			}
		}
	}
	var saved, total float64
	for job := range m.start {
		via := (job + 1) % m.start
		for next := range m.start {
			if next != job && setup(job, next) < setup(job, via) {
				via = next
			}
		}
		for next := range m.start {
			if next != job && next != via {
				saved += max(0, setup(job, next)+least-setup(job, via)-setup(via, next))
				total += setup(job, next) - least
			}
		}
	}
	return saved <= maxSaving*total
}
