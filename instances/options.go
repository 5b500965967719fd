package instances

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/sheet"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
	"github.com/fathom/fathom/models"
)

// Options supply what a file does not say. A zero field is unset.
type Options struct {
	Problem  string
	Machines int
	Index    int    // which of several instances, from 1
	Encoding string // of a text file, as a WHATWG label such as "cp1251"
	Table    *TableOptions
	// Objective is a flow shop's: "flowtime" or "makespan". It overrides the file's own, with a note.
	// For a table of times alone, "makespan" means equal machines in parallel.
	Objective string
	// CycleTime asks for the fewest stations of an assembly line. It is a number in the unit of the task times,
	// or names its own: "1.5 min".
	CycleTime string
}

// TableOptions say how to read a table.
type TableOptions struct {
	Columns []Column
	Ignore  []string // the names of columns to ignore, without a warning
	// Transpose says whether jobs run across, and not down. If it is nil, it is inferred from the labels.
	Transpose *bool
	Origin    string // the date or clock time at which work can begin
	Unit      string // of the times that name none: "hours"
	DateOrder string // "dmy" or "mdy", for dates such as 02/11/2026
	// Parameters are the numbers of [models.Definition.Parameters], by name. A switch is "1".
	Parameters map[string]string
	Weights    string // of a column of words: "High=9,Low=1"
	// Hours are when work runs, such as "Mon-Fri 06:00-22:00", and Closed the dates on which it does
	// not. The instance then counts working time.
	Hours, Closed []string
}

// A Column gives a role to the column of that name. "#3" names the third.
type Column struct {
	// Role is name, processing, due, release, weight, size, predecessors, successors,
	// initial-setup, machine or worker, or a column of a [models.Definition].
	Role string
	Name string
}

func (o Options) table() TableOptions {
	if o.Table == nil {
		return TableOptions{}
	}
	return *o.Table
}

// Flags returns the command-line flags with the same effect, quoted for a shell.
func (o Options) Flags() string {
	var flags []string
	add := func(name string, value any) {
		if text := fmt.Sprint(value); value != 0 && text != "" {
			flags = append(flags, "--"+name, textfile.ShellWord(text))
		}
	}
	add("problem", o.Problem)
	add("objective", o.Objective)
	add("machines", o.Machines)
	add("cycle-time", o.CycleTime)
	add("index", o.Index)
	add("encoding", o.Encoding)
	t := o.table()
	if t.Transpose != nil && *t.Transpose {
		flags = append(flags, "--transpose")
	} else if t.Transpose != nil {
		flags = append(flags, "--transpose=false")
	}
	for _, column := range t.Columns {
		add("column", column.Role+"="+column.Name)
	}
	for _, name := range t.Ignore {
		add("ignore", name)
	}
	add("weights", t.Weights)
	add("origin", t.Origin)
	add("unit", t.Unit)
	add("date-order", t.DateOrder)
	for _, name := range slices.Sorted(maps.Keys(t.Parameters)) {
		flags = append(flags, "--"+name+"="+textfile.ShellWord(t.Parameters[name]))
	}
	for _, text := range t.Hours {
		add("hours", text)
	}
	for _, text := range t.Closed {
		add("closed", text)
	}
	return strings.Join(flags, " ")
}

func (t TableOptions) isZero() bool { return Options{Table: &t}.Flags() == "" }

// check rejects an option that is invalid for any file, and normalises the problem's name.
func (o *Options) check() error {
	if d := findDefined(o.Problem); d != nil {
		o.Problem = d.Name
	} else if o.Problem != "" {
		k, err := findKind(o.Problem)
		if err != nil {
			return err
		}
		o.Problem = k.problem().Name
	}
	if err := o.checkCycleTime(); err != nil {
		return err
	}
	t := o.table()
	for _, column := range t.Columns {
		if _, ok := heading.RoleFlagged(column.Role); !ok && !isDefinedColumn(column.Role) {
			return fmt.Errorf("no role is called %s; there are %s",
				textfile.Quote(column.Role), strings.Join(table.RoleFlags, ", "))
		}
	}
	if _, err := sheet.ParseWeights(t.Weights); err != nil && t.Weights != "" {
		return fmt.Errorf("--weights: %w", err)
	}
	if _, ok := times.UnitNamed(t.Unit); !ok && t.Unit != "" {
		return fmt.Errorf("no unit is called %s; there are seconds, minutes, hours, days and weeks",
			textfile.Quote(t.Unit))
	}
	if order := times.Order(t.DateOrder); order != "" && order != times.DayFirst && order != times.MonthFirst {
		return fmt.Errorf("the order of a date is %s or %s", times.DayFirst, times.MonthFirst)
	}
	_, err := t.workingHours()
	return err
}

// hints are what helps to find a table's header.
func (o Options) hints() table.Hints {
	hints := table.Hints{Across: o.table().Transpose, TimesAlone: o.asksMakespan()}
	for _, column := range o.table().Columns {
		if position, isPosition := strings.CutPrefix(column.Name, "#"); !isPosition || !number.IsDigits(position) {
			hints.Names = append(hints.Names, column.Name)
		}
		role, _ := heading.RoleFlagged(column.Role)
		hints.Operations = hints.Operations || role == heading.Machine || role == heading.Worker
	}
	hints.Positional = len(o.table().Columns) > 0 && hints.Names == nil
	return hints
}

func (o Options) asksMakespan() bool { return heading.Key(o.Objective) == "makespan" }

// sheet is for options that have been checked.
func (o Options) sheet() sheet.Options {
	t := o.table()
	options := sheet.Options{Ignore: t.Ignore, Origin: t.Origin, Order: times.Order(t.DateOrder)}
	options.Weights, _ = sheet.ParseWeights(t.Weights)
	options.Unit, _ = times.UnitNamed(t.Unit)
	options.Hours, _ = t.workingHours()
	for _, column := range t.Columns {
		role, known := heading.RoleFlagged(column.Role)
		if !known {
			role = heading.Role(column.Role)
		}
		options.Roles = append(options.Roles, sheet.Choice{Role: role, Name: column.Name})
	}
	return options
}

// accept checks a file's only instance against the options.
func (o Options) accept(file *textfile.File, line int, instance models.Instance) (models.Instance, error) {
	switch problem := instance.Problem().Name; {
	case o.Index > 1:
		return nil, file.Errorf(0, "there is one instance, so --index cannot be %d", o.Index)
	case o.CycleTime != "" && problem != o.Problem:
		return nil, file.Errorf(line, "this is a %s instance, but --cycle-time is for an assembly line", problem)
	case cmp.Or(o.Problem, problem) != problem:
		return nil, file.Errorf(line, "this is a %s instance, but --problem says %s", problem, o.Problem)
	case o.Machines != 0 && o.Machines != instance.Machines():
		return nil, file.Errorf(line, "this instance has %s, but --machines says %d",
			models.Count(instance.Machines(), "machine"), o.Machines)
	}
	return instance, nil
}
