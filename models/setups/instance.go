// Package setups is one machine with sequence-dependent setups and total weighted
// tardiness: the time to prepare for a job depends on the job before it, and a
// job that ends after its due date costs its weight for each unit of time.
//
// There are three trees. The paper's requires or forbids arcs, which are pairs of
// successive jobs. The tuned one narrows the window in which a job ends. Without
// either, a node is a sequence of jobs placed so far, and a move appends one.
package setups

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fathom/fathom/models"
)

// A Job is one job's data.
type Job struct {
	Processing int64
	Due        int64
	Weight     int64
}

// lateCost is what the job costs if it ends at the given time.
func (j *Job) lateCost(end int64) int64 { return j.Weight * max(0, end-j.Due) }

// An Instance gives the jobs and the setups between them.
type Instance struct {
	labels models.Labels
	jobs   []Job
	// setups has a row for each job that comes before, and a last for the start.
	setups [][]int64
}

// New makes an instance, which keeps its arguments. initial[j] is the setup before
// job j if it is the first, and between[i][j] that between jobs i and j.
func New(jobs []Job, initial []int64, between [][]int64, labels models.Labels) (*Instance, error) {
	in := &Instance{labels: labels, jobs: jobs, setups: append(slices.Clip(between), initial)}
	if err := cmp.Or(Problem.Limits.Check(len(jobs), 1), labels.Fit(len(jobs))); err != nil {
		return nil, err
	}
	switch {
	case len(jobs) == 0:
		return nil, errors.New("there must be at least one job")
	case len(between) != len(jobs) || slices.ContainsFunc(in.setups, func(row []int64) bool { return len(row) != len(jobs) }):
		return nil, fmt.Errorf("the setups must have a row and a column for each of the %s", models.Count(len(jobs), "job"))
	case slices.ContainsFunc(in.setups, func(row []int64) bool { return slices.Min(row) < 0 }):
		return nil, errors.New("a setup is negative")
	}
	span, weight := 1.0, 1.0
	for j, job := range jobs {
		if job.Processing < 0 || job.Weight < 0 {
			return nil, fmt.Errorf("job %d has a negative time or weight", j+1)
		}
		_, longest := in.setupRange(j)
		span += float64(job.Processing) + float64(longest) + max(0, -float64(job.Due))
		weight += float64(job.Weight)
	}
	if span*weight >= math.MaxInt64/16 {
		return nil, errors.New("the times and weights are so large that the tardiness could overflow; use a larger unit")
	}
	return in, nil
}

// setupRange returns the least and the greatest setup before a job.
func (in *Instance) setupRange(job int) (least, greatest int64) {
	least = math.MaxInt64
	for before, row := range in.setups {
		if before != job {
			least, greatest = min(least, row[job]), max(greatest, row[job])
		}
	}
	return least, greatest
}

// Data returns what was given to [New]. The caller must not change it.
func (in *Instance) Data() (jobs []Job, initial []int64, between [][]int64) {
	return in.jobs, in.setups[len(in.jobs)], in.setups[:len(in.jobs)]
}

// Problem implements [models.Instance].
func (in *Instance) Problem() *models.Problem { return Problem }

// Labels implements [models.Instance].
func (in *Instance) Labels() models.Labels { return in.labels }

// Machines implements [models.Instance].
func (in *Instance) Machines() int { return 1 }

// Size implements [models.Instance].
func (in *Instance) Size() string { return models.Count(len(in.jobs), "job") }
