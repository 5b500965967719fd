package baseline

import (
	"slices"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/models"
)

// anywhere is the machine of a job for which the plan names none.
const anywhere = -1

// An entry is one job of an order. Jobs and machines count from 0.
type entry struct{ job, machine, line int }

// checkEachOnce makes sure that an order has all of the jobs.
func (r *reader) checkEachOnce(entries []entry) error {
	lineOf, last := make([]int, r.jobs.count), 1
	for _, e := range entries {
		switch first := lineOf[e.job]; {
		case first == e.line:
			return r.file.Errorf(e.line, "%s comes twice", r.jobs.describe(e.job))
		case first != 0:
			return r.file.Errorf(e.line, "%s comes twice, here and on line %d", r.jobs.describe(e.job), first)
		}
		lineOf[e.job], last = e.line, max(last, e.line)
	}
	if missing := slices.Index(lineOf, 0); missing >= 0 {
		return r.file.Errorf(last, "%s is missing: the order has %d of the %s",
			r.jobs.describe(missing), len(entries), models.Count(r.jobs.count, "job"))
	}
	return nil
}

// fromOrder starts each job as early as the order lets it.
func (r *reader) fromOrder(entries []entry) (*report.Baseline, error) {
	if err := r.checkEachOnce(entries); err != nil {
		return nil, err
	}
	listed := make(models.Schedule, len(entries))
	for i, e := range entries {
		listed[i].Job = e.job + 1
		if (e.machine == anywhere) != (entries[0].machine == anywhere) {
			return nil, r.file.Errorf(e.line, "some jobs are given a machine or worker, and some are not")
		}
	}
	schedule, err := r.schedule(entries)
	if err != nil {
		row, cause := report.LocateFault(r.labels, listed, err)
		return nil, r.file.Errorf(entries[max(row, 0)].line, "the order cannot be followed: %s", cause)
	}
	objective, err := r.instance.Check(schedule)
	return &report.Baseline{Schedule: schedule, Objective: objective}, err
}

func (r *reader) schedule(entries []entry) (models.Schedule, error) {
	order, machineOf := make([]int32, len(entries)), make([]int32, len(entries))
	for i, e := range entries {
		order[i], machineOf[e.job] = int32(e.job), int32(e.machine)
	}
	assigned := entries[0].machine != anywhere && r.instance.Machines() > 1
	if assigner, ok := r.starter.(models.Assigner); ok && assigned {
		return assigner.Assign(order, machineOf)
	}
	packed, err := r.starter.PackOrder(order)
	if err != nil {
		return nil, err
	}
	schedule := r.model.Schedule(r.model.Unpack(packed))
	if assigned {
		r.notef("the machines were ignored, since an order of this problem cannot choose them")
	} else if _, paced := r.instance.(models.Paced); !paced && schedule[0].Worker != 0 && r.instance.Machines() > 1 {
		r.notef(`the order names no workers, so it was split into the best stations found; ` +
			`to say who does what, write lines such as "worker 1: 1, 2"`)
	}
	return schedule, nil
}
