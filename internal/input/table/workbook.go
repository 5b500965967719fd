package table

import (
	"encoding/csv"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/workbook"
)

// InWorkbook returns the table of each visible sheet that has one. A line is then a row's number.
func InWorkbook(name string, data []byte, hints Hints) ([]*Table, error) {
	file := &textfile.File{Name: name}
	sheets, tables, err := readSheets(file, data, hints, MaxRows)
	if slices.ContainsFunc(tables, func(t *Table) bool { return t.Fault != nil && t.maxRows(hints) > MaxRows }) {
		sheets, tables, err = readSheets(file, data, hints, textfile.MaxLines)
	}
	if err != nil {
		return nil, err
	}
	linkChangeovers(tables)
	// A calendar or a price list has numbers for a header too.
	isUnclear := func(t *Table) bool { return t.Orientation == Unclear && isSeries(t.Header) }
	if clear := slices.DeleteFunc(slices.Clone(tables), isUnclear); len(clear) > 0 {
		tables = clear
	}
	if len(tables) == 0 {
		return nil, file.Errorf(1, "no sheet has a table: a row of column names, with a row for each job under it")
	}
	if only := Only(tables); only != nil {
		noteOtherSheets(only, sheets)
	}
	return tables, nil
}

func readSheets(file *textfile.File, data []byte, hints Hints, maxRows int) ([]workbook.Sheet, []*Table, error) {
	sheets, err := workbook.Read(data, maxRows)
	if err != nil {
		return nil, nil, file.Errorf(0, "%v", err)
	}
	var tables []*Table
	for _, sheet := range sheets {
		if t := inSheet(file, sheet, hints); t != nil {
			tables = append(tables, t)
		}
	}
	return sheets, tables, nil
}

func inSheet(file *textfile.File, sheet workbook.Sheet, hints Hints) *Table {
	t := &Table{File: file.Fork(), Sheet: sheet.Name, Hidden: sheet.HiddenColumns, Marks: "."}
	if sheet.Truncated {
		t.Fault = tooManyRows(file, sheet)
	}
	for _, stored := range sheet.Rows {
		row := Record{stored.Number, stored.Cells}.Row()
		if len(row.Cells) > 0 {
			row.Hidden, row.Doubts = stored.Hidden, stored.Doubts
			t.Rows = append(t.Rows, row)
		}
	}
	headerless := *t
	switch {
	case t.findWithSquare(hints):
		return t
	case hints.Positional && headerless.addEmptyHeader():
		return &headerless
	}
	return nil
}

func tooManyRows(file *textfile.File, sheet workbook.Sheet) error {
	return file.Errorf(0, "in the sheet %s, %s", textfile.Quote(sheet.Name), textfile.OverLimit("rows", MaxRows))
}

// linkChangeovers gives each table the square on another sheet whose names one of its columns holds, if
// there is just one such square.
func linkChangeovers(tables []*Table) {
	for _, t := range tables {
		var found []*Square
		for _, other := range tables {
			if t.square == nil && t.Changeovers == nil && other.square != nil && other.square.describes(t) {
				found = append(found, other.square)
			}
		}
		if len(found) == 1 {
			t.Changeovers = found[0]
		} else if len(found) > 1 {
			t.Notef("the sheets %s and %s could both hold the changeovers, so neither was used; hide all but one",
				textfile.Quote(found[0].Sheet), textfile.Quote(found[1].Sheet))
		}
	}
}

// Only returns a workbook's one table, not counting the sheet of its changeovers, or nil if it has more.
func Only(tables []*Table) *Table {
	for i, t := range tables {
		if len(tables) == 1 || len(tables) == 2 && t.Changeovers != nil && t.Changeovers == tables[1-i].square {
			return t
		}
	}
	return nil
}

func noteOtherSheets(t *Table, sheets []workbook.Sheet) {
	for _, sheet := range sheets {
		switch {
		case sheet.Hidden:
			t.Notef("the hidden sheet %s was ignored; unhide it to have it read", textfile.Quote(sheet.Name))
		case t.Changeovers != nil && sheet.Name == t.Changeovers.Sheet:
		case sheet.Name != t.Sheet && len(sheet.Rows) > 0:
			t.Notef("the sheet %s was ignored, since it has no table of jobs", textfile.Quote(sheet.Name))
		}
	}
}

// Decode is [textfile.DecodeAs] for a file that may be a workbook. The text is then the first visible
// sheet that has cells, as CSV in which a line's number is its row's.
func Decode(name string, data []byte, encoding string) (*textfile.File, error) {
	if !workbook.Is(data) {
		return textfile.DecodeAs(name, data, encoding)
	}
	file := &textfile.File{Name: name}
	sheets, err := workbook.Read(data, MaxRows)
	if err != nil {
		return nil, file.Errorf(0, "%v", err)
	}
	first := slices.IndexFunc(sheets, func(sheet workbook.Sheet) bool { return len(sheet.Rows) > 0 })
	if first < 0 {
		return nil, file.Errorf(0, "no visible sheet has any cells")
	}
	if sheets[first].Truncated {
		return nil, tooManyRows(file, sheets[first])
	}
	var others []string
	for i, sheet := range sheets {
		if i != first && (sheet.Hidden || len(sheet.Rows) > 0) {
			others = append(others, textfile.Quote(sheet.Name))
		}
	}
	if others != nil {
		file.Notef("only the first visible sheet was read, and not %s", textfile.List(others))
		file.Name += ", sheet " + textfile.Quote(sheets[first].Name) // an error comes without the notes
	}
	file.Text = sheetText(file, sheets[first])
	return file, nil
}

// sheetText writes a sheet as CSV, and warns of what a spreadsheet would show differently.
func sheetText(file *textfile.File, sheet workbook.Sheet) string {
	var text strings.Builder
	writer, line := csv.NewWriter(&text), 1
	for _, row := range sheet.Rows {
		for ; line < min(row.Number, textfile.MaxLines); line++ { // a damaged file may give a row any number
			_ = writer.Write(nil) // a builder cannot fail
		}
		if row.Hidden {
			file.Notef("rows that are hidden or filtered out were read too")
		}
		for i, cell := range row.Cells {
			row.Cells[i] = strings.Join(strings.Fields(cell), " ") // a line break would shift the numbers
		}
		if (Row{Cells: row.Cells}).Holds(Broken) {
			file.Notef("cells with an error, or a formula with no stored value, were read as text")
		}
		_ = writer.Write(withoutEmptyEnd(row.Cells))
		line++
	}
	writer.Flush()
	return text.String()
}
