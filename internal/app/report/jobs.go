package report

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A jobOutcome is what a schedule means for one job.
type jobOutcome struct {
	job, machine int // counted from 1; the machine is the job's first
	start, end   int64
	models.Dates
	dated bool // the problem has due dates
}

// lateBy returns the job's tardiness, which is 0 if it is on time.
func (j jobOutcome) lateBy() int64 {
	if !j.dated || j.end <= j.Due {
		return 0
	}
	return j.end - j.Due
}

// datesOf returns the dates of each row of a schedule, or nil if the problem has none.
func datesOf(instance models.Instance, schedule models.Schedule) []models.Dates {
	if dated, ok := instance.(models.Dated); ok {
		return dated.Dates(schedule)
	}
	return nil
}

// outcomes returns each job of a complete schedule, in the order in which they start.
func (r *Result) outcomes() []jobOutcome {
	order, dates := r.Schedule.StartOrder(), datesOf(r.Instance, r.Schedule)
	byJob := make([]jobOutcome, len(order))
	for i, row := range r.Schedule {
		own := &byJob[row.Job-1]
		if own.job == 0 || row.Start < own.start {
			own.job, own.machine, own.start = row.Job, row.Machine, row.Start
		}
		own.end = max(own.end, row.End)
		if dates != nil {
			own.Dates, own.dated = dates[i], true
		}
	}
	outcomes := make([]jobOutcome, len(order))
	for i, job := range order {
		outcomes[i] = byJob[job]
	}
	return outcomes
}

func (r *Result) hasDueDates() bool {
	_, dated := r.Instance.(models.Dated)
	return dated && len(r.Schedule) > 0
}

// lateJobs returns the jobs that end after their due dates, the latest first.
func lateJobs(outcomes []jobOutcome) []jobOutcome {
	late := slices.DeleteFunc(slices.Clone(outcomes), func(j jobOutcome) bool { return j.lateBy() == 0 })
	slices.SortStableFunc(late, func(a, b jobOutcome) int { return cmp.Compare(b.lateBy(), a.lateBy()) })
	return late
}

func hasSetups(dates []models.Dates) bool {
	return slices.ContainsFunc(dates, func(d models.Dates) bool { return d.Setup != 0 })
}

// stationLoads returns the total task time at each station of an assembly line that has a worker.
func stationLoads(schedule models.Schedule) map[int]int64 {
	loads := map[int]int64{}
	for _, row := range schedule {
		if row.Worker != 0 {
			loads[row.Machine] += row.End - row.Start
		}
	}
	return loads
}

// sortedLoads yields the stations of [stationLoads] in order.
func sortedLoads(schedule models.Schedule) iter.Seq2[int, int64] {
	return func(yield func(int, int64) bool) {
		loads := stationLoads(schedule)
		for _, station := range slices.Sorted(maps.Keys(loads)) {
			if !yield(station, loads[station]) {
				return
			}
		}
	}
}

// cycleTime returns the cycle time of a line for which it is given, and otherwise 0.
func cycleTime(instance models.Instance) int64 {
	if paced, ok := instance.(models.Paced); ok {
		return paced.CycleTime()
	}
	return 0
}

// idleTime returns the time that all stations of such a line wait in one cycle, and the fraction that they work.
func (r *Result) idleTime() (idle int64, efficiency float64) {
	available, work := r.Objective*cycleTime(r.Instance), int64(0)
	for _, row := range r.Schedule {
		work += row.End - row.Start
	}
	return available - work, float64(work) / float64(available)
}

// lateTotal returns "3 of 20 jobs, by 14 hours in total", or "none".
func lateTotal(labels models.Labels, outcomes []jobOutcome) string {
	late := lateJobs(outcomes)
	if len(late) == 0 {
		return "none"
	}
	var total int64
	for _, job := range late {
		total += job.lateBy()
	}
	return fmt.Sprintf("%d of %s, by %s in total", len(late), models.Count(len(outcomes), "job"), span(labels, total))
}

// span writes a length of time with its unit, if it has one.
func span(labels models.Labels, length int64) string {
	unit := format.Text(labels.Timeline.Unit)
	if length == labels.Time.Scale() && labels.Timeline.Length != 0 {
		unit = strings.TrimSuffix(unit, "s")
	}
	if labels.Timeline.Hours != nil {
		unit = "working " + unit
	}
	return strings.TrimSpace(labels.Time.Plain(length) + " " + unit)
}
