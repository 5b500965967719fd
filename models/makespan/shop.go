package makespan

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/classes"
)

// A sequence is a solution: the index of each job, in the order that they run.
type sequence []int32

// An end is the front or the back of a sequence.
type end int

const (
	front end = iota
	back
)

func (e end) other() end { return 1 - e }

// A shop is an instance laid out for the search, in 32 bits if its sums fit and otherwise
// in 64. All threads share it. Machines are numbered k, from 0.
type shop[T simd.Int] struct {
	jobs, machines int
	times          [][]T // by job, then machine
	// outer has, by end, job and machine, the job's time on the machines before it, or after it.
	outer [2][][]T
	work  []T // by machine: the time of all jobs
	// equal has the classes of the rule equal-jobs. It is nil if there are none, or that is off.
	equal *classes.Partition

	// The times again, for the vector kernels: a row of stride values for each machine.
	stride int
	grid   []T
}

func newShop[T simd.Int](times [][]int64) *shop[T] {
	jobs, machines := len(times), len(times[0])
	s := &shop[T]{jobs: jobs, machines: machines, stride: simd.RoundUp(jobs), work: make([]T, machines)}
	s.times, s.grid = newRows[T](jobs, machines), make([]T, machines*s.stride)
	s.outer = [2][][]T{newRows[T](jobs, machines), newRows[T](jobs, machines)}
	for job, row := range times {
		var total T
		for k, time := range row {
			s.times[job][k], s.grid[k*s.stride+job], s.outer[front][job][k] = T(time), T(time), total
			s.work[k] += T(time)
			total += T(time)
		}
		for k, before := range s.outer[front][job] {
			s.outer[back][job][k] = total - before - s.times[job][k]
		}
	}
	return s
}

func newRows[T any](rows, length int) [][]T {
	return slices.Collect(slices.Chunk(make([]T, rows*length), length))
}

// total is a job's time on all machines.
func (s *shop[T]) total(job int32) T { return s.times[job][0] + s.outer[back][job][0] }

func (s *shop[T]) allJobs() sequence {
	jobs := make(sequence, s.jobs)
	for job := range jobs {
		jobs[job] = int32(job)
	}
	return jobs
}

// longestFirst orders the jobs by decreasing total time.
func (s *shop[T]) longestFirst() sequence {
	jobs := s.allJobs()
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(s.total(b), s.total(a)) })
	return jobs
}

// makespan returns the makespan of a whole or partial sequence.
func (s *shop[T]) makespan(order sequence) T {
	heads := make([]T, s.machines)
	for _, job := range order {
		place(front, heads, heads, s.times[job])
	}
	return heads[s.machines-1]
}

// remainingEqual is the rule equal-jobs. It returns an earlier job with the same times that remains,
// or -1. Equal jobs are placed in the order of their numbers, so it need only check the one before.
// That loses nothing, since two equal jobs can change places in any sequence.
func (s *shop[T]) remainingEqual(job int32, remaining bitset.Set) int32 {
	if s.equal != nil && s.equal.Previous[job] >= 0 && remaining.Has(s.equal.Previous[job]) {
		return s.equal.Previous[job]
	}
	return -1
}

// place writes the heads, or the tails, after one more job at that end. next and before may be the
// same slice. At the back, time and the machines both run in reverse.
func place[T simd.Int](at end, next, before, times []T) {
	var leaves T // the machine before; the job starts once it has, and this machine is free
	next, before = next[:len(times)], before[:len(times)]
	if at == front {
		for k, time := range times {
			leaves = max(leaves, before[k]) + time
			next[k] = leaves
		}
		return
	}
	for k := len(times) - 1; k >= 0; k-- {
		leaves = max(leaves, before[k]) + times[k]
		next[k] = leaves
	}
}
