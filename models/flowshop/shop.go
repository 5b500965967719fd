package flowshop

import (
	"math/bits"
	"slices"

	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/classes"
)

// A shop is an instance laid out for the search, in 32 bits if its sums fit and otherwise
// in 64. All threads share it. Machines are numbered k, from 0.
type shop[T simd.Int] struct {
	jobs, machines int
	ceiling        int64     // see Instance
	times          [][]T     // by job, then machine
	tails          [][]T     // the sum of a job's times from a machine to the last
	shortestOn     [][]int32 // for each machine, the jobs by their time on it
	// equal has the jobs that the rule equal-jobs places in order. It is nil if there are none, or that is off.
	equal *classes.Partition

	// The times again, for the vector kernels. A grid has a row of stride values for each
	// machine, with a lane for each job and one more for noJob, whose times are all zero.
	stride int
	grid   []T
}

func newShop[T simd.Int](in *Instance) *shop[T] {
	jobs, machines := len(in.times), len(in.times[0])
	s := &shop[T]{jobs: jobs, machines: machines, ceiling: in.ceiling, stride: simd.RoundUp(jobs + 1)}
	s.times, s.tails, s.grid = newRows[T](jobs, machines), newRows[T](jobs, machines), s.newGrid()
	for job, row := range in.times {
		var tail T
		for k := machines - 1; k >= 0; k-- {
			tail += T(row[k])
			s.times[job][k], s.tails[job][k], s.grid[k*s.stride+job] = T(row[k]), tail, T(row[k])
		}
	}
	for k := range machines {
		s.shortestOn = append(s.shortestOn, jobsBy(s.grid[k*s.stride:][:jobs]))
	}
	return s
}

func newRows[T any](rows, length int) [][]T {
	return slices.Collect(slices.Chunk(make([]T, rows*length), length))
}

func (s *shop[T]) newGrid() []T { return make([]T, s.machines*s.stride) }

func (s *shop[T]) noJob() int32 { return int32(s.jobs) }

// meanTime returns the mean processing time, which gives heuristics a scale. It is never zero.
func (s *shop[T]) meanTime() float64 {
	total := 1.0
	for _, tails := range s.tails {
		total += float64(tails[0])
	}
	return total / float64(s.jobs*s.machines)
}

// shortestFirst orders the jobs by their total time.
func (s *shop[T]) shortestFirst() sequence {
	totals := make([]T, s.jobs)
	for job, tails := range s.tails {
		totals[job] = tails[0]
	}
	return jobsBy(totals)
}

// jobsBy returns all jobs, sorted by increasing key, ties by index.
func jobsBy[T simd.Int](keys []T) []int32 {
	// With the job in the low bits of its key, this is a sort of plain integers, which is several
	// times faster. It fits, as no key is above 2⁶⁰ / jobs: see New.
	jobBits := bits.Len(uint(len(keys)))
	packed, jobs := make([]int64, len(keys)), make([]int32, len(keys))
	for job, key := range keys {
		packed[job] = int64(key)<<jobBits | int64(job)
	}
	slices.Sort(packed)
	for i, both := range packed {
		jobs[i] = int32(both & (1<<jobBits - 1))
	}
	return jobs
}

// place writes the front that follows from running a job with the given times after front, and
// returns the job's completion time. next and front may be the same slice.
func place[T simd.Int | ~float32](next, front, times []T) T {
	var end T // on the machine before; the job starts once it is there and the machine is free
	next, front = next[:len(times)], front[:len(times)]
	for k, time := range times {
		end = max(end, front[k]) + time
		next[k] = end
	}
	return end
}
