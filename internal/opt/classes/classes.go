// Package classes groups jobs whose times are equal, or nearly so. A job is a row of times.
package classes

import (
	"cmp"
	"math"
	"slices"
)

// A Partition puts each job in a class, and orders the jobs of each class.
type Partition struct {
	// By job: its neighbours in its class, or -1.
	Previous, Next []int32
	// Class is by job too. A class is named by its first job.
	Class []int32
}

// Equal groups equal jobs, in the order of their indices. It returns nil if all jobs differ.
func Equal(times [][]int64) *Partition {
	p, jobs := singletons(len(times))
	slices.SortStableFunc(jobs, func(a, b int32) int { return slices.Compare(times[a], times[b]) })
	for i := 1; i < len(jobs); i++ {
		if slices.Equal(times[jobs[i]], times[jobs[i-1]]) {
			p.join(jobs[i-1], jobs[i])
		}
	}
	return p.unlessTrivial()
}

// maxCompared keeps [Similar] linear in the jobs.
const maxCompared = 64

// Similar groups each job with the shortest one of a class, if the differences between their times add up
// to at most tolerance × its total time. A class is ordered by total time. It returns nil if every class
// has one job.
func Similar(times [][]int64, tolerance float64) *Partition {
	p, jobs := singletons(len(times))
	totals := make([]int64, len(times))
	for job, row := range times {
		for _, time := range row {
			totals[job] += time
		}
	}
	slices.SortStableFunc(jobs, func(a, b int32) int { return cmp.Compare(totals[a], totals[b]) })
	var lasts []int32 // of the classes so far
	for _, job := range jobs {
		nearest, least := -1, int64(tolerance*float64(totals[job]))+1
		for i := max(0, len(lasts)-maxCompared); i < len(lasts); i++ {
			if d := distance(times[job], times[p.Class[lasts[i]]], least); d < least {
				nearest, least = i, d
			}
		}
		if nearest < 0 {
			lasts = append(lasts, job)
		} else {
			p.join(lasts[nearest], job)
			lasts[nearest] = job
		}
	}
	return p.unlessTrivial()
}

// distance stops adding at the limit.
func distance(a, b []int64, limit int64) (sum int64) {
	for k := 0; k < len(a) && sum < limit; k++ {
		sum += max(a[k]-b[k], b[k]-a[k])
	}
	return sum
}

func singletons(count int) (p *Partition, jobs []int32) {
	for job := range int32(count) {
		jobs = append(jobs, job)
	}
	none := slices.Repeat([]int32{-1}, count)
	return &Partition{none, slices.Clone(none), slices.Clone(jobs)}, jobs
}

func (p *Partition) join(last, job int32) {
	p.Previous[job], p.Next[last], p.Class[job] = last, job, p.Class[last]
}

func (p *Partition) unlessTrivial() *Partition {
	if !slices.ContainsFunc(p.Next, func(next int32) bool { return next >= 0 }) {
		return nil
	}
	return p
}

// Subsets returns the number of sets of jobs that differ in more than which members of a class they have.
// p may be nil.
func Subsets(jobs int, p *Partition) float64 {
	if p == nil {
		return math.Ldexp(1, jobs)
	}
	sizes, subsets := make([]float64, len(p.Class)), 1.0
	for _, class := range p.Class {
		sizes[class]++
	}
	for _, size := range sizes {
		subsets *= size + 1
	}
	return subsets
}

// Nearly is the tolerance within which the models treat jobs as nearly equal. It was tuned empirically.
const Nearly = 0.05

// RoundDown returns the times with each job's replaced by the minimum over its class, column by column.
// Shorter times make no schedule worse, so that is a relaxation in which the jobs of a class are equal.
func (p *Partition) RoundDown(times [][]int64) [][]int64 {
	least := make([][]int64, len(times))
	for job, class := range p.Class {
		if least[class] == nil {
			least[class] = slices.Clone(times[class])
		}
		for k, time := range times[job] {
			least[class][k] = min(least[class][k], time)
		}
		least[job] = least[class]
	}
	return least
}
