package instances

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// A sheet is a table with a row for each job, on its way to an instance.
type sheet struct {
	*table.Table
	*reading
	roles []table.Role // by column
	names []string     // by row, as written, or else their numbers
	// matrix has each job's column of setups, or is nil.
	matrix []int
	labels models.Labels
}

// readSheet tells the problem from the columns, unless the options name it.
func readSheet(t *table.Table, r *reading) (models.Instance, error) {
	s, err := newSheet(t, r)
	if err != nil {
		return nil, err
	}
	name := r.Problem
	if name == "" {
		if name, err = s.problem(); err != nil {
			return nil, err
		}
	}
	k, err := findKind(name)
	if err != nil {
		return nil, err
	}
	instance, err := k.readSheet(s)
	if _, placed := errors.AsType[*textfile.Error](err); placed {
		return nil, err
	} else if err != nil {
		return nil, s.Errorf(s.Header.Line, "%v", err)
	}
	return r.accept(s.File, s.Header.Line, instance)
}

func newSheet(t *table.Table, r *reading) (*sheet, error) {
	own := *t
	s := &sheet{Table: &own, reading: r, labels: r.labels(nameOf(t.File))}
	// A header that comes again, as on a new page, and a closing row of totals are no jobs.
	s.Rows = slices.DeleteFunc(slices.Clone(s.Rows), func(row table.Row) bool { return slices.Equal(row.Cells, s.Header.Cells) })
	if last := len(s.Rows) - 1; last > 0 && slices.ContainsFunc(s.Rows[last].Cells[:1], isTotal) {
		s.Rows = s.Rows[:last]
	}
	r.marks = t.Marks
	for _, row := range s.Rows {
		if len(row.Cells) > len(s.Header.Cells) {
			return nil, s.Errorf(row.Line, "this row has %d cells, but the header names %d; does a cell hold the separator?", len(row.Cells), len(s.Header.Cells))
		}
		for _, cell := range row.Cells {
			r.noteMark(cell)
		}
	}
	for _, header := range s.Header.Cells {
		s.roles = append(s.roles, table.RoleOf(header))
	}
	s.readNames()
	s.findMatrix()
	return s, s.checkColumns()
}

func isTotal(cell string) bool {
	return slices.Contains([]string{"total", "totals", "sum"}, table.Key(cell))
}

func (s *sheet) column(role table.Role) int { return slices.Index(s.roles, role) }

func (s *sheet) has(role table.Role) bool { return s.column(role) >= 0 }

func (s *sheet) holdsNumbers(column int) bool {
	return slices.ContainsFunc(s.Rows, func(row table.Row) bool { return textfile.IsNumber(row.Cell(column)) })
}

// holdsText is true of a column with a cell that is neither a number nor a mark for "cannot".
func (s *sheet) holdsText(column int) bool {
	return slices.ContainsFunc(s.Rows, func(row table.Row) bool {
		return !textfile.IsNumber(row.Cell(column)) && !table.MeansCannot(row.Cell(column))
	})
}

// readNames prefers a column of words to one of numbers. Without either it takes a
// first column that has no header, or has no numbers.
func (s *sheet) readNames() {
	column := s.column(table.Name)
	for i, role := range s.roles {
		if role == table.Name && !s.holdsNumbers(i) && s.holdsNumbers(column) {
			column = i
		}
	}
	if column < 0 && s.roles[0] == table.Unknown && (s.Header.Cells[0] == "" || s.holdsText(0) && !s.holdsNumbers(0)) {
		column, s.roles[0] = 0, table.Name
	}
	for i, row := range s.Rows {
		if s.names = append(s.names, cmp.Or(row.Cell(column), strconv.Itoa(i+1))); s.names[i] != strconv.Itoa(i+1) {
			s.labels.Jobs = []string{}
		}
	}
	if s.labels.Jobs != nil {
		s.labels.Jobs = s.names
	}
}

// jobs maps each way to refer to a job to its row, or to -1 if that would be two jobs.
func (s *sheet) jobs() map[string]int {
	jobs := map[string]int{}
	add := func(name string, row int) {
		key := strings.ToLower(strings.Join(strings.Fields(name), " "))
		if other, seen := jobs[key]; seen && other != row {
			row = -1
		}
		jobs[key] = row
	}
	numbers := false // some job is called by one, so that no number can be a row's
	for i, row := range s.Rows {
		for column, role := range s.roles {
			if cell := row.Cell(column); role == table.Name && cell != "" {
				add(cell, i)
				numbers = numbers || textfile.IsNumber(cell)
			}
		}
	}
	for i := 0; i < len(s.Rows) && !numbers; i++ {
		add(strconv.Itoa(i+1), i)
	}
	return jobs
}

