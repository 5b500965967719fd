package columns

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/tui/internal/view"
)

// A choice is one answer that a field offers.
type choice struct{ value, meaning string }

// A field is one thing that the user can say of the file: a column's role, or a setting.
type field struct {
	label       string
	topic       table.Topic
	question    string
	choices     []choice // nil if the answer is typed
	view.Prompt          // its Text is the answer, and an empty one leaves it to the reader
	guess       string   // what the reader then assumes, if that is known
}

const (
	ignore     = "ignore"
	jobsDown   = "down"
	jobsAcross = "across"
)

var roleMeanings = map[string]string{
	"name":          "what each job is called",
	"processing":    "how long the job takes",
	"due":           "when it should be finished",
	"release":       "when it can start at the earliest",
	"weight":        "what it costs for each unit of time that it is late",
	"size":          "how many machines it needs at once",
	"predecessors":  "the tasks that must come before it",
	"successors":    "the tasks that must come after it",
	"initial-setup": "the setup before it, if it comes first",
	"machine":       "its time on one machine of a flow shop",
	"worker":        "its time for one worker of an assembly line",
}

func roleField(column table.ColumnGuess, specified instances.TableOptions) field {
	f := field{
		label: column.Name, topic: table.AskRoles, guess: column.Role,
		question: "What does the column " + textfile.Quote(column.Name) + " hold?",
	}
	for _, role := range table.RoleFlags {
		f.choices = append(f.choices, choice{role, roleMeanings[role]})
	}
	f.choices = append(f.choices, choice{ignore, "nothing that matters here"})
	for _, given := range specified.Columns {
		if given.Name == column.Name {
			f.Set(given.Role)
		}
	}
	if slices.Contains(specified.Ignore, column.Name) {
		f.Set(ignore)
	}
	return f
}

// settingFields are the same for every file, except those for times, which only a table has.
func settingFields(options instances.Options, isTable bool) []field {
	problem := field{label: "problem", topic: table.AskProblem, question: "Which problem is it?"}
	problem.Set(options.Problem)
	for _, p := range instances.Problems() {
		problem.choices = append(problem.choices, choice{p.Name, p.Title})
	}
	for _, d := range instances.Definitions() {
		if d.Matrix || len(d.Columns) > 0 {
			problem.choices = append(problem.choices, choice{d.Name, d.Title})
		}
	}
	machines := field{
		label: "machines", topic: table.AskMachines, question: "How many machines, or workers, are there?",
	}
	if options.Machines != 0 {
		machines.Set(strconv.Itoa(options.Machines))
	}
	specified := tableOptions(options)
	jobs := field{
		label: "jobs run", topic: table.AskOrientation, question: "Which way do the jobs run in the file?",
		choices: []choice{{jobsDown, "each row is a job"}, {jobsAcross, "each column is a job"}},
	}
	if specified.Transpose != nil {
		jobs.Set(jobsDown)
		if *specified.Transpose {
			jobs.Set(jobsAcross)
		}
	}
	if !isTable {
		return []field{problem, machines, jobs}
	}
	return append([]field{problem, machines, jobs}, timeFields(specified)...)
}

func timeFields(specified instances.TableOptions) []field {
	return []field{
		{label: "origin", topic: table.AskOrigin, Prompt: view.Prompt{Text: specified.Origin},
			question: "When can work begin?"},
		{label: "unit", topic: table.AskUnit, Prompt: view.Prompt{Text: specified.Unit},
			question: "In what unit are the times that name none?",
			choices:  []choice{{"seconds", ""}, {"minutes", ""}, {"hours", ""}, {"days", ""}, {"weeks", ""}}},
		{label: "dates", topic: table.AskDateOrder, Prompt: view.Prompt{Text: specified.DateOrder},
			question: "Which comes first in a date?",
			choices: []choice{
				{"dmy", "the day, so 02/11/2026 is 2 November"}, {"mdy", "the month, so 02/11/2026 is 11 February"},
			}},
	}
}

func tableOptions(options instances.Options) instances.TableOptions {
	if options.Table == nil {
		return instances.TableOptions{}
	}
	return *options.Table
}

// answer is what the field stands at, whoever chose it.
func (f *field) answer() string {
	if f.Text != "" {
		return f.Text
	}
	return f.guess
}

