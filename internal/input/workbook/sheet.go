package workbook

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/textfile"
)

// A sheetReader gathers the cells that are filled, wherever they lie, and then closes the gaps.
type sheetReader struct {
	book          *book
	rows          []sparseRow
	current       sparseRow
	column        int // of the last cell, from 1
	hiddenColumns [][2]int
	merges        []area
	zeros         []zeroFormula
	computedIn    map[int]int // by column, the number of formulas with another value than 0
	truncated     bool
}

type sparseRow struct {
	number int
	hidden bool
	cells  []sparseCell
}

type sparseCell struct {
	column int
	content
}

// A place is a cell's column and row, from 1.
type place struct{ column, row int }

type area struct{ first, last place }

var placePattern = pattern.New(`^\$?([A-Z]{1,3})\$?(\d{1,7})$`)

func parsePlace(text string) (place, error) {
	found := placePattern.FindStringSubmatch(strings.ToUpper(text))
	var p place
	if found != nil {
		p.row, _ = strconv.Atoi(found[2])
		for _, letter := range found[1] {
			p.column = 26*p.column + int(letter-'A') + 1
		}
	}
	if found == nil || p.column > maxColumns {
		return p, fmt.Errorf("there is no cell %s", textfile.Quote(text))
	}
	return p, nil
}

// errEnough ends the reading of a sheet that is truncated.
var errEnough = errors.New("the first rows have been read")

func (b *book) readSheet(name string) (Sheet, error) {
	p, err := b.measure(name)
	if err != nil {
		return Sheet{}, err
	}
	r := &sheetReader{book: b, computedIn: map[int]int{}, truncated: p.filledRows > b.maxRows}
	if err := p.eachElement(r.visit); err != nil && !errors.Is(err, errEnough) {
		return Sheet{}, err
	}
	r.endRow()
	slices.SortStableFunc(r.rows, func(a, b sparseRow) int { return cmp.Compare(a.number, b.number) })
	return r.sheet()
}

