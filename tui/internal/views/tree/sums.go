package tree

import (
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
)

// A sum lays a working out as on paper: the words on the left, and the figures in a column.
type sum struct {
	rows []sumRow
}

type sumRow struct {
	text   string
	style  kit.Style
	figure kit.Line // nil for a remark
}

// newSum has a row for each line. blanks is nil unless the total is secret.
func newSum(w *engine.Working, objective format.Objective, blanks []treelog.Blank) *sum {
	s, begun := new(sum), false
	for i, line := range w.Lines {
		if line.Operation == engine.Remark {
			if blanks == nil || blanks[i] == treelog.NoBlank {
				s.rows = append(s.rows, sumRow{text: line.Text, style: kit.Muted})
			}
			continue
		}
		row, subtotal := sumRow{text: line.Text, style: kit.Plain}, objective.Amount(w.Subtotal(i))
		figure, negative := objective.Term(line)
		if blanks != nil {
			subtotal = "?"
			if blanks[i] != treelog.NoBlank {
				figure, negative = "?", negative && blanks[i] == treelog.BlankFigure
			}
			if blanks[i] == treelog.BlankTerm {
				row.text, row.style = "for you to work out", kit.Warning
			}
		}
		if negative && (!begun || line.Operation == engine.AtLeast) {
			figure = "-" + figure
		}
		switch {
		case line.Operation == engine.DivideBy:
			s.subtotal(subtotal)
			figure = "÷ " + format.Int(line.Value)
		case !begun:
		case line.Operation == engine.AtLeast:
			s.subtotal(subtotal)
			figure = "at least " + figure
		case negative:
			figure = "− " + figure
		default:
			figure = "+ " + figure
		}
		row.figure = row.style.Text(figure)
		s.rows, begun = append(s.rows, row), true
	}
	return s
}

// subtotal is worth a row only after an addition.
func (s *sum) subtotal(amount string) {
	for _, row := range slices.Backward(s.rows) {
		if figure := row.figure.String(); strings.HasPrefix(figure, "+") || strings.HasPrefix(figure, "−") {
			s.rows = append(s.rows, sumRow{"so far", kit.Muted, kit.Muted.Text("= " + amount)})
		}
		if row.figure != nil {
			return
		}
	}
}

// result adds a row that stands out.
func (s *sum) result(text, figure string) {
	s.rows = append(s.rows, sumRow{text, kit.Strong, kit.Bound.Bolder().Text(figure)})
}

// width is the room in which no row is broken.
func (s *sum) width() (width int) {
	figures := s.figureColumns()
	for _, row := range s.rows {
		if row.figure == nil {
			width = max(width, kit.Width(row.text))
		} else {
			width = max(width, len(indent)+kit.Width(row.text)+len("  ")+figures)
		}
	}
	return width
}

func (s *sum) figureColumns() (columns int) {
	for _, row := range s.rows {
		columns = max(columns, row.figure.Width())
	}
	return columns
}

const indent = "  "

// lines leads the eye to each figure with dots.
func (s *sum) lines(width int) (lines []kit.Line) {
	figures := s.figureColumns()
	width = min(width, s.width())
	for _, row := range s.rows {
		if row.figure == nil {
			lines = append(lines, row.style.Wrap(row.text, width)...)
			continue
		}
		for _, words := range row.style.Wrap(row.text, width-len(indent)-figures-2) {
			lines = append(lines, kit.Concat(kit.Space(len(indent)), words))
		}
		last := &lines[len(lines)-1]
		leader := strings.Repeat("·", max(0, width-last.Width()-row.figure.Width()-2))
		*last = kit.Concat(*last, kit.Frame.Text(" "+leader+" "), row.figure)
	}
	return lines
}
