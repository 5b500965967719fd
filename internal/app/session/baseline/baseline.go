// Package baseline reads the user's own plan, for a search to start from: a result, a table, or a
// list of the jobs in order.
package baseline

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// A reader reads one plan.
type reader struct {
	instance models.Instance
	starter  models.Starter
	model    models.Model // only to convert and evaluate solutions
	labels   models.Labels
	jobs     *directory
	machines *directory // on an assembly line, the workers
	file     *textfile.File
	notes    []string
}

// Read checks the plan in a file, and computes its cost. An error names the file, the line and the cause.
func Read(instance models.Instance, file *textfile.File) (*report.Baseline, error) {
	r, err := newReader(instance, file)
	if err != nil {
		return nil, err
	}
	b, err := r.read()
	if err != nil {
		return nil, err
	}
	return r.finish(b)
}

func newReader(instance models.Instance, file *textfile.File) (*reader, error) {
	starter, ok := instance.(models.Starter)
	if !ok {
		return nil, file.Errorf(0, "a search of %s cannot start from a plan", instance.Problem().Name)
	}
	model, err := instance.NewModel(models.Options{})
	if err != nil {
		return nil, err
	}
	r := &reader{instance: instance, starter: starter, model: model, labels: instance.Labels(), file: file}
	r.jobs = newDirectory(r.labels.Jobs, starter.JobCount(), "job")
	r.machines = newDirectory(r.labels.Machines, instance.Machines(), "machine")
	if _, paced := instance.(models.Paced); paced {
		names := make([]string, instance.Machines())
		for i := range names {
			names[i] = fmt.Sprint("station ", i+1)
		}
		r.machines = newDirectory(names, len(names), "station")
	}
	for _, note := range file.Notes {
		r.notef("%s", note)
	}
	return r, nil
}

// finish adds the solution that a search starts from.
func (r *reader) finish(b *report.Baseline) (*report.Baseline, error) {
	b.Instance, b.Source, b.Notes = r.instance, r.file.Name, r.notes
	b.Packed = r.starter.PackSchedule(b.Schedule)
	if objective, err := r.model.Evaluate(r.model.Unpack(b.Packed)); err != nil || objective > b.Objective {
		return nil, errors.Join(errors.New("internal error: the search cannot match the plan's cost"), err)
	}
	return b, nil
}

// Parse is [Read] for text that the user typed. An error gives only the cause.
func Parse(instance models.Instance, text string) (*report.Baseline, error) {
	b, err := Read(instance, &textfile.File{Name: typedSource, Text: text})
	return b, causeOf(err)
}

func (r *reader) read() (*report.Baseline, error) {
	text := strings.TrimSpace(r.file.Text)
	if resultOpening.MatchString(text) {
		return r.readResult()
	}
	if summaryOpening.MatchString(text) {
		return nil, r.file.Errorf(1, "this is the summary for people; save a result with --output, as .json or .csv")
	}
	if t := r.findTable(); t != nil {
		return r.readTable(t)
	}
	entries, err := r.readList()
	if err != nil {
		return nil, err
	}
	return r.fromOrder(entries)
}

func (r *reader) notef(message string, args ...any) {
	r.notes = append(r.notes, r.file.Name+": "+fmt.Sprintf(message, args...))
}

func (r *reader) readResult() (*report.Baseline, error) {
	stored, err := report.ReadStored(r.instance, r.file)
	if err != nil {
		return nil, err
	}
	if len(stored.Schedule) == 0 {
		return nil, r.file.Errorf(stored.Line(-1), "the result has no schedule")
	}
	r.renumber(stored.Schedule, stored.JobNames)
	b, err := r.fromSchedule(stored.Schedule, stored.Line)
	if err == nil && stored.Objective != engine.Infinity && stored.Objective != b.Objective {
		show := r.labels.Objective().Plain
		r.notef("the result says %s, but for this instance its schedule costs %s",
			show(stored.Objective), show(b.Objective))
	}
	return b, err
}

// renumber follows the jobs' names, if the instance's rows have been sorted since the result was written.
func (r *reader) renumber(schedule models.Schedule, names []string) {
	if len(names) == 0 || len(r.labels.Jobs) == 0 || slices.Equal(names, r.labels.Jobs) {
		return
	}
	jobs := make([]int, len(names))
	for i, name := range names {
		job, err := r.jobs.byName(name)
		if err != nil {
			r.notef("the jobs were matched by number, since %v", err)
			return
		}
		jobs[i] = job
	}
	for i, row := range schedule {
		if row.Job >= 1 && row.Job <= len(jobs) {
			schedule[i].Job = jobs[row.Job-1] + 1
		}
	}
}

// fromSchedule takes the times as they are. lineOf gives a row's line, and for -1 the schedule's.
func (r *reader) fromSchedule(rows models.Schedule, lineOf func(row int) int) (*report.Baseline, error) {
	// A spreadsheet may have sorted the rows, and with setups their order counts.
	schedule := slices.Clone(rows)
	slices.SortStableFunc(schedule, models.CompareTimes)
	objective, err := r.instance.Check(schedule)
	if err != nil {
		row, cause := report.LocateFault(r.labels, rows, err)
		return nil, r.file.Errorf(lineOf(row), "the schedule is invalid: %s", cause)
	}
	return &report.Baseline{Schedule: schedule, Objective: objective}, nil
}
