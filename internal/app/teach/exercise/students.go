package exercise

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
)

// MaxStudents is the largest class.
const MaxStudents = 2000

// A ClassList is a file of students.
type ClassList struct {
	Columns  []string // the file's own, or just "name"
	Students []Student
}

// A Student is a row of a class list.
type Student struct {
	Name  string
	Cells []string // at most one for each column
}

// ReadStudents reads a name from each line, or from each row of a table whose header says where the names are.
func ReadStudents(file *textfile.File) (*ClassList, error) {
	const maxNameLength = 200 // bytes
	rows := strings.Split(file.Text, "\n")
	layout := findHeader(file, rows)
	list, lines := &ClassList{Columns: layout.headings}, map[string]int{}
	for i := layout.header + 1; i < len(rows); i++ {
		if isBlank(rows[i]) {
			continue
		}
		student, err := layout.read(rows[i])
		name := student.Name
		switch {
		case err != nil:
			return nil, file.Errorf(i+1, "%v", err)
		case student.isTotal():
			file.Notef("%s:%d: this row is a total, and gets no sheet", file.Name, i+1)
			continue
		case name == "":
			return nil, file.Errorf(i+1, "this row has no name")
		case len(name) > maxNameLength:
			return nil, file.Errorf(i+1, "%s is too long for a name", textfile.Quote(name))
		case lines[name] != 0:
			return nil, file.Errorf(i+1, "%s is on line %d too; add something that tells the two apart",
				textfile.Quote(name), lines[name])
		case len(list.Students) == MaxStudents:
			return nil, file.Errorf(i+1, "there are over %d names", MaxStudents)
		case heading.IsTotal(name):
			file.Notef("%s:%d: %s is taken for a student; remove the row if it is not one",
				file.Name, i+1, textfile.Quote(name))
		}
		if layout.header < 0 && strings.ContainsAny(name, separators) {
			file.Notef(`%s: each whole line is taken for a name; if it is a table, head one column "name"`, file.Name)
		}
		list.Students, lines[name] = append(list.Students, student), i+1
	}
	if len(list.Students) == 0 {
		return nil, file.Errorf(0, "it has no names; expected one on each line")
	}
	return list, nil
}

// isTotal reports whether the row closes a spreadsheet with its totals. Sum and Suma are names too.
func (s Student) isTotal() bool {
	label := s.Name
	if first := slices.IndexFunc(s.Cells, func(cell string) bool { return cell != "" }); first >= 0 &&
		!strings.ContainsFunc(s.Name, unicode.IsLetter) {
		label = s.Cells[first]
	}
	mayBeName := label == s.Name && slices.Contains([]string{"sum", "suma"}, heading.Key(label))
	return heading.IsTotal(label) && !mayBeName
}

const separators = ",;\t|"

func isBlank(row string) bool {
	return strings.TrimFunc(row, func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune(separators+`"`, r)
	}) == ""
}

var nameHeading = pattern.New(
	`(?i)^((student|full|first|last|given|family|sur|fore)[ _-]?)?names?$|^students?$`)

// A listLayout says where a class list has its names.
type listLayout struct {
	header    int // its index, or -1
	headings  []string
	separator rune
	names     []int // the columns that make up a name
}

func findHeader(file *textfile.File, rows []string) listLayout {
	const maxTitles = 10
	for i, row := range rows[:min(len(rows), maxTitles+1)] {
		for _, separator := range separators {
			layout := listLayout{header: i, headings: split(row, separator), separator: separator}
			for column, heading := range layout.headings {
				if nameHeading.MatchString(heading) {
					layout.names = append(layout.names, column)
				}
			}
			if layout.names == nil {
				continue
			}
			if !isBlank(strings.Join(rows[:i], "")) {
				file.Notef("%s:%d: this is the header, and the lines above it are ignored", file.Name, i+1)
			}
			return layout
		}
	}
	return listLayout{header: -1, headings: []string{"name"}, names: []int{0}}
}

func (l listLayout) read(row string) (s Student, err error) {
	columns := len(l.headings)
	if columns == 1 {
		s.Cells = []string{wholeRow(row)}
	} else if s.Cells = split(row, l.separator); strings.Count(row, `"`)%2 == 1 {
		return s, errors.New("a quote is not closed on this line")
	}
	if len(s.Cells) > columns && !isBlank(strings.Join(s.Cells[columns:], "")) {
		return s, fmt.Errorf("this row has %d cells, but the header has %d", len(s.Cells), columns)
	}
	s.Cells = s.Cells[:min(len(s.Cells), columns)]
	for _, column := range l.names {
		if column < len(s.Cells) {
			s.Name += " " + s.Cells[column]
		}
	}
	// A name goes into the seed, so it must not matter how the file was saved.
	s.Name = norm.NFC.String(strings.Join(strings.Fields(s.Name), " "))
	return s, nil
}

// wholeRow keeps the comma of Lovelace, Ada, but not the quotes and empty cells that a spreadsheet adds.
func wholeRow(row string) string {
	row = strings.Trim(row, " "+separators)
	if cells := split(row, ','); len(cells) == 1 && strings.HasSuffix(row, `"`) {
		return cells[0]
	}
	return row
}

// split returns the cells of one line.
func split(row string, separator rune) (cells []string) {
	for _, record := range table.Split(row, separator) {
		for _, cell := range record.Cells {
			cells = append(cells, strings.TrimSpace(cell))
		}
	}
	return cells
}

// FolderName is for the student at an index of a list: 07-ada-lovelace. Whatever the name, it is
// one word that every system allows.
func FolderName(index, count int, student string) string {
	const maxLength = 40 // letters
	words := strings.FieldsFunc(strings.ToLower(student), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit)
	})
	number := fmt.Sprintf("%0*d", max(2, len(strconv.Itoa(count))), index+1)
	name := []rune(strings.Join(append([]string{number}, words...), "-"))
	return strings.TrimSuffix(string(name[:min(len(name), maxLength)]), "-")
}
