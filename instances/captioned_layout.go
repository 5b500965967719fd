package instances

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/flowshop"
)

// A flow shop as a textbook or a course sets it: captions such as "Jobs: 4" and "Machines: 3",
// then a matrix either way round, whose rows may have labels.
var captionedLayout = layout{
	name: "a flow shop's matrix under captioned sizes", captioned: true, read: readCaptioned,
	resembles: func(text *lines) bool {
		sizes, found := findSizes(text.rows)
		if !found {
			return false
		}
		// The captions may only be a title over Taillard's own "jobs machines".
		numbers := (&lines{rows: text.rows[sizes.rows:]}).numericRows()
		return len(numbers) == 0 || wordCount(numbers) == sizes.jobs*sizes.machines || len(numbers[0].words) < 2 ||
			numbers[0].words[0] != strconv.Itoa(sizes.jobs) || numbers[0].words[1] != strconv.Itoa(sizes.machines)
	},
}

type captionedSizes struct {
	jobs, machines int
	rows           int // the rows that it took to give both
}

var (
	// Each has the jobs' pattern and the machines'.
	sizeAfterWord = [2]*pattern.Pattern{
		pattern.New(`\b(?:jobs?|n)(?: n)? (\d{1,9})\b`),
		pattern.New(`\b(?:machines?|stages|m)(?: m)? (\d{1,9})\b`),
	}
	sizeBeforeWord = [2]*pattern.Pattern{
		pattern.New(`\b(\d{1,9}) jobs?\b`), pattern.New(`\b(\d{1,9}) (?:machines?|stages)\b`),
	}
	machinesThenJobs = pattern.New(`\bmachines (?:and |x )?(?:number of )?jobs (\d{1,9}) (\d{1,9})$`)
	otherData        = pattern.New(`\b(due|deadlines?|releases?|weights?|setups?|workers?|precedences?|` +
		`sequences?)\b`)
)

func findSizes(rows []row) (sizes captionedSizes, found bool) {
	const within = 12
	var words string
	for i, r := range rows[:min(within, len(rows))] {
		if r.numeric && len(r.words) > 2 {
			break
		}
		words = strings.TrimSpace(words + " " + heading.Words(strings.Join(r.words, " ")))
		if swapped := machinesThenJobs.FindStringSubmatch(words); swapped != nil {
			return newSizes(swapped[2], swapped[1], i+1), true
		}
		// In "5 jobs 3 machines" the 3 follows "jobs" too, so the form with the first size in it wins.
		first := len(words)
		for _, form := range [][2]*pattern.Pattern{sizeBeforeWord, sizeAfterWord} {
			jobs, machines := form[0].FindStringSubmatch(words), form[1].FindStringSubmatch(words)
			if jobs == nil || machines == nil {
				continue
			}
			if at := min(strings.Index(words, jobs[0]), strings.Index(words, machines[0])); at < first {
				first, sizes, found = at, newSizes(jobs[1], machines[1], i+1), true
			}
		}
		if found {
			break
		}
	}
	return sizes, found
}

func newSizes(jobs, machines string, rows int) captionedSizes {
	sizes := captionedSizes{rows: rows}
	sizes.jobs, _ = strconv.Atoi(jobs)
	sizes.machines, _ = strconv.Atoi(machines)
	return sizes
}

// splitMatrix takes the rows of numbers that follow any further captions, and the labels before them.
func splitMatrix(text *lines, rows []row) (matrix []row, labels []string, err error) {
	for _, r := range rows {
		first := slices.IndexFunc(r.words, number.Is)
		label := strings.Join(r.words, " ")
		if first >= 0 {
			label = strings.Join(r.words[:first], " ")
		}
		isLabel := first == 0 || first > 0 && (r.numeric || heading.IsJob(label) || heading.IsMachine(label))
		switch {
		case otherData.MatchString(heading.Words(label)):
			return nil, nil, text.Errorf(r.line, "%s is not part of a flow shop; "+
				"for another problem, write a table with a row of column names", textfile.Quote(label))
		case isLabel:
			matrix = append(matrix, row{line: r.line, words: r.words[first:], numeric: true})
			labels = append(labels, strings.TrimRight(label, ":= "))
		case len(matrix) > 0:
			return nil, nil, text.Errorf(r.line, "%s follows the times", textfile.Quote(strings.Join(r.words, " ")))
		default:
			text.noteCaption(r)
		}
	}
	return matrix, labels, nil
}

func readCaptioned(text *lines) (models.Instance, error) {
	sizes, _ := findSizes(text.rows)
	line := text.rows[sizes.rows-1].line
	if err := flowshop.Problem.Limits.Check(sizes.jobs, sizes.machines); err != nil {
		return nil, text.Errorf(line, "%v", err)
	}
	matrix, labels, err := splitMatrix(text, text.rows[sizes.rows:])
	if err != nil {
		return nil, err
	}
	if len(matrix) == 0 {
		return nil, text.Errorf(line, "no times follow the sizes")
	}
	across, err := sizes.runAcross(text, matrix, labels[0])
	if err != nil {
		return nil, err
	}
	t := &flowshopText{lines: text, header: row{line: line}, body: matrix, jobs: sizes.jobs, machines: sizes.machines}
	t.values, err = text.readAll(number.Duration, matrix...)
	if err != nil {
		return nil, err
	}
	times, err := t.matrix(across)
	if err != nil {
		return nil, err
	}
	return sizes.instance(text, times, labels, across)
}

// instance gives the times the labels of their rows.
func (s captionedSizes) instance(text *lines, times [][]int64, labels []string, across bool) (models.Instance, error) {
	line := text.rows[s.rows-1].line
	if across {
		text.layout += ", with a row for each machine"
	} else {
		text.layout += ", with a row for each job"
	}
	var machines []string
	if across && !slices.Contains(labels, "") {
		machines = labels
	}
	if err := checkMachineOrder(text.File, titlesOf(text.File), machines); err != nil {
		return nil, err
	}
	text.useTranspose()
	own := text.labels(nameOf(text.File))
	switch {
	case slices.Contains(labels, ""):
	case across && len(labels) == s.machines:
		own.Machines = labels
	case !across && len(labels) == s.jobs:
		own.Jobs = labels
	}
	instance, err := flowshop.New(times, own)
	if err != nil {
		return nil, text.Errorf(line, "%v", err)
	}
	return text.accept(text.File, line, instance)
}

// runAcross reports whether a row is a machine's, from the matrix's shape, or if it is square from
// its labels.
func (s captionedSizes) runAcross(text *lines, matrix []row, label string) (bool, error) {
	switch said := text.table().Transpose; {
	case said != nil:
		return *said, nil
	case s.jobs != s.machines:
		return len(matrix[0].words) == s.jobs || len(matrix) == s.machines && len(matrix[0].words) != s.machines, nil
	case s.jobs == 1 || heading.IsMachine(label) || heading.IsJob(label) || wordCount(matrix) != s.jobs*s.machines:
		return heading.IsMachine(label), nil
	}
	return false, text.ask(table.AskOrientation, "there are as many jobs as machines, so the matrix could be either "+
		"way round; pass --transpose if each column is a job, or --transpose=false if each row is")
}
