package tardiness

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/fathom/fathom/internal/cpu/bitset"
)

// A remainder is what is left to do at a node.
type remainder struct {
	free     []int64 // when each machine is free, in order
	freeSums []int64 // of the first k of those
	// jobs are in order of release. None is released before the first machine is free.
	jobs []remainingJob

	knownEnds []int64 // empty until ends is called
	scratch   []int64
}

type remainingJob struct {
	Job
	index int32 // in the instance
}

func (r *remainder) load(s *shop, placed bitset.Set, free []int64) {
	r.free, r.jobs, r.knownEnds = free, r.jobs[:0], r.knownEnds[:0]
	if s.lastRelease+s.work > math.MaxInt64/4/int64(len(free)) {
		return // the machines' capacity could overflow, so no job is counted
	}
	r.freeSums = append(r.freeSums[:0], 0)
	for k, time := range free {
		r.freeSums = append(r.freeSums, r.freeSums[k]+time)
	}
	for _, index := range s.byRelease {
		if !placed.Has(index) {
			job := s.jobs[index]
			job.Release = max(job.Release, free[0])
			r.jobs = append(r.jobs, remainingJob{job, index})
		}
	}
}

func (r *remainder) minWeight() int64 {
	return slices.MinFunc(r.jobs, func(a, b remainingJob) int { return cmp.Compare(a.Weight, b.Weight) }).Weight
}

// capacityBy is the work that the machines can do up to a time.
func (r *remainder) capacityBy(time int64) int64 {
	working, _ := slices.BinarySearch(r.free, time)
	return int64(working)*time - r.freeSums[working]
}

// timeFor returns the first time by which the machines can do the given work. Only machines that
// become free before then take part.
func (r *remainder) timeFor(work int64) int64 {
	working := 1 + sort.Search(len(r.free)-1, func(i int) bool {
		return int64(i+1)*r.free[i+1]-r.freeSums[i+1] >= work
	})
	return (work + r.freeSums[working] + int64(working) - 1) / int64(working)
}

// ends returns, for each k, a time before which no schedule has ended k of the jobs (Nessah and Chu;
// equation 3.1 of the paper). It is the later of two:
//
//   - The k-th end if all machines work together on the released job with the least left to
//     do. Every schedule is such a preemptive one on a single fast machine, and on that, this
//     rule ends k jobs soonest for every k (Schrage 1968).
//   - The k-th smallest release + processing, as no job can be split.
func (r *remainder) ends() []int64 {
	if len(r.knownEnds) > 0 {
		return r.knownEnds
	}
	r.knownEnds = r.appendSharedEnds(r.knownEnds)
	for k, alone := range r.endsAlone() {
		r.knownEnds[k] = max(r.knownEnds[k], alone)
	}
	return r.knownEnds
}

// endsAlone returns each job's release + processing, in increasing order, in the scratch.
func (r *remainder) endsAlone() []int64 {
	return r.sorted(func(job *Job) int64 { return job.Release + job.Processing })
}

// appendSharedEnds appends the ends when all machines work together on one job at a time.
func (r *remainder) appendSharedEnds(ends []int64) []int64 {
	// Time is counted in capacity, in which the machines together are one.
	left, now := r.scratch[:0], int64(0) // the work of each released job, largest first
	workUntil := func(until int64) {
		for len(left) > 0 && left[len(left)-1] <= until-now {
			now += left[len(left)-1]
			left = left[:len(left)-1]
			ends = append(ends, r.timeFor(now))
		}
		if len(left) > 0 {
			left[len(left)-1] -= until - now
		}
		now = until
	}
	for _, job := range r.jobs {
		workUntil(r.capacityBy(job.Release))
		at, _ := slices.BinarySearchFunc(left, job.Processing, func(a, b int64) int { return cmp.Compare(b, a) })
		left = slices.Insert(left, at, job.Processing)
	}
	workUntil(math.MaxInt64)
	r.scratch = left
	return ends
}

// sorted returns a value of each job, in increasing order, in the scratch.
func (r *remainder) sorted(value func(*Job) int64) []int64 {
	r.scratch = r.scratch[:0]
	for j := range r.jobs {
		r.scratch = append(r.scratch, value(&r.jobs[j].Job))
	}
	slices.Sort(r.scratch)
	return r.scratch
}
