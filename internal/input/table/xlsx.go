package table

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/fathom/fathom/internal/input/textfile"
)

// mostCells stops a small file that unpacks into a vast sheet.
const mostCells = 20_000_000

// IsWorkbook reports whether a file is a zip archive, as xlsx is, or an older workbook.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0"))
}

// InWorkbook returns the table of each visible sheet that has one. A line is then a row's number.
func InWorkbook(name string, data []byte) (tables []*Table, err error) {
	file := &textfile.File{Name: name}
	unreadable := func(cause any) error {
		return file.Errorf(0, "this cannot be read as an .xlsx workbook (%v); save it as .xlsx or CSV, with no password", cause)
	}
	defer func() {
		if cause := recover(); cause != nil { // the library indexes by what the file says
			tables, err = nil, unreadable(cause)
		}
	}()
	if !bytes.HasPrefix(data, []byte("PK")) {
		return nil, unreadable("it is in the old format, or encrypted")
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: textfile.MaxBytes, UnzipXMLSizeLimit: textfile.MaxBytes})
	if err != nil {
		return nil, unreadable(err)
	}
	defer func() { _ = book.Close() }()
	for _, sheet := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		rows, err := readSheet(book, sheet)
		if err != nil {
			return nil, unreadable(err)
		}
		if t := find(&Table{File: file, Rows: rows, Marks: "."}); t != nil {
			tables = append(tables, t)
		}
	}
	if len(tables) == 0 {
		return nil, file.Errorf(1, "no sheet has a table: a row of column names, with a row for each job under it")
	}
	return tables, nil
}

func readSheet(book *excelize.File, sheet string) (all []Row, err error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, err
	}
	defer func() { _ = rows.Close() }()
	for line, count := 1, 0; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if count += 1 + len(cells); err != nil {
			return nil, err
		} else if count > mostCells {
			return nil, fmt.Errorf("a sheet has more than %d cells", mostCells)
		}
		for i, cell := range cells {
			// A cell holds a binary fraction, of which a spreadsheet shows 15 digits.
			if value, err := strconv.ParseFloat(cell, 64); err == nil && len(cell) > 15 && strings.Contains(cell, ".") {
				cells[i] = strconv.FormatFloat(value, 'g', 14, 64)
			}
		}
		if row := newRow(line, cells); len(row.Cells) > 0 {
			all = append(all, row)
		}
	}
	return all, rows.Error()
}
