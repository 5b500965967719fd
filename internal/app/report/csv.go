package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A csvColumn gives its cell for each row of the schedule, by the row's index.
type csvColumn struct {
	name string
	cell func(i int) string
}

type csvColumns []csvColumn

func (c *csvColumns) add(name string, cell func(i int) string) {
	*c = append(*c, csvColumn{name, cell})
}

// CSV is the schedule for a spreadsheet. New columns go last, since scripts may count them.
func (r *Result) CSV() ([]byte, error) {
	if r.stepwise {
		return nil, errNoSchedule
	}
	var columns csvColumns
	columns.addRows(r.Instance.Labels(), r.Schedule)
	columns.addOutcomes(r.Instance, r.Schedule)
	columns.addUnused(r.Instance.Labels().Account.Unused, r.Schedule)
	return format.CSV(func(yield func([]string) bool) {
		record := make([]string, len(columns))
		for k, column := range columns {
			record[k] = column.name
		}
		for i := 0; yield(record) && i < len(r.Schedule); i++ {
			for k, column := range columns {
				record[k] = column.cell(i)
			}
		}
	}), nil
}

func (c *csvColumns) addRows(labels models.Labels, rows models.Schedule) {
	c.add("job", func(i int) string { return strconv.Itoa(rows[i].Job) })
	c.add("name", func(i int) string { return format.EscapeFormula(labels.Job(rows[i].Job - 1)) })
	c.add("machine", func(i int) string { return strconv.Itoa(rows[i].Machine) })
	c.add("start", func(i int) string { return labels.Time.Plain(rows[i].Start) })
	c.add("end", func(i int) string { return labels.Time.Plain(rows[i].End) })
	if len(workersOf(rows)) > 0 {
		c.add("worker", func(i int) string { return strconv.Itoa(rows[i].Worker) })
		c.add("worker_name", func(i int) string { return format.EscapeFormula(labels.Machine("", rows[i].Worker-1)) })
	} else if len(labels.Machines) > 0 {
		c.add("machine_name", func(i int) string { return format.EscapeFormula(labels.Machine("", rows[i].Machine-1)) })
	}
	if hasClock(labels) {
		c.add("start_time", func(i int) string { return labels.WhenStarting(rows[i].Start) })
		c.add("end_time", func(i int) string { return labels.When(rows[i].End) })
	}
}

func (c *csvColumns) addOutcomes(instance models.Instance, rows models.Schedule) {
	labels, dates := instance.Labels(), datesOf(instance, rows)
	if dates != nil {
		c.add("due", func(i int) string { return labels.Time.Plain(dates[i].Due) })
		if hasClock(labels) {
			c.add("due_time", func(i int) string { return labels.WhenDue(dates[i].Due) })
		}
		c.add("late_by", func(i int) string { return labels.Time.Plain(max(0, rows[i].End-dates[i].Due)) })
	}
	if hasSetups(dates) {
		c.add("setup", func(i int) string { return labels.Time.Plain(dates[i].Setup) })
	}
	if loads := stationLoads(rows); len(loads) > 0 {
		c.add("station_load", func(i int) string { return labels.Time.Plain(loads[rows[i].Machine]) })
		if cycle := cycleTime(instance); cycle != 0 {
			c.add("station_idle", func(i int) string { return labels.Time.Plain(cycle - loads[rows[i].Machine]) })
		}
	}
}

// addUnused renames a column whose name is taken, so that a reader cannot mistake it for ours.
func (c *csvColumns) addUnused(unused []models.UnusedColumn, rows models.Schedule) {
	for _, column := range unused {
		name := format.EscapeFormula(column.Name)
		for slices.ContainsFunc(*c, func(taken csvColumn) bool { return strings.EqualFold(taken.name, name) }) {
			name += " (input)"
		}
		c.add(name, func(i int) string {
			cell := column.Cells[rows[i].Job-1]
			if _, err := strconv.ParseFloat(cell, 64); err == nil && !strings.ContainsAny(cell, "iIxX") {
				return cell // a negative number is not a formula
			}
			return format.EscapeFormula(cell)
		})
	}
}
