package setups

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/fixedpoint"
	"github.com/fathom/fathom/internal/opt/timeindexed/dense"
)

// A sequence is a solution: the index of each job, in the order that they run.
type sequence []int32

// A machine is an instance in the form that the search reads.
type machine struct {
	jobs []Job
	// start stands for the machine before its first job. It is the number of jobs.
	start int32
	// steps[i][j] is the time from the end of job i, or the start, to that of job j.
	steps    [][]int64
	shortest []int64 // of each job's steps
	divisor  int64   // of all steps
	horizon  int64   // no sequence ends later
	ceiling  int64   // every sequence costs less
	// weighted counts the jobs that can cost anything. Once they have all run, the order of the
	// others does not matter. Before that, one of those may still be useful, as a bridge between two
	// jobs with a long setup.
	weighted int32

	meanProcessing, meanSetup, meanWeight float64

	// keepsWindows is set for a stored part of the tree of windows, which needs path-bound on an exact grid even
	// where a new solve would not use one.
	keepsWindows bool
	surrogate    *surrogate // nil for the real problem
}

func newMachine(in *Instance) *machine {
	n := len(in.jobs)
	m := &machine{jobs: slices.Clone(in.jobs), start: int32(n), ceiling: 1}
	m.shortest = slices.Repeat([]int64{math.MaxInt64}, n)
	longest := make([]int64, n)
	for before, setups := range in.setups {
		steps := make([]int64, n)
		for j, setup := range setups {
			if j != before {
				steps[j] = setup + in.jobs[j].Processing
				m.shortest[j], longest[j] = min(m.shortest[j], steps[j]), max(longest[j], steps[j])
				m.meanSetup += float64(setup) / float64(n*n)
			}
		}
		if m.divisor != 1 {
			m.divisor = fixedpoint.Divisor(m.divisor, fixedpoint.Divisor(steps...))
		}
		m.steps = append(m.steps, steps)
	}
	for j, job := range m.jobs {
		m.horizon += longest[j]
		m.meanProcessing += float64(job.Processing) / float64(n)
		m.meanWeight += float64(job.Weight) / float64(n)
	}
	for j := range m.jobs {
		job := &m.jobs[j]
		if job.Due >= m.horizon || job.Weight == 0 {
			job.Due, job.Weight = m.horizon, 0 // no cost changes, and no product overflows
		} else {
			m.weighted++
		}
		m.ceiling += job.lateCost(m.horizon)
	}
	return m
}

// cost is the weighted tardiness of jobs run in order from the start.
func (m *machine) cost(order []int32) int64 {
	var time, cost int64
	last := m.start
	for _, job := range order {
		time += m.steps[last][job]
		cost += m.jobs[job].lateCost(time)
		last = job
	}
	return cost
}

// cutoff returns the cost that a sequence must stay below to matter. It is finite.
func (m *machine) cutoff(host *engine.Host) int64 {
	if m.surrogate != nil {
		return m.surrogate.cutoff()
	}
	return min(host.Cutoff(), m.ceiling)
}

// offer is [engine.Host.Offer] for a machine that may be a surrogate.
func (m *machine) offer(host *engine.Host, order sequence, rule engine.RuleID) {
	if m.surrogate != nil {
		m.surrogate.offer(order, m.cost(order))
		rule = m.surrogate.finder
	}
	host.Offer(order, rule)
}

// allJobs returns the jobs in the order of their indices.
func (m *machine) allJobs() sequence { return m.completed(nil) }

// remaining returns the jobs that are not in a set. There must be at most [maxLevelJobs].
func (m *machine) remaining(placed uint64) uint64 { return (1<<len(m.jobs) - 1) &^ placed }

// completed appends the jobs that an order lacks.
func (m *machine) completed(order []int32) sequence {
	whole, placed := append(make(sequence, 0, len(m.jobs)), order...), bitset.New(len(m.jobs))
	for _, job := range order {
		placed.Flip(job)
	}
	for job := range m.start {
		if !placed.Has(job) {
			whole = append(whole, job)
		}
	}
	return whole
}

// A prefix is the state after the first jobs of a sequence.
type prefix struct {
	job     int32 // the last of them, or the start
	waiting int32 // weighted jobs still to be placed
	time    int64
	cost    int64
	// In a [costToGo]: its cell, and the prices of its jobs.
	cell   dense.Cell
	earned int64
}

func (m *machine) emptyPrefix() prefix {
	return prefix{job: m.start, waiting: m.weighted, cell: dense.Start}
}

// extend appends a job, and leaves its cell in a costToGo unset.
func (m *machine) extend(from *prefix, job int32) prefix {
	data, time := &m.jobs[job], from.time+m.steps[from.job][job]
	waiting := from.waiting - int32(min(data.Weight, 1))
	return prefix{job: job, waiting: waiting, time: time, cost: from.cost + data.lateCost(time)}
}
