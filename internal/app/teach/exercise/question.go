package exercise

import (
	"html/template"
	"strings"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A sheet is what both pages say. The templates escape its strings.
type sheet struct {
	Title, Student, Code string
	Size, Objective      string
	Notation             string // or empty
	Data                 dataTable
	Graph                template.HTML // empty without precedences
}

type dataTable struct {
	Caption string
	Head    []string
	Rows    [][]string // each begins with its name
}

func (e *Exercise) sheet() sheet {
	table := e.Instance.(models.Tabulated).Table()
	labels, title := e.Instance.Labels(), e.Instance.Problem().Title
	if e.recipe.Table != nil {
		table = e.recipe.Table(table, labels)
	}
	data := dataTable{Caption: strings.ToUpper(table.Caption[:1]) + table.Caption[1:], Head: []string{table.Noun}}
	for _, column := range table.Columns {
		data.Head = append(data.Head, format.Text(column.Title))
	}
	var names []string
	empty := ""
	for row := range table.Rows {
		cells := []string{format.Text(labels.Job(row))}
		for column := range table.Columns {
			if value := table.Cell(row, column); value != models.NoValue {
				cells = append(cells, format.Int(value))
			} else {
				cells, empty = append(cells, "–"), table.Columns[column].Empty
			}
		}
		data.Rows, names = append(data.Rows, cells), append(names, cells[0])
	}
	if empty != "" {
		data.Caption += "; a dash: " + empty
	}
	return sheet{
		Title: title, Student: format.Text(e.Student), Code: e.Code(), Size: e.Instance.Size(),
		Objective: e.recipe.Objective, Notation: e.recipe.Notation,
		Data: data, Graph: precedenceGraph(names, table.Predecessors),
	}
}

// Code is on both pages, to tell which key goes with which sheet.
func (e *Exercise) Code() string {
	return strings.ToUpper(instances.Fingerprint(e.Instance)[:6])
}

// Question is the student's sheet.
func (e *Exercise) Question() (Page, error) {
	r := e.recipe
	return e.render("question.html", "Branch-and-bound by hand", struct {
		sheet
		Statement, Branching, Bound, Infeasible template.HTML
		Order, Next, Ties                       string
		Root                                    card
	}{
		sheet: e.sheet(), Statement: r.Statement, Branching: r.Branching, Bound: r.Bound, Infeasible: r.Infeasible,
		Order: string(e.order), Next: e.order.statement(), Ties: r.Ties, Root: e.card(0),
	})
}
