package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

const (
	labelWidth = 11
	textWidth  = 80
	// maxTimetableJobs is the most jobs whose times a summary lists; more belong in a CSV file.
	maxTimetableJobs = 100
	// A summary lists the latest jobs, each with a little of the file's unused columns.
	maxLateJobs, maxOtherCells, maxCellWidth = 20, 2, 24
)

// Heading names an instance in one line.
func Heading(instance models.Instance) string {
	return fmt.Sprintf("%s: %s, %s", format.Text(instance.Labels().Name), instance.Problem().Title, instance.Size())
}

// A summary is lines of a label and a value.
type summary struct{ strings.Builder }

func (s *summary) line(label, value string) {
	s.WriteString(format.Hang(fmt.Sprintf("%-*s ", labelWidth-1, label), value, textWidth))
}

// Text is the result for people.
func (r *Result) Text() string {
	out := new(summary)
	out.WriteString(Heading(r.Instance) + "\n")
	r.summariseOutcome(out)
	r.summariseSearch(out)
	if len(r.Values) > 0 {
		out.line("solution", Variables(r.Values))
	} else if len(r.Steps) > 0 {
		out.line("solution", format.Text(strings.Join(r.Steps, ", ")))
	}
	if len(r.Schedule) > 0 {
		r.summariseOrders(out)
		r.summariseLoads(out)
		if hasClock(r.Instance.Labels()) {
			r.summariseTimes(out, r.outcomes())
		}
	}
	if r.hasDueDates() {
		r.summariseDates(out, r.outcomes())
	}
	if b := r.Baseline; b != nil {
		cost := Objective(r.Instance).Plain(b.Objective)
		out.line("start", fmt.Sprintf("costs %s; the best is %s", cost, b.Comparison(r.Objective)))
	}
	return out.String()
}

func (r *Result) summariseOutcome(out *summary) {
	out.line("status", fmt.Sprintf("%s (%s)", r.Status(), searchtext.Stop(r.StoppedBy)))
	if gap, known := r.Gap(); known {
		out.line("objective", r.plain(r.Objective))
		out.line("bound", r.plain(r.Bound))
		out.line("gap", format.Gap(gap))
	} else if r.Status() != engine.Infeasible {
		out.line("bound", r.plain(r.Bound))
	} else if reason := Reason(r.Instance, r.Snapshot); reason != "" {
		out.line("reason", format.Text(reason))
	}
	if unit := r.Instance.Labels().Timeline.Unit; unit != "" {
		out.line("unit", format.Text(unit))
	}
}

func (r *Result) summariseSearch(out *summary) {
	threads := models.Count(r.Settings.Threads, "thread")
	out.line("nodes", fmt.Sprintf("%s in %s on %s", format.Int(r.Nodes), format.Duration(r.Elapsed), threads))
	if others := r.Nodes - r.TreeNodes; others > 0 {
		out.line("", fmt.Sprintf("%s in the tree, %s in other exact searches",
			format.Int(r.TreeNodes), format.Int(others)))
	}
	if r.AuxiliaryNodes > 0 {
		out.line("auxiliary", format.Int(r.AuxiliaryNodes)+" more, in heuristics and inside the bounds of single nodes")
	}
	label := "pruned"
	for _, rule := range r.PruningRules() {
		if rule.Pruned > 0 {
			out.line(label, fmt.Sprintf("%s by %s", format.Int(rule.Pruned), rule.Name))
			label = ""
		}
	}
}

// summariseOrders gives one sequence if all machines share it, and otherwise a line for each.
func (r *Result) summariseOrders(out *summary) {
	labels, workers := r.Instance.Labels(), workersOf(r.Schedule)
	orders := make([][]int32, r.Instance.Machines())
	for _, row := range r.Schedule {
		orders[row.Machine-1] = append(orders[row.Machine-1], int32(row.Job-1))
	}
	differs := func(order []int32) bool { return !slices.Equal(order, orders[0]) }
	if len(workers) == 0 && !slices.ContainsFunc(orders, differs) {
		out.line("sequence", joinJobs(labels, orders[0]))
		return
	}
	for i, order := range orders {
		if worker, staffed := workers[i+1]; staffed && cycleTime(r.Instance) != 0 {
			out.line(fmt.Sprintf("station %d", i+1), joinJobs(labels, order))
		} else if staffed {
			out.line(fmt.Sprintf("station %d", i+1), laneName(labels, "worker", worker)+": "+joinJobs(labels, order))
		} else if len(order) > 0 {
			out.line(laneName(labels, "machine", i+1), joinJobs(labels, order))
		}
	}
}

func joinJobs(labels models.Labels, jobs []int32) string {
	names := make([]string, len(jobs))
	for i, job := range jobs {
		names[i] = labels.Job(int(job))
	}
	if len(labels.Jobs) == 0 {
		return strings.Join(names, " ")
	}
	return format.Text(strings.Join(names, ", "))
}

// summariseTimes says when the work runs, and each job, if the file has dates or clock times.
func (r *Result) summariseTimes(out *summary, outcomes []jobOutcome) {
	labels := r.Instance.Labels()
	last := slices.MaxFunc(outcomes, func(a, b jobOutcome) int { return cmp.Compare(a.end, b.end) })
	out.line("runs", labels.WhenStarting(outcomes[0].start)+" to "+labels.When(last.end))
	if len(outcomes) > maxTimetableJobs {
		return
	}
	label := "times"
	for _, job := range outcomes {
		name := format.Text(labels.Title("job", job.job-1))
		out.line(label, fmt.Sprintf("%s to %s  %s", labels.WhenStarting(job.start), labels.When(job.end), name))
		label = ""
	}
}

// summariseDates totals the setups, and lists the late jobs.
func (r *Result) summariseDates(out *summary, outcomes []jobOutcome) {
	labels, count, total := r.Instance.Labels(), 0, int64(0)
	for _, job := range outcomes {
		if job.Setup > 0 {
			count, total = count+1, total+job.Setup
		}
	}
	if count > 0 {
		out.line("setups", fmt.Sprintf("%d, which take %s in total", count, span(labels, total)))
	}
	out.line("late", lateTotal(labels, outcomes))
	late := lateJobs(outcomes)
	for _, job := range late[:min(len(late), maxLateJobs)] {
		text := fmt.Sprintf("%s by %s: due %s, ends %s", labels.Title("job", job.job-1),
			labels.Time.Plain(job.lateBy()), labels.WhenDue(job.Due), labels.When(job.end))
		var others []string
		for _, column := range labels.Account.Unused {
			if cell := column.Cells[job.job-1]; cell != "" && len(others) < maxOtherCells {
				others = append(others, ansi.Truncate(cell, maxCellWidth, "…"))
			}
		}
		if len(others) > 0 {
			text += " (" + strings.Join(others, ", ") + ")"
		}
		out.line("", format.Text(text))
	}
	if more := len(late) - maxLateJobs; more > 0 {
		out.line("", fmt.Sprintf("and %d more; --output FILE.csv lists all", more))
	}
}

// summariseLoads gives each station's load, on an assembly line.
func (r *Result) summariseLoads(out *summary) {
	var loads []string
	for _, load := range sortedLoads(r.Schedule) {
		loads = append(loads, r.Instance.Labels().Time.Plain(load))
	}
	if len(loads) > 0 {
		out.line("loads", strings.Join(loads, ", "))
	}
	if cycleTime(r.Instance) != 0 {
		idle, efficiency := r.idleTime()
		out.line("idle", fmt.Sprintf("%s in each cycle, so the line's efficiency is %.1f%%",
			span(r.Instance.Labels(), idle), 100*efficiency))
	}
}
