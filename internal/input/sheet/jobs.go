package sheet

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
)

// Jobs holds the names of a table's rows.
type Jobs struct {
	Column int      // that has their names, or -1
	Names  []string // by row, as written, or else their numbers
	// rows maps each way to refer to a job to its row, or to twoJobs.
	rows map[string]int
}

const twoJobs = -1

// newJobs prefers the user's choice of names, then a column of words to one of numbers. Any
// column of names serves to refer to a job.
func newJobs(columns Columns, rows []table.Row) Jobs {
	jobs := Jobs{Column: columns.Find(heading.Name), rows: map[string]int{}}
	var nameColumns []int
	for i, c := range columns {
		if c.Role != heading.Name {
			continue
		}
		nameColumns = append(nameColumns, i)
		chosen := columns[jobs.Column]
		inWords := c.Holds.Has(table.Text) && !c.Holds.Has(table.Number) && chosen.Holds.Has(table.Number)
		if chosen.Fit != heading.Specified && (c.Fit == heading.Specified || inWords) {
			jobs.Column = i
		}
	}
	numbers := false // some job's name is a number, so a number cannot refer to a row
	for i, row := range rows {
		jobs.Names = append(jobs.Names, cmp.Or(row.Cell(jobs.Column), strconv.Itoa(i+1)))
		for _, column := range nameColumns {
			if cell := row.Cell(column); cell != "" {
				jobs.add(cell, i)
				numbers = numbers || number.Is(cell)
			}
		}
	}
	for i := 0; i < len(rows) && !numbers; i++ {
		jobs.add(strconv.Itoa(i+1), i)
	}
	return jobs
}

func (j Jobs) add(name string, row int) {
	if other, seen := j.rows[table.NameKey(name)]; seen && other != row {
		row = twoJobs
	}
	j.rows[table.NameKey(name)] = row
}

// Labels returns the names, or nil if they are only the rows' numbers.
func (j Jobs) Labels() []string {
	for i, name := range j.Names {
		if name != strconv.Itoa(i+1) {
			return j.Names
		}
	}
	return nil
}

// listsOthers reports whether a column reads as predecessors or successors: each cell names only earlier
// jobs, or each only later ones. Small times could do that by chance, so numbers need more evidence.
func (j Jobs) listsOthers(rows []table.Row, column int) bool {
	earlier, later, numbers := 0, 0, true
	for i, row := range rows {
		others, err := j.Listed(row.Cell(column), "")
		if err != nil || slices.Contains(others, i) {
			return false
		}
		numbers = numbers && table.KindOf(row.Cell(column)) != table.Text
		for _, other := range others {
			if other < i {
				earlier++
			} else {
				later++
			}
		}
	}
	return min(earlier, later) == 0 && (earlier+later >= minTerms || !numbers && earlier+later > 0)
}

// Listed returns the rows of the tasks that a cell names. It splits the cell at punctuation, and then
// at spaces, until each part names a task.
func (j Jobs) Listed(cell, noun string) ([]int, error) {
	return j.listed(cell, noun, []string{",;|\n", " \t\u00a0/+&[]{}()'\""})
}

func (j Jobs) listed(text, noun string, separators []string) (found []int, err error) {
	row, named := j.rows[table.NameKey(text)]
	switch {
	case named && row != twoJobs:
		return []int{row}, nil
	case named:
		return nil, fmt.Errorf("the %s %s could be either of two tasks", noun, textfile.Quote(text))
	case table.MeansCannot(text) || text == "0" || strings.EqualFold(text, "and"):
		return nil, nil
	case len(separators) == 0:
		return nil, fmt.Errorf("the %s %s is not a task in this table", noun, textfile.Quote(text))
	}
	for part := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(separators[0], r) }) {
		rows, err := j.listed(strings.TrimSpace(part), noun, separators[1:])
		if err != nil {
			return nil, err
		}
		found = append(found, rows...)
	}
	return found, nil
}

var setupPrefix = pattern.New(`^(setup(\s*time)?[\s_:]*(to\b|before\b)?|to\b|s|j|job|→|->)[\s_:→>-]*`)

// findMatrix looks for columns of setups, which are named after the jobs. One job may be
// called "p" or "due" too, so it takes the last column of each name.
func findMatrix(columns Columns, jobs Jobs) []int {
	if !columns.Has(heading.Processing) {
		return nil
	}
	matrix := slices.Repeat([]int{-1}, len(jobs.Names))
	for i, c := range columns {
		job, named := jobs.rows[table.NameKey(c.Header)]
		if !named {
			job, named = jobs.rows[setupPrefix.ReplaceAllString(table.NameKey(c.Header), "")]
		}
		needed := slices.Contains([]heading.Role{heading.Name, heading.Processing, heading.Due}, c.Role)
		if named && job != twoJobs && c.Fit != heading.Specified && (!needed || columns.Find(c.Role) < i) {
			matrix[job] = i
		}
	}
	// A lone column that bears a job's name and a usual one too, such as "w", is not a matrix.
	// Columns for all of the jobs are one, even if orders are called like machines, such as M-500.
	unusual := slices.ContainsFunc(matrix, func(i int) bool { return i >= 0 && columns[i].Fit < heading.Usual })
	complete := len(matrix) > 1 && !slices.Contains(matrix, -1)
	numbered := complete && columns[matrix[0]].isNamedResource()
	clear := complete && columns[columns.Find(heading.Processing)].Fit >= heading.Worded &&
		!columns.Has(heading.Predecessors, heading.Successors, heading.Size)
	if !unusual && !numbered || !columns.Has(heading.Due) && !clear {
		return nil
	}
	for _, i := range matrix {
		if i >= 0 {
			// A job's name says nothing of a unit, even if it is "Day shift".
			columns[i].Role, columns[i].Format = heading.Note, heading.Format{Unit: columns[i].Format.Unit}
			if _, isName := jobs.rows[table.NameKey(columns[i].Header)]; isName {
				columns[i].Format = heading.Format{}
			}
		}
	}
	return matrix
}

// TakeStartRow removes from the jobs a row that represents the machine's initial state, and returns it.
func (s *Sheet) TakeStartRow() *table.Row {
	at := slices.IndexFunc(s.Jobs.Names, table.IsStart)
	if at < 0 || s.Matrix[at] >= 0 || s.Columns.Has(heading.InitialSetup) ||
		!table.MeansCannot(s.Rows[at].Cell(s.Columns.Find(heading.Processing))) {
		return nil
	}
	row := s.Rows[at]
	s.Rows, s.Matrix = slices.Delete(slices.Clone(s.Rows), at, at+1), slices.Delete(s.Matrix, at, at+1)
	s.Jobs.Names = slices.Delete(s.Jobs.Names, at, at+1)
	return &row
}
