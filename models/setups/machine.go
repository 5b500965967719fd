package setups

import "slices"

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
	horizon  int64   // no sequence ends later
	ceiling  int64   // every sequence costs less
	// weighted counts the jobs that can cost anything. Once they have all run, the
	// order of the others is of no account. Before that, one of those may still be
	// of use, as the way between two jobs with a long setup.
	weighted int32

	meanProcessing, meanSetup, meanWeight float64

	rehearsal *rehearsal // nil for the real problem
}

func newMachine(in *Instance) *machine {
	n := len(in.jobs)
	m := &machine{jobs: slices.Clone(in.jobs), start: int32(n), shortest: make([]int64, n), ceiling: 1}
	for before, setups := range in.setups {
		steps := make([]int64, n)
		for j, setup := range setups {
			if j != before {
				steps[j] = setup + in.jobs[j].Processing
				m.meanSetup += float64(setup) / float64(n*n)
			}
		}
		m.steps = append(m.steps, steps)
	}
	for j, job := range m.jobs {
		least, greatest := in.setupRange(j)
		m.shortest[j] = job.Processing + least
		m.horizon += job.Processing + greatest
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

// allJobs returns the jobs in the order of their indices.
func (m *machine) allJobs() sequence {
	order := make(sequence, len(m.jobs))
	for j := range order {
		order[j] = int32(j)
	}
	return order
}
