package table

import (
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/workbook"
)

// A Certainty says how well it is known which way a table's jobs run.
type Certainty int

// The certainties.
const (
	Known   Certainty = iota // by the labels, or by the user
	Assumed                  // nothing indicates it, and most tables have a row for each job
	Unclear                  // the labels fit either way, so the user must say
)

// blockStart returns the first row of the rectangle of cells, or -1. A table with jobs across
// may have no header to go by, or have rows of text that look like one.
func blockStart(rows []Row, header int) int {
	start := header
	if start < 0 {
		widest := 0
		for _, row := range rows {
			widest = max(widest, len(row.Cells))
		}
		start = slices.IndexFunc(rows, func(row Row) bool { return len(row.Cells) == widest && widest > 1 })
	}
	if start < 0 {
		return -1
	}
	isPart := func(row Row) bool { return len(row.Cells) == len(rows[start].Cells) && len(row.Filled()) > 1 }
	for start > 0 && isPart(rows[start-1]) {
		start--
	}
	return start
}

// labels are the words along one edge of a table.
type labels []string

// share looks only at the first labels of a very long edge.
func (l labels) share(test func(string) bool) float64 {
	const sample = 500
	l = l[:min(len(l), sample)]
	count := 0
	for _, label := range l {
		if test(label) {
			count++
		}
	}
	return float64(count) / float64(max(1, len(l)))
}

func (l labels) mostly(test func(string) bool) bool { return l.share(test) > 0.5 }

// fields counts the different roles that the labels give to a job's data. Jobs lettered from A
// to Z would name several by chance, so it takes them as a header does.
func (l labels) fields(hints Hints) (count int) {
	roles, fits := heading.Roles(l)
	seen := map[heading.Role]bool{heading.Machine: true, heading.Worker: true, heading.Note: true}
	for i, role := range roles {
		if hints.names(l[i]) {
			count++
		} else if fits[i] >= heading.Worded && !seen[role] {
			seen[role] = true
			count++
		}
	}
	return count
}

// describeJobs reports whether the labels name enough of a job's data to make a problem. Single
// letters count only if no machines stand on the other edge, since jobs may be called P and D.
func (l labels) describeJobs(hints Hints, facingMachines bool) bool {
	roles, fits := heading.Roles(l)
	has := func(wanted ...heading.Role) bool {
		for i, role := range roles {
			if slices.Contains(wanted, role) && fits[i] >= heading.Worded && (len(l[i]) > 1 || !facingMachines) {
				return true
			}
		}
		return false
	}
	return slices.ContainsFunc(l, hints.names) ||
		hints.TimesAlone && len(l) <= 2 && !facingMachines && has(heading.Processing) ||
		has(heading.Processing) && has(heading.Due, heading.Size, heading.Predecessors, heading.Successors) ||
		has(heading.Predecessors, heading.Successors) && l.share(heading.IsMachine) > 0
}

// leftColumn is the first column that has anything in it.
func leftColumn(block []Row) int {
	left := len(block[0].Cells)
	for _, row := range block {
		if len(row.Filled()) > 1 {
			left = min(left, row.indent())
		}
	}
	return left
}

// orient infers from the labels along the top and down the side whether jobs run across.
func orient(block []Row, hasHeader bool, hints Hints) (across bool, certainty Certainty) {
	if hints.Across != nil {
		return *hints.Across, Known
	}
	left := min(leftColumn(block), len(block[0].Cells)-1)
	corner, top := block[0].Cells[left], labels(block[0].Cells[left+1:])
	var side labels
	for _, row := range block[1:] {
		if len(row.Filled()) > 1 {
			side = append(side, row.Cell(left))
		}
	}
	topFields := append(labels{corner}, top...).fields(hints)
	edge := append(labels{corner}, side...)
	machinesOnTop := top.mostly(heading.IsMachine) || top.mostly(heading.IsStage)
	switch {
	case (edge.fields(hints) > topFields || side == nil) && edge.describeJobs(hints, machinesOnTop):
		return true, Known
	case !hasHeader:
		return side.mostly(heading.IsMachine) && heading.IsMachine(corner), Known
	case topFields >= 2 || top.mostly(heading.IsMachine) || side.mostly(heading.IsJob):
		return false, Known
	case top.mostly(heading.IsJob):
		return true, Known
	case top.mostly(heading.IsStage):
		return false, Known
	case side.mostly(heading.IsMachine):
		return true, Known
	}
	return orientByCorner(corner, side, isSeries(block[0]))
}

// orientByCorner is for labels that are mere names. The corner may name either edge:
// "Job" stands over a column of jobs, and also before a row of them.
func orientByCorner(corner string, side labels, series bool) (across bool, certainty Certainty) {
	down, _, both := strings.Cut(strings.ReplaceAll(corner, "/", `\`), `\`) // as in "Job \ Machine"
	role, _ := heading.RoleOf(down)
	isTask := strings.HasPrefix(heading.Key(down), "task") || strings.HasPrefix(heading.Key(down), "operation")
	switch {
	case heading.Resource(down) != heading.Unknown:
		return true, Known
	case both && role == heading.Name:
		return false, Known
	case side.mostly(heading.IsStage) && !isTask && (series || heading.IsStep(down)):
		return true, Known
	case series, side.mostly(heading.IsStage) && !isTask:
		return false, Unclear
	case role == heading.Name:
		return false, Known
	}
	return false, Assumed
}

// maxTransposedCells stops a few ragged rows from being transposed into a vast table.
const maxTransposedCells = 20_000_000

// transpose makes the block's columns the table's rows. It reports false if they have no labels.
func (t *Table) transpose(block []Row) bool {
	left, widest := leftColumn(block), 0
	for len(block) > 1 && len(block[len(block)-1].Filled()) == 1 && !block[len(block)-1].Holds(Figures) {
		t.Below, block = append([]Row{block[len(block)-1]}, t.Below...), block[:len(block)-1]
	}
	lines, hidden := make([]int, len(block)), make([]bool, len(block))
	for i, row := range block {
		widest, lines[i], hidden[i] = max(widest, len(row.Cells)), row.Line, row.Hidden
		if len(row.Filled()) == 1 && len(row.Cells) <= left {
			return false // a line of text cuts through it
		}
	}
	if widest*len(block) > maxTransposedCells {
		return false
	}
	var rows []Row
	for column := left; column < widest; column++ {
		cells := make([]string, len(block))
		var doubts []workbook.Doubt
		for i, row := range block {
			cells[i] = row.Cell(column)
			if t.Sheet != "" {
				doubts = append(doubts, row.Doubt(column))
			}
		}
		isHidden := column < len(t.Hidden) && t.Hidden[column]
		row := Row{Line: lines[0], Cells: withoutEmptyEnd(cells), Lines: lines, Hidden: isHidden, Doubts: doubts}
		if len(row.Cells) > 0 {
			rows = append(rows, row)
		}
	}
	if len(rows) < 2 || !rows[0].Holds(Text) ||
		!slices.ContainsFunc(rows[1:], func(r Row) bool { return r.Holds(data) }) {
		return false
	}
	t.Rows, t.Hidden = rows, hidden
	return true
}