func attribute(start xml.StartElement, name string) string {
	for _, a := range start.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// isHidden is true for a row or column that is hidden, or has no height or width.
func isHidden(start xml.StartElement, size string) bool {
	return flag(attribute(start, "hidden")).isSet() || attribute(start, size) == "0"
}

func (r *sheetReader) visit(decoder *xml.Decoder, start xml.StartElement) error {
	switch start.Name.Local {
	case "col":
		first, _ := strconv.Atoi(attribute(start, "min"))
		last, _ := strconv.Atoi(attribute(start, "max"))
		if isHidden(start, "width") && len(r.hiddenColumns) < maxColumns {
			r.hiddenColumns = append(r.hiddenColumns, [2]int{first, last})
		}
	case "row":
		const openingRows = 100
		if r.truncated && len(r.rows) >= openingRows {
			return errEnough
		}
		r.endRow()
		number, err := strconv.Atoi(attribute(start, "r"))
		if err != nil {
			number = r.current.number + 1
		}
		r.current, r.column = sparseRow{number: number, hidden: isHidden(start, "ht")}, 0
	case "c":
		var cell cellXML
		if err := decoder.DecodeElement(&cell, &start); err != nil {
			return err
		}
		return r.add(cell)
	case "mergeCell":
		from, to, _ := strings.Cut(attribute(start, "ref"), ":")
		first, firstErr := parsePlace(from)
		last, lastErr := parsePlace(cmp.Or(to, from))
		r.merges = append(r.merges, area{first, last})
		return cmp.Or(firstErr, lastErr)
	case "extLst":
		return decoder.Skip() // extensions have rows and columns of their own
	}
	return nil
}

func (r *sheetReader) endRow() {
	if len(r.current.cells) > 0 {
		r.rows = append(r.rows, r.current)
	}
}

func (r *sheetReader) add(cell cellXML) error {
	r.column++
	if cell.Place != "" {
		at, err := parsePlace(cell.Place)
		if err != nil {
			return err
		}
		r.column = at.column
	}
	if r.column > maxColumns {
		return overLimit("columns", maxColumns)
	}
	found, err := r.book.content(cell)
	switch {
	case err != nil || found.text == "":
		return err
	case len(found.text) > textfile.MaxCellLength && utf8.RuneCountInString(found.text) > textfile.MaxCellLength:
		return limitError(fmt.Sprintf("row %d: %s", r.current.number, textfile.LongCell))
	case cell.Formula == nil || cell.lacksValue():
	case found.value == 0 || found.text == "0":
		r.zeros = append(r.zeros, zeroFormula{at: place{r.column, r.current.number}, text: *cell.Formula})
	default:
		r.computedIn[r.column]++
	}
	r.current.cells = append(r.current.cells, sparseCell{r.column, found})
	return r.book.spend(0, len(found.text))
}

// sheet omits the columns that are empty, so that a stray cell far to the right costs nothing.
func (r *sheetReader) sheet() (Sheet, error) {
	var filled [maxColumns + 1]bool
	for _, row := range r.rows {
		for _, cell := range row.cells {
			filled[cell.column] = true
		}
	}
	sheet := Sheet{Truncated: r.truncated}
	var columns []int
	for column, used := range filled {
		if used {
			hides := func(span [2]int) bool { return span[0] <= column && column <= span[1] }
			columns = append(columns, column)
			sheet.HiddenColumns = append(sheet.HiddenColumns, slices.ContainsFunc(r.hiddenColumns, hides))
		}
	}
	if err := r.book.spend(len(r.rows)*len(columns), 0); err != nil {
		return sheet, err
	}
	verdicts := r.judgeZeros()
	for _, stored := range r.rows {
		row := Row{Number: stored.number, Hidden: stored.hidden, Cells: make([]string, len(columns))}
		for _, cell := range stored.cells {
			at, _ := slices.BinarySearch(columns, cell.column)
			doubt := Doubt{Unit: cell.unit}
			switch zero := verdicts[place{cell.column, stored.number}]; {
			case zero.stale:
				cell.text = "=" + zero.text
			case zero.doubtful:
				doubt.ZeroFormula = true
			case zero.unchecked:
				doubt.UncheckedZero = true
			}
			row.set(at, cell.text, doubt)
		}
		sheet.Rows = append(sheet.Rows, row)
	}
	return sheet, r.fillMerges(sheet.Rows, columns)
}

func (r *Row) set(column int, text string, doubt Doubt) {
	r.Cells[column] = text
	if r.Doubts == nil && doubt != (Doubt{}) {
		r.Doubts = make([]Doubt, len(r.Cells))
	}
	if r.Doubts != nil {
		r.Doubts[column] = doubt
	}
}

// fillMerges gives a merged cell's value to each cell that it covers. Words go only down: across,
// they are a title. So is any text that is alone in its row.
func (r *sheetReader) fillMerges(rows []Row, columns []int) error {
	for _, merge := range r.merges {
		top, hasRow := slices.BinarySearchFunc(rows, merge.first.row, func(row Row, number int) int {
			return cmp.Compare(row.Number, number)
		})
		if !hasRow {
			continue
		}
		cells := r.rows[top].cells
		at := slices.IndexFunc(cells, func(cell sparseCell) bool { return cell.column == merge.first.column })
		if at < 0 {
			continue
		}
		left, _ := slices.BinarySearch(columns, merge.first.column)
		right, text, doubt := left+1, rows[top].Cells[left], Doubt{Unit: cells[at].unit}
		if cells[at].numeric || len(cells) > 1 && cells[at].isFigure() {
			right, _ = slices.BinarySearch(columns, merge.last.column+1)
		}
		for y := top; y < len(rows) && rows[y].Number <= merge.last.row; y++ {
			if err := r.book.spend(max(1, right-left), max(1, right-left)*len(text)); err != nil {
				return err
			}
			for x := left; x < right; x++ {
				if y > top || x > left {
					rows[y].set(x, text, doubt)
				}
			}
		}
	}
	return nil
}
