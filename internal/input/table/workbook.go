package table

import (
	"slices"

	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/workbook"
)

// InWorkbook returns the table of each visible sheet that has one. A line is then a row's number.
func InWorkbook(name string, data []byte, hints Hints) ([]*Table, error) {
	file := &textfile.File{Name: name}
	sheets, err := workbook.Read(data)
	if err != nil {
		return nil, file.Errorf(0, "%v", err)
	}
	var tables []*Table
	for _, sheet := range sheets {
		if t := inSheet(file, sheet, hints); t != nil {
			tables = append(tables, t)
		}
	}
	// A calendar or a price list has numbers for a header too.
	isUnclear := func(t *Table) bool { return t.Orientation == Unclear && isSeries(t.Header) }
	if clear := slices.DeleteFunc(slices.Clone(tables), isUnclear); len(clear) > 0 {
		tables = clear
	}
	if len(tables) == 0 {
		return nil, file.Errorf(1, "no sheet has a table: a row of column names, with a row for each job under it")
	}
	if len(tables) == 1 {
		noteOtherSheets(tables[0], sheets)
	}
	return tables, nil
}

func inSheet(file *textfile.File, sheet workbook.Sheet, hints Hints) *Table {
	t := &Table{File: file.Fork(), Sheet: sheet.Name, Hidden: sheet.HiddenColumns, Marks: "."}
	for _, stored := range sheet.Rows {
		row := newRow(stored.Number, stored.Cells)
		if len(row.Cells) > 0 {
			row.Hidden = stored.Hidden
			t.Rows = append(t.Rows, row)
		}
	}
	if !t.find(hints) {
		return nil
	}
	return t
}

func noteOtherSheets(t *Table, sheets []workbook.Sheet) {
	for _, sheet := range sheets {
		switch {
		case sheet.Hidden:
			t.Notef("the hidden sheet %s was passed over; unhide it to have it read", textfile.Quote(sheet.Name))
		case sheet.Name != t.Sheet && len(sheet.Rows) > 0:
			t.Notef("the sheet %s was passed over, since it has no table of jobs", textfile.Quote(sheet.Name))
		}
	}
}
