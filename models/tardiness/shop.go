package tardiness

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/engine"
)

// An order is a solution: each job in turn goes to the machine that is free first. The order of any
// schedule's starts is at least as good as that schedule.
type order []int32

// A shop is an instance in the form that the search reads.
type shop struct {
	jobs        []Job
	machines    int // no more than the jobs
	work        int64
	weight      int64
	lastRelease int64
	ceiling     int64 // every order costs less
	byRelease   order
}

func newShop(in *Instance) *shop {
	s := &shop{jobs: slices.Clone(in.jobs), machines: min(in.machines, len(in.jobs)), ceiling: 1}
	for _, job := range s.jobs {
		s.work, s.weight = s.work+job.Processing, s.weight+job.Weight
		s.lastRelease = max(s.lastRelease, job.Release)
	}
	for j := range s.jobs {
		job := &s.jobs[j]
		job.Due = min(job.Due, s.lastRelease+s.work) // no cost changes, and no product overflows
		s.ceiling += job.costFrom(s.latestStart(job))
	}
	s.byRelease = orderBy(s, func(job int32) int64 { return s.jobs[job].Release })
	return s
}

// cutoff returns the cost that an order must stay below to matter. It is finite.
func (s *shop) cutoff(host *engine.Host) int64 { return min(host.Cutoff(), s.ceiling) }

// latestStart returns a start time that no order exceeds: after the last release, a job waits only
// while all machines work on the others.
func (s *shop) latestStart(job *Job) int64 {
	return s.lastRelease + (s.work-job.Processing)/int64(s.machines)
}

// fewMachines is the number of machines up to which a plain loop keeps their times sorted faster than
// a binary search and a copy.
const fewMachines = 32

// place runs a job on the first of the machines, whose free times are kept in order.
func place(free []int64, job *Job) (start int64) {
	start = max(free[0], job.Release)
	end, at := start+job.Processing, 0
	if len(free) > fewMachines {
		at, _ = slices.BinarySearch(free[1:], end)
		copy(free, free[1:at+1])
	}
	for ; at+1 < len(free) && free[at+1] < end; at++ {
		free[at] = free[at+1]
	}
	free[at] = end
	return start
}

func (s *shop) cost(jobs order) (cost int64) {
	free := make([]int64, s.machines)
	for _, job := range jobs {
		cost += s.jobs[job].costFrom(place(free, &s.jobs[job]))
	}
	return cost
}

// sequences returns the jobs of each machine under an order. Of two machines that are free at
// one time, the first takes the job.
func (s *shop) sequences(jobs order) [][]int32 {
	sequences, free := make([][]int32, s.machines), make([]int64, s.machines)
	queue := countUp(nil, s.machines) // the machines, soonest free first
	sooner := func(a, b int) int { return cmp.Or(cmp.Compare(free[a], free[b]), cmp.Compare(a, b)) }
	for _, job := range jobs {
		machine := queue[0]
		sequences[machine] = append(sequences[machine], job)
		free[machine] = max(free[machine], s.jobs[job].Release) + s.jobs[job].Processing
		at, _ := slices.BinarySearchFunc(queue[1:], machine, sooner)
		copy(queue, queue[1:at+1])
		queue[at] = machine
	}
	return sequences
}

// orderBy sorts the jobs by a key; on a tie, zero-length jobs come first.
func orderBy[K cmp.Ordered](s *shop, key func(job int32) K) order {
	jobs := make(order, len(s.jobs))
	for j := range jobs {
		jobs[j] = int32(j)
	}
	slices.SortStableFunc(jobs, func(a, b int32) int {
		return cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(s.jobs[a].Processing, s.jobs[b].Processing))
	})
	return jobs
}
