package report

import (
	"fmt"
	"strings"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// maxListedRun is the most columns of one kind that an account lists individually.
const maxListedRun = 4

// Account says how an instance was read: a line for the problem and the layout, and for a table
// another for the columns. It is empty for an instance that came from no file.
func Account(instance models.Instance) string {
	labels := instance.Labels()
	account := labels.Account
	if account.Layout == "" {
		return ""
	}
	text := fmt.Sprintf("read as %s (%s), from %s", instance.Problem().Name, instance.Size(), account.Layout)
	if unit := labels.Timeline.Unit; unit != "" {
		text += "; times in " + unit
	}
	if hasClock(labels) {
		text += " from " + labels.When(0)
	}
	if labels.Timeline.Hours != nil {
		text += ", counting only working hours"
	}
	text = format.Text(text) + "\n"
	if len(account.Columns) > 0 {
		text += "columns: " + format.Text(strings.Join(describeColumns(account.Columns), ", ")) + "\n"
	}
	return text
}

// describeColumns gives each column as `"Due" = due (dates)`, and a long run by its two ends.
func describeColumns(columns []models.ColumnUse) []string {
	var parts []string
	for len(columns) > 0 {
		run := 1
		for run < len(columns) && sameKind(columns[0], columns[run]) {
			run++
		}
		first, last := columns[0], columns[run-1]
		part := fmt.Sprintf(`"%s" to "%s" = %s to %s`, first.Name, last.Name, first.Role, last.Role)
		if run <= maxListedRun {
			run, part = 1, fmt.Sprintf(`"%s" = %s`, first.Name, first.Role)
		}
		if first.Unit != "" {
			part += " (" + first.Unit + ")"
		}
		parts, columns = append(parts, part), columns[run:]
	}
	return parts
}

// sameKind reports whether two roles differ only by their numbers, as machine 1 and machine 2 do.
func sameKind(a, b models.ColumnUse) bool {
	stem := func(role string) string { return strings.TrimRight(role, "0123456789") }
	return stem(a.Role) != a.Role && stem(a.Role) == stem(b.Role) && a.Unit == b.Unit
}