var setupPrefix = regexp.MustCompile(`^(setup(\s*time)?[\s_:]*(to\b|before\b)?|to\b|s|j|job|→|->)[\s_:→>-]*`)

// findMatrix looks for columns that are named after the jobs. One job may be called
// "p" or "due" too, so it takes the last column of each name.
func (s *sheet) findMatrix() {
	if !s.has(table.Processing) || !s.has(table.Due) {
		return
	}
	jobs, matrix := s.jobs(), slices.Repeat([]int{-1}, len(s.Rows))
	for column, header := range s.Header.Cells {
		name := strings.ToLower(strings.Join(strings.Fields(header), " "))
		job, named := jobs[name]
		if !named {
			job, named = jobs[setupPrefix.ReplaceAllString(name, "")]
		}
		role := s.roles[column]
		if own := slices.Contains([]table.Role{table.Name, table.Processing, table.Due}, role); named && job >= 0 && (!own || s.column(role) < column) {
			matrix[job] = column
		}
	}
	// A lone column that bears a job's name and a usual one too, such as "w", is no matrix.
	if slices.ContainsFunc(matrix, func(column int) bool { return column >= 0 && s.roles[column] == table.Unknown }) {
		for _, column := range matrix {
			if column >= 0 {
				s.roles[column] = table.Aside
			}
		}
		s.matrix = matrix
	}
}

// checkColumns refuses what would otherwise be misread without a word.
func (s *sheet) checkColumns() error {
	unit := ""
	for column, role := range s.roles {
		header := textfile.Quote(s.Header.Cells[column])
		single := !slices.Contains([]table.Role{table.Unknown, table.Name, table.Machine, table.Worker, table.Aside}, role)
		if first := s.column(role); single && first < column {
			return s.Errorf(s.Header.Line, "both %s and %s could be the %s; rename one", textfile.Quote(s.Header.Cells[first]), header, role)
		}
		isTime := slices.Contains([]table.Role{table.Processing, table.Due, table.Release, table.InitialSetup, table.Machine, table.Worker}, role)
		if own := table.Unit(s.Header.Cells[column]); isTime && own != "" && s.has(table.Processing) {
			if unit = cmp.Or(unit, own); !strings.HasPrefix(unit, own) && !strings.HasPrefix(own, unit) {
				return s.Errorf(s.Header.Line, "%s is in another unit than the times before it; give all in one", header)
			}
		}
		for _, meant := range []table.Role{table.Weight, table.Release, table.Predecessors, table.InitialSetup} {
			if role == table.Unknown && !s.has(meant) && table.Resembles(s.Header.Cells[column], meant) {
				return s.Errorf(s.Header.Line, "is %s meant for the %s? Call it %q if so, and something else if not", header, meant, meant)
			}
		}
	}
	return nil
}

func (s *sheet) problem() (string, error) {
	named := s.has(table.Processing)
	switch {
	case named && s.has(table.Due) && (s.matrix != nil || s.has(table.InitialSetup)):
		return "setups", nil
	case named && s.has(table.Due):
		return "tardiness", nil
	case named && s.has(table.Size):
		return "multiproc", nil
	case named:
		return "", s.Errorf(s.Header.Line, "there are processing times, but no column of due dates or of sizes; add one, or name the problem with --problem")
	case s.has(table.Worker) || s.has(table.Predecessors):
		return "assembly", nil
	case s.has(table.Machine) || s.has(table.Name) && strings.HasPrefix(table.Key(s.Header.Cell(s.column(table.Name))), "job") && !s.has(table.Due):
		return "flowshop", nil
	case s.has(table.Due) || s.has(table.Size):
		return "", s.missing(table.Processing)
	}
	return "", s.Errorf(s.Header.Line, "the columns could be machines or workers; pass --problem flowshop or --problem assembly")
}

func (s *sheet) missing(role table.Role) error {
	return s.Errorf(s.Header.Line, "no column is called %q, or by another of its usual names", role)
}

