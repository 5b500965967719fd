package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/app/measure/plot"
	"github.com/fathom/fathom/internal/format"
)

// A table shows our figures next to a paper's. None of its text is the user's.
type table struct {
	title   string
	source  string // of the published figures
	about   string // what it is taken over
	corner  string // what the rows are
	columns []string
	rows    []row
}

type row struct {
	name  string
	cells []cell
}

// A cell has our figure, which is NaN if nothing was measured, and the paper's, which may be empty.
type cell struct {
	value     float64
	text      string
	published string
}

func measured(value float64, decimals int) cell {
	if isUndefined(value) {
		return unmeasured
	}
	return cell{value: value, text: strconv.FormatFloat(value, 'f', decimals, 64)}
}

var (
	unmeasured = cell{value: math.NaN()}
	blank      = cell{value: math.NaN(), text: " "} // where the table has no figure to miss
)

func counted(count int) cell { return measured(float64(count), 0) }

func countedOf(count, all int) cell {
	if all == 0 {
		return unmeasured
	}
	return cell{value: float64(count), text: fmt.Sprintf("%d of %d", count, all)}
}

func (c cell) String() string { return cmp.Or(c.text, "-") }

func (c cell) beside(published string) cell {
	c.published = published
	return c
}

// besideDerived is for a figure that the paper does not print, but that follows from its tables.
func (c cell) besideDerived(value float64, decimals int) cell {
	return c.beside(measured(value, decimals).text)
}

func (t *table) add(name string, cells ...cell) { t.rows = append(t.rows, row{name, cells}) }

// String aligns our figures and the paper's each among themselves.
func (t *table) String() string {
	heading := t.title
	if t.about != "" {
		heading += ", " + t.about
	}
	if t.source != "" {
		heading += ". In brackets: " + t.source
	}
	const indent = "  "
	lines := [][]string{{t.corner}}
	for _, r := range t.rows {
		lines = append(lines, []string{r.name})
	}
	columns := format.Columns{-widest(slices.Concat(lines...))}
	for c := range t.columns {
		texts := t.columnText(c)
		columns = append(columns, 1+widest(texts))
		for i, text := range texts {
			lines[i] = append(lines[i], text)
		}
	}
	text := wrap("", heading+".")
	for _, line := range lines {
		text += indent + columns.Row(line...)
	}
	return text
}

// columnText begins with the column's name.
func (t *table) columnText(column int) []string {
	theirs := make([]string, len(t.rows))
	for i, r := range t.rows {
		if published := r.cells[column].published; published != "" {
			theirs[i] = " (" + published + ")"
		}
	}
	lines := []string{t.columns[column]}
	for i, r := range t.rows {
		lines = append(lines, r.cells[column].String()+format.Pad(theirs[i], -widest(theirs)))
	}
	return lines
}

func widest(texts []string) (width int) {
	for _, text := range texts {
		width = max(width, ansi.StringWidth(text))
	}
	return width
}

// panel plots the named columns against the rows. It plots all of them if none is named.
func (t *table) panel(style plot.Panel, columns ...string) plot.Panel {
	style.Title, style.XLabel = cmp.Or(style.Title, t.title), t.corner
	for _, r := range t.rows {
		style.Categories = append(style.Categories, r.name)
	}
	for c, name := range t.columns {
		if len(columns) > 0 && !slices.Contains(columns, name) {
			continue
		}
		series := plot.Series{Name: name}
		for _, r := range t.rows {
			series.Ours = append(series.Ours, r.cells[c].value)
			series.Published = append(series.Published, parseFigure(r.cells[c].published))
		}
		style.Series = append(style.Series, series)
	}
	return style
}

// transposed has the columns for its rows.
func (t *table) transposed() *table {
	turned := &table{title: t.title}
	for _, r := range t.rows {
		turned.columns = append(turned.columns, r.name)
	}
	for c, name := range t.columns {
		var cells []cell
		for _, r := range t.rows {
			cells = append(cells, r.cells[c])
		}
		turned.add(name, cells...)
	}
	return turned
}

// wrap sets a paragraph beside its label.
func wrap(label, text string) string {
	const width = 80
	return format.Hang(label, strings.Join(strings.Fields(text), " "), width)
}
