package instances

import (
	"cmp"
	"fmt"
	"strconv"

	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/tardiness"
)

var tardinessLayouts = []layout{
	{
		name: "OR-Library's weighted tardiness layout", resembles: isORLibrary, nearly: nearlyORLibrary,
		read: readORLibrary,
	},
	{name: "Tanaka's rows of job, time and due date", resembles: isTanaka, nearly: nearlyRowPerJob, read: readTanaka},
	{
		name: "rows of time, due date and weight", resembles: isWeightedRows, nearly: nearlyRowPerJob,
		read: readWeightedRows,
	},
}

// OR-Library's wt files hold nothing but numbers: for each instance the processing
// times, the weights and the due dates.
const orLibraryInstances = 125

// isORLibrary checks for a first row too long for any header, in a file of several rows.
func isORLibrary(text *lines) bool {
	rows := text.numericRows()
	return len(rows) > 1 && len(rows[0].words) > maxHeaderLength && wordCount(rows) >= 2*orLibraryInstances
}

func readORLibrary(text *lines) (models.Instance, error) {
	rows := text.numericRows()
	numbers := wordCount(rows)
	if numbers%(3*orLibraryInstances) != 0 {
		return nil, text.endsEarly(rows[len(rows)-1].line, "%d numbers do not make %d instances of three for each job",
			numbers, orLibraryInstances)
	}
	n, kinds := numbers/(3*orLibraryInstances), []number.Kind{number.Duration, number.Weight, number.Date}
	values, err := text.readEach(func(index int) number.Kind { return kinds[index/n%3] }, rows...)
	if err != nil {
		return nil, err
	}
	if text.Index < 1 || text.Index > orLibraryInstances {
		return nil, text.Choose(rows[0].line, orLibraryInstances, fmt.Sprintf("instances of %d jobs", n))
	}
	first := (text.Index - 1) * 3 * n
	jobs := make([]tardiness.Job, n)
	for j := range jobs {
		jobs[j] = tardiness.Job{Processing: values[first+j], Weight: values[first+n+j], Due: values[first+2*n+j]}
	}
	text.noteCaptions(text.rows)
	labels := text.labels(fmt.Sprintf("%s#%d", nameOf(text.File), text.Index))
	instance, err := tardiness.New(jobs, cmp.Or(text.Machines, 1), labels)
	if err != nil {
		return nil, text.Errorf(lineOf(rows, first), "%v", err)
	}
	return instance, nil
}

// isTanaka checks for "jobs machines", and then rows of three that count up from 0 or 1.
func isTanaka(text *lines) bool {
	rows := text.fromFirstNumber()
	if len(rows) < 2 || len(rows[0].words) != 2 || len(rows[1].words) != 3 {
		return false
	}
	first, err := strconv.Atoi(rows[1].words[0])
	return err == nil && first <= 1 && (len(rows) == 2 || rows[2].words[0] == strconv.Itoa(first+1))
}

func readTanaka(text *lines) (models.Instance, error) {
	rows := text.fromFirstNumber()
	machines, err := text.read(rows[0], rows[0].words[1], number.Count)
	if err != nil {
		return nil, err
	}
	values, err := readJobRows(text, rows, number.Count, number.Duration, number.Date)
	if err != nil {
		return nil, err
	}
	jobs := make([]tardiness.Job, len(values))
	for j, own := range values {
		if own[0] != values[0][0]+int64(j) {
			return nil, text.Errorf(rows[j+1].line, "job %d follows job %d", own[0], values[j-1][0])
		}
		jobs[j] = tardiness.Job{Processing: own[1], Due: own[2], Weight: text.oneWeight()}
	}
	return newDueInstance(text, jobs, int(min(machines, 1<<30)))
}

// isWeightedRows checks for the number of jobs, and then a row of three.
func isWeightedRows(text *lines) bool {
	rows := text.fromFirstNumber()
	return len(rows) > 1 && len(rows[0].words) == 1 && len(rows[1].words) == 3
}

const oneMachineAssumed = "the file does not say how many machines there are, so one was assumed; " +
	"pass --machines to set it"

func readWeightedRows(text *lines) (models.Instance, error) {
	values, err := readJobRows(text, text.fromFirstNumber(), number.Duration, number.Date, number.Weight)
	if err != nil {
		return nil, err
	}
	if text.Problem == "" {
		return nil, text.ask(table.AskProblem, "this fits %s, which an assembly line's file can look like; "+
			"pass --problem tardiness if that is what it is", text.layout)
	}
	jobs := make([]tardiness.Job, len(values))
	for j, own := range values {
		jobs[j] = tardiness.Job{Processing: own[0], Due: own[1], Weight: own[2]}
	}
	text.Notef("the rows have no header, and were taken for time, due date and weight; " +
		"pass --column 'due=#2' --column 'weight=#3' to confirm, or other positions if they differ")
	if text.Machines == 0 {
		text.Notef(oneMachineAssumed)
	}
	return newDueInstance(text, jobs, cmp.Or(text.Machines, 1))
}

// readJobRows reads a row of numbers of those kinds for each job that the first row promises.
func readJobRows(text *lines, rows []row, kinds ...number.Kind) (values [][]int64, err error) {
	header := rows[0]
	jobs, err := text.read(header, header.words[0], number.Count)
	if err != nil {
		return nil, err
	}
	for i, r := range rows[1:] {
		if int64(i) == jobs {
			return nil, text.Errorf(r.line, "%s follows the %s that line %d promises",
				textfile.Quote(r.String()), models.Count(i, "job"), header.line)
		}
		if len(r.words) != len(kinds) {
			return nil, text.Errorf(r.line, "job %d has %s, and not %d",
				i+1, models.Count(len(r.words), "number"), len(kinds))
		}
		own, err := text.readEach(func(index int) number.Kind { return kinds[index] }, r)
		if err != nil {
			return nil, err
		}
		values = append(values, own)
	}
	if int64(len(values)) < jobs {
		return nil, text.Errorf(rows[len(rows)-1].line, "the times end early: there are %s for %d jobs",
			models.Count(len(values), "row"), jobs)
	}
	return values, nil
}

func newDueInstance(text *lines, jobs []tardiness.Job, machines int) (models.Instance, error) {
	text.noteCaptions(text.rows)
	line := text.fromFirstNumber()[0].line
	instance, err := tardiness.New(jobs, machines, text.labels(nameOf(text.File)))
	if err != nil {
		return nil, text.Errorf(line, "%v", err)
	}
	return text.accept(text.File, line, instance)
}
