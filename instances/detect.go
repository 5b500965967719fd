package instances

import (
	"errors"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/sheet"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// hasOneTime reports whether a table has one processing time for each job, and not one for each machine.
func hasOneTime(columns sheet.Columns) bool {
	at := columns.Find(heading.Processing)
	count, stages := columns.CountTimes()
	switch {
	case at < 0:
		return false
	case columns[at].Fit >= heading.Usual || count == 1:
		return true
	case columns[at].Fit == heading.Possible && stages > 1:
		return false // "cutting time" beside Sewing
	}
	return columns.Has(heading.Due, heading.Size, heading.Predecessors, heading.Successors)
}

func (t *tableReading) detectProblem() (string, error) {
	columns, timed := t.Columns, hasOneTime(t.Columns)
	linked := columns.Has(heading.Predecessors, heading.Successors)
	switch {
	case timed && (t.Matrix != nil || t.Family >= 0 || columns.Has(heading.Due) && columns.Has(heading.InitialSetup)):
		return "setups", nil
	case t.Family >= 0:
		return "", t.Errorf(t.Header.Line, "there are changeovers between the families under %s, but not just one "+
			"processing time for each job, and fathom does not solve a flow shop or a line with setups; "+
			"pass %s to solve it without", columns[t.Family].Title(), columns[t.Family].IgnoreFlag())
	case timed && t.reading.asksMakespan() && !linked && !columns.Has(heading.Machine, heading.Worker):
		return "multiproc", nil
	case timed && columns.Has(heading.Due):
		return "tardiness", nil
	case timed && columns.Has(heading.Size):
		return "multiproc", nil
	case linked:
		return "assembly", nil
	case t.isSquareMatrix():
		return "", t.ask(table.AskProblem, "the table has the same names across and down, as distances or setups "+
			"have; setups also need a column of processing times and one of due dates"+
			t.suggest("; otherwise pass ", "tsp", "flowshop"))
	}
	return t.detectGrid(timed)
}

// detectGrid is for a table that may have a column of times for each machine or worker.
func (t *tableReading) detectGrid(timed bool) (string, error) {
	count, stages := t.Columns.CountTimes()
	nameHeader := t.Header.Cell(t.Jobs.Column)
	switch {
	case !timed && count > 1 && t.hasTitle(assignmentWords) && !t.hasTitle(lineWords):
		return "", t.Ask(table.AskProblem, t.Header.Line, "the title suggests an assignment problem, and not a "+
			"schedule%s", t.suggest("; pass ", "assignment", "flowshop", "assembly"))
	case t.Columns.Has(heading.Worker), t.Across && heading.Resource(nameHeader) == heading.Worker:
		return "assembly", t.doubtLine()
	case t.Columns.Has(heading.Machine), t.Across && heading.Resource(nameHeader) == heading.Machine:
		return "flowshop", nil
	case timed:
		return "", t.ask(table.AskProblem, "there are processing times, but no column of due dates, sizes or "+
			"predecessors; say which it is with --column, or pass --objective makespan to finish all jobs soonest "+
			"on --machines equal machines")
	case count > 1 && count == len(t.Rows) && (heading.IsPerson(nameHeader) ||
		t.Across && stages == 0 && heading.Key(nameHeader) == "name"):
		return "", t.askAssignment()
	case count > 1 && 2*stages > count && !strings.HasPrefix(heading.Key(nameHeader), "task"):
		if heading.IsPerson(nameHeader) || count == len(t.Rows) && count > 2 && isVague(nameHeader) {
			t.noteAssignment()
		}
		return "flowshop", nil
	case t.Columns.Has(heading.Due, heading.Size):
		_, err := t.Require(heading.Processing)
		if flag := t.suggest(", or pass ", "flowshop"); flag != "" {
			return "", t.ask(table.AskRoles, cause(err)+flag+" if the columns are machines")
		}
		return "", t.ask(table.AskRoles, cause(err))
	case strings.HasPrefix(heading.Key(nameHeader), "job") || t.Across && !slices.ContainsFunc(t.Jobs.Names, isNoJob):
		if count > 0 && 2*stages <= count {
			t.Notef("the columns of numbers were taken for the machines of a flow shop; " +
				"pass --problem flowshop if they are, or --column to give them other roles")
			if count == len(t.Rows) || heading.IsPerson(nameHeader) {
				t.noteAssignment()
			}
		}
		return "flowshop", nil
	}
	const giveRoles = "give them roles, as with --column processing=NAME"
	if flags := t.suggest("pass ", "flowshop", "assembly"); flags != "" {
		if count == len(t.Rows) {
			flags += t.suggest(" or ", "assignment", "tsp")
		}
		return "", t.ask(table.AskRoles, "the columns could be machines or workers; "+flags+", or "+giveRoles)
	}
	message := "the columns' names do not say what they hold; " + giveRoles
	if len(t.Columns) == len(t.Rows)+1 && len(t.Rows) > 2 {
		message += t.suggest(", or pass ", "assignment")
	}
	return "", t.ask(table.AskRoles, message)
}

func isNoJob(name string) bool { return !heading.IsJob(name) || heading.Key(name)[0] == 't' }

// ask returns a question about the header, with an example of a table that needs none.
func (t *tableReading) ask(topic table.Topic, message string) error {
	example := ""
	if t.Columns.Has(heading.Processing, heading.Due) {
		example = "tardiness"
	}
	return textfile.WithExample(t.Ask(topic, t.Header.Line, "%s", message), exampleTable(example))
}

// isSquareMatrix is true for a table with a column named after each row, and nothing on its diagonal.
func (t *tableReading) isSquareMatrix() bool {
	if len(t.Rows) < 2 || len(t.Columns) != len(t.Rows)+1 || t.Jobs.Column != 0 {
		return false
	}
	for i, row := range t.Rows {
		own := row.Cell(i + 1)
		sameName := table.NameKey(t.Columns[i+1].Header) == table.NameKey(t.Jobs.Names[i])
		if !sameName || own != "0" && !table.MeansCannot(own) {
			return false
		}
	}
	return true
}

var (
	lineWords       = mentioning(`assembly|lines?|stations?|cycle time|balancing`)
	assignmentWords = mentioning(`^maximi[sz]e$|maximi[sz]e (the )?(total )?(profit|value|score)s?|assignment problem`)
)

func (t *tableReading) hasTitle(words *pattern.Pattern) bool {
	return slices.ContainsFunc(t.titles(), func(t title) bool { return words.MatchString(heading.Words(t.text)) })
}

// isVague is true for a heading of the names that does not say what they name.
func isVague(header string) bool { return header == "" || heading.Key(header) == "name" }

// doubtLine asks about workers without precedences, if there is one for each job: the table is then more
// likely to hold the costs of an assignment. W1, W2 and so on over tasks are a line's own notation.
func (t *tableReading) doubtLine() error {
	if t.hasTitle(lineWords) {
		return nil
	}
	ownNotation := slices.ContainsFunc(t.Columns, func(c sheet.Column) bool {
		return heading.Key(c.Header) == "w1"
	}) && !strings.HasPrefix(heading.Key(t.Header.Cell(t.Jobs.Column)), "job")
	workers := 0 // whatever their names suggest: Di is as much a person as a due date
	for _, c := range t.Columns {
		if c.Role != heading.Name && c.Role != heading.Note && !c.Ignored && c.Holds.Has(table.Figures) {
			workers++
		}
	}
	if workers >= len(t.Rows) && workers > 1 && !ownNotation {
		return t.askAssignment()
	}
	t.Notef("the table has workers but no precedences, and was taken for an assembly line and not for an " +
		"assignment of one job to each; pass --problem assembly to confirm")
	return nil
}

func (t *tableReading) noteAssignment() {
	t.Notef("the table was read as a flow shop, and not as an assignment of one job to each person; "+
		"pass --problem flowshop to confirm%s", t.suggest(", or ", "assignment"))
}

func (t *tableReading) askAssignment() error {
	return t.Ask(table.AskProblem, t.Header.Line, "a table of people and jobs without precedences could be an "+
		"assignment problem, in which each gets one job, or an assembly line%s",
		t.suggest("; pass ", "assignment", "assembly"))
}

// suggest returns the prefix and a --problem flag for each of the problems under which the table reads
// cleanly, or "" if it does under none.
func (t *tableReading) suggest(prefix string, problems ...string) string {
	var flags []string
	for _, problem := range problems {
		if t.reading.Problem == "" && t.readsCleanly(problem) {
			flags = append(flags, "--problem "+problem)
		}
	}
	if flags == nil {
		return ""
	}
	return prefix + strings.Join(flags, " or ")
}

// readsCleanly reports whether a problem takes the table, and uses all of its columns of numbers or
// words. It may still need a setting, such as the number of machines.
func (t *tableReading) readsCleanly(problem string) bool {
	instance, err := t.readAs(problem)
	if question, ok := errors.AsType[*table.Question](err); ok {
		return question.Asks != table.AskRoles
	}
	return err == nil && !slices.ContainsFunc(instance.Labels().Account.Columns, func(c models.ColumnUse) bool {
		role, _ := heading.RoleOf(c.Name)
		return c.Role == "unused" && role != heading.Note
	})
}
