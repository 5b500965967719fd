package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

const (
	labelWidth = 11
	textWidth  = 80
)

// Heading names an instance in one line.
func Heading(instance models.Instance) string {
	return fmt.Sprintf("%s: %s, %s", format.Text(instance.Labels().Name), instance.Problem().Title, instance.Size())
}

// Text is the result for people.
func (r *Result) Text() string {
	var out strings.Builder
	line := func(label, value string) {
		wrapped := ansi.Wordwrap(value, textWidth-labelWidth, "")
		fmt.Fprintf(&out, "%-*s %s\n", labelWidth-1, label, strings.ReplaceAll(wrapped, "\n", "\n"+strings.Repeat(" ", labelWidth)))
	}
	out.WriteString(Heading(r.Instance) + "\n")
	line("status", fmt.Sprintf("%s (%s)", r.Status(), format.Stop(r.StoppedBy)))
	if gap, known := r.Gap(); known {
		line("objective", r.units().Objective().Plain(r.Objective))
		line("bound", r.units().Objective().Plain(r.Bound))
		line("gap", format.Gap(gap))
	} else if r.Status() != engine.Infeasible {
		line("bound", r.units().Objective().Plain(r.Bound))
	} else if reason := Reason(r.Instance, r.Snapshot); reason != "" {
		line("reason", format.Text(reason))
	}
	line("nodes", fmt.Sprintf("%s in %s on %s", format.Int(r.Nodes), format.Duration(r.Elapsed), models.Count(r.Settings.Threads, "thread")))
	label := "pruned"
	for _, rule := range r.PruningRules() {
		if rule.Pruned > 0 {
			line(label, fmt.Sprintf("%s by %s", format.Int(rule.Pruned), rule.Name))
			label = ""
		}
	}
	orders, workers := r.jobOrders(), r.workers()
	if len(workers) == 0 && len(slices.Compact(slices.Clone(orders))) == 1 {
		line("sequence", orders[0])
		return out.String()
	}
	for machine, order := range orders {
		if worker, staffed := workers[machine+1]; staffed {
			line(fmt.Sprintf("station %d", machine+1), r.lane("worker", worker)+": "+order)
		} else if order != "" {
			line(r.lane("machine", machine+1), order)
		}
	}
	return out.String()
}

// jobOrders names the jobs on each machine, which a schedule lists in order.
func (r *Result) jobOrders() []string {
	if len(r.Schedule) == 0 {
		return nil
	}
	labels, separator := r.Instance.Labels(), " "
	if len(labels.Jobs) > 0 {
		separator = ", "
	}
	names := make([][]string, r.Instance.Machines())
	for _, row := range r.Schedule {
		names[row.Machine-1] = append(names[row.Machine-1], format.Text(labels.Job(row.Job-1)))
	}
	orders := make([]string, len(names))
	for machine := range names {
		orders[machine] = strings.Join(names[machine], separator)
	}
	return orders
}