func (s *sheet) cell(row table.Row, column int, kind quantity) (int64, error) {
	if row.Cell(column) == "" {
		return 0, s.Errorf(row.Line, "the cell under %s is empty", textfile.Quote(s.Header.Cell(column)))
	}
	value, err := s.typed(row.Cell(column), kind)
	if err != nil {
		return 0, s.Errorf(row.Line, "under %s, %v", textfile.Quote(s.Header.Cell(column)), err)
	}
	return value, nil
}

// required reads a column that must be there, and full.
func (s *sheet) required(role table.Role, kind quantity) (values []int64, err error) {
	if !s.has(role) {
		return nil, s.missing(role)
	}
	values = make([]int64, len(s.Rows))
	for i := 0; i < len(values) && err == nil; i++ {
		values[i], err = s.cell(s.Rows[i], s.column(role), kind)
	}
	return values, err
}

// optional reads a column that may be missing, or have empty cells.
func (s *sheet) optional(role table.Role, kind quantity, fallback int64) (values []int64, err error) {
	values = slices.Repeat([]int64{fallback}, len(s.Rows))
	for i := 0; i < len(values) && err == nil; i++ {
		if s.Rows[i].Cell(s.column(role)) != "" {
			values[i], err = s.cell(s.Rows[i], s.column(role), kind)
		}
	}
	return values, err
}

// refuse fails if one of these columns says anything, since the problem has no use for it.
func (s *sheet) refuse(problem string, roles ...table.Role) error {
	for _, role := range roles {
		for _, row := range s.Rows {
			if cell := row.Cell(s.column(role)); !table.MeansCannot(cell) && cell != map[bool]string{true: "1", false: "0"}[role == table.Weight || role == table.Size] {
				return s.Errorf(row.Line, "the %s problem has no %s; remove or rename the column %s", problem, role, textfile.Quote(s.Header.Cell(s.column(role))))
			}
		}
	}
	return nil
}

var machinesNote = regexp.MustCompile(`(?i)(?:\b(?:machines|processors)\b[\s:=]*(\d+)\s*$|\b(\d+)\s+(?:\w+\s+)?(?:machines?|processors?)\b)`)

// machines takes --machines, or else a note above the header such as "3 machines".
func (s *sheet) machines() (int, error) {
	for i := 0; i < len(s.Above) && s.Machines == 0; i++ {
		if found := machinesNote.FindStringSubmatch(strings.Join(s.Above[i].Cells, " ")); found != nil {
			return strconv.Atoi(found[1] + found[2])
		}
	}
	if s.Machines == 0 {
		return 0, s.Errorf(s.Header.Line, `the table does not say how many machines there are; pass --machines, or put "3 machines" on a line above the header`)
	}
	return s.Machines, nil
}

// grid reads a row of times for each job, and names the columns in the labels. Where
// some are called as M1 or Worker 2 are, and all other columns of numbers come before
// or after those, only they count.
func (s *sheet) grid(noun string, read func(row table.Row, column int) (int64, error)) (times [][]int64, err error) {
	var columns []int
	for column, role := range s.roles {
		anyCell := slices.ContainsFunc(s.Rows, func(row table.Row) bool { return row.Cell(column) != "" })
		if role == table.Machine || role == table.Worker || role == table.Unknown && (s.holdsNumbers(column) || anyCell && !s.holdsText(column)) {
			columns = append(columns, column)
		}
	}
	isOwn := func(column int) bool { return s.roles[column] != table.Unknown }
	if first := slices.IndexFunc(columns, isOwn); first >= 0 && slices.ContainsFunc(columns[first+1:], isOwn) {
		for columns = columns[first:]; !isOwn(columns[len(columns)-1]); {
			columns = columns[:len(columns)-1]
		}
	}
	if len(columns) == 0 {
		return nil, s.Errorf(s.Header.Line, "there is no column of times; each %s needs one", noun)
	}
	for i, column := range columns {
		s.labels.Machines = append(s.labels.Machines, cmp.Or(s.Header.Cells[column], fmt.Sprint(i+1)))
	}
	for _, row := range s.Rows {
		times = append(times, make([]int64, len(columns)))
		for i := 0; i < len(columns) && err == nil; i++ {
			times[len(times)-1][i], err = read(row, columns[i])
		}
	}
	return times, err
}