// hint says how to answer.
func (f *field) hint() string {
	switch {
	case f.choices != nil:
		return "Choose with ↑ ↓, or type the first letter. Press enter when you are done."
	case f.topic == table.AskMachines:
		return "Type a number, and press enter."
	}
	return "Type it like 2026-03-16, 2026-03-16 08:00 or 8:00, and press enter."
}

func (f *field) index() int {
	return slices.IndexFunc(f.choices, func(c choice) bool { return c.value == f.answer() })
}

// cycle goes to the next or previous choice, or counts the machines up or down.
func (f *field) cycle(direction int) {
	switch {
	case f.choices != nil && f.index() < 0 && direction < 0:
		f.Set(f.choices[len(f.choices)-1].value)
	case f.choices != nil:
		f.Set(f.choices[view.Wrap(f.index()+direction, len(f.choices))].value)
	case f.topic == table.AskMachines:
		count, _ := strconv.Atoi(f.Text) // none counts as 0
		f.Set(strconv.Itoa(max(1, count-direction)))
	}
}

// press types into the field. Where there are choices, a letter goes to the next that begins with it.
func (f *field) press(key view.Key) {
	switch {
	case f.choices == nil:
		f.Press(key)
	case key.Is(view.Erase):
		f.Set("")
	default:
		from := f.index() + 1
		for i := range f.choices {
			if value := f.choices[(from+i)%len(f.choices)].value; strings.HasPrefix(value, string(key)) {
				f.Set(value)
				return
			}
		}
	}
}

// A form has a field for each column, and then the settings.
type form struct {
	fields  []field
	columns int
	chosen  int
	before  instances.Options // from which it was filled in
}

// newForm opens on the field that the question is about.
func newForm(question *table.Question, options instances.Options) *form {
	f := &form{columns: len(question.Columns), before: options}
	for _, column := range question.Columns {
		f.fields = append(f.fields, roleField(column, tableOptions(options)))
	}
	f.fields = append(f.fields, settingFields(options, f.columns > 0)...)
	asked := func(one field) bool { return one.topic == question.Asks }
	named := func(one field) bool {
		return asked(one) && strings.Contains(question.Cause.Cause, textfile.Quote(one.label))
	}
	unknown := func(one field) bool { return asked(one) && one.answer() == "" }
	for _, fits := range []func(field) bool{named, unknown, asked} {
		if at := slices.IndexFunc(f.fields, fits); at >= 0 {
			f.chosen = at
			break
		}
	}
	return f
}

func (f *form) field() *field { return &f.fields[f.chosen] }

// options are those from before, with the answers.
func (f *form) options() (instances.Options, error) {
	options, specified := f.before, tableOptions(f.before)
	options.Table = &specified
	f.addRoles(&specified)
	for _, setting := range f.fields[f.columns:] {
		value := strings.TrimSpace(setting.Text)
		switch setting.topic {
		case table.AskProblem:
			options.Problem = value
		case table.AskMachines:
			count, err := strconv.ParseInt(value, 10, 32)
			if value != "" && (err != nil || count < 1) {
				return f.before, fmt.Errorf("the machines must be a whole number from 1, not %s", textfile.Quote(value))
			}
			options.Machines = int(count)
		case table.AskOrientation:
			specified.Transpose = nil
			if value != "" {
				specified.Transpose = new(value == jobsAcross)
			}
		case table.AskOrigin:
			specified.Origin = value
		case table.AskUnit:
			specified.Unit = value
		case table.AskDateOrder:
			specified.DateOrder = value
		}
	}
	return options, nil
}

// addRoles drops a role that was given to no column of the table, which nothing here could take back.
// A column that a flag named in other letters keeps its role, under its own name.
func (f *form) addRoles(specified *instances.TableOptions) {
	columns := f.fields[:f.columns]
	isColumn := func(name string) bool {
		return slices.ContainsFunc(columns, func(column field) bool { return column.label == name })
	}
	renamed := func(column field) bool {
		if column.guess == ignore {
			return slices.ContainsFunc(specified.Ignore, func(name string) bool { return !isColumn(name) })
		}
		return slices.ContainsFunc(specified.Columns, func(c instances.Column) bool {
			return c.Role == column.guess && !isColumn(c.Name)
		})
	}
	var roles []instances.Column
	var ignored []string
	for _, column := range columns {
		switch role := column.answer(); {
		case column.Text == "" && !renamed(column):
		case role == ignore:
			ignored = append(ignored, column.label)
		default:
			roles = append(roles, instances.Column{Role: role, Name: column.label})
		}
	}
	specified.Columns, specified.Ignore = roles, ignored
}
