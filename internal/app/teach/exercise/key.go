package exercise

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
)

// keyColumns follow the class list's own. From "taken in order" on, they answer the sheet's questions.
var keyColumns = []string{"sheet", "taken in order", "incumbents", "nodes", "taken", "pruned", "optimum", "solution"}

// Key is a CSV table with the answers of a class. It has an exercise for each of the list's students.
func Key(list *ClassList, exercises []*Exercise) []byte {
	var header []string
	for _, column := range list.Columns {
		header = append(header, format.EscapeFormula(column))
	}
	for _, column := range keyColumns {
		for slices.ContainsFunc(header, func(own string) bool { return strings.EqualFold(own, column) }) {
			column = "key " + column
		}
		header = append(header, column)
	}
	rows := [][]string{header}
	for i, e := range exercises {
		row := make([]string, len(list.Columns))
		for column, cell := range list.Students[i].Cells {
			row[column] = format.EscapeFormula(cell)
		}
		rows = append(rows, append(row, e.answers()...))
	}
	var out bytes.Buffer
	_ = csv.NewWriter(&out).WriteAll(rows) // a buffer never fails
	return out.Bytes()
}

// answers has a cell for each of keyColumns.
func (e *Exercise) answers() []string {
	objective, nodes := report.Objective(e.Instance), e.tree.Nodes
	var taken []treelog.ID
	for id := range treelog.ID(len(nodes)) {
		if nodes[id].State == treelog.Expanded {
			taken = append(taken, id)
		}
	}
	slices.SortFunc(taken, func(a, b treelog.ID) int { return nodes[a].Turn - nodes[b].Turn })
	var names, incumbents []string
	for _, id := range taken {
		names = append(names, e.name(id)+" ("+objective.Show(nodes[id].Bound)+")")
		if found := nodes[id].Found; found != engine.Infinity {
			incumbents = append(incumbents, objective.Plain(found))
		}
	}
	return []string{
		e.Code(), format.EscapeFormula(strings.Join(names, "; ")), strings.Join(incumbents, "; "),
		strconv.Itoa(len(nodes)), strconv.Itoa(len(taken)), strconv.Itoa(len(nodes) - len(taken)),
		objective.Plain(e.last.Objective), format.EscapeFormula(strings.ReplaceAll(e.solution(), "\u00a0", " ")),
	}
}
