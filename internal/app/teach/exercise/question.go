package exercise

import (
	"cmp"
	"html/template"
	"strings"

	"github.com/fathom/fathom/engine"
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
	Schedules, Maximise  bool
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
	caption := cmp.Or(table.Caption, "the data")
	data := dataTable{Caption: strings.ToUpper(caption[:1]) + caption[1:], Head: []string{table.Noun}}
	if table.Names != nil {
		labels.Jobs = table.Names
	}
	for _, column := range table.Columns {
		data.Head = append(data.Head, format.Text(column.Title))
	}
	var names []string
	empty := ""
	for row := range table.Rows {
		cells := []string{format.Text(labels.Job(row))}
		for column := range table.Columns {
			if value := table.Cell(row, column); value != models.NoValue {
				cells = append(cells, format.Places(table.Decimals).Show(value))
			} else if table.Columns[column].Empty == "" && !schedules(e.Instance) {
				cells = append(cells, "")
			} else {
				cells, empty = append(cells, "–"), table.Columns[column].Empty
			}
		}
		data.Rows, names = append(data.Rows, cells), append(names, cells[0])
	}
	if empty != "" {
		data.Caption += "; a dash: " + empty
	}
	if e.recipe.Formulas != nil {
		data = dataTable{}
		for _, row := range e.recipe.Formulas(e.Instance) {
			data.Rows = append(data.Rows, []string{format.Text(row[0]), format.Text(row[1])})
		}
	}
	return sheet{
		Title: title, Student: format.Text(e.Student), Code: e.Code(), Size: e.Instance.Size(),
		Objective: e.recipe.Objective, Notation: e.recipe.Notation,
		Schedules: schedules(e.Instance), Maximise: labels.Scale.Maximise,
		Data: data, Graph: precedenceGraph(names, table.Predecessors),
	}
}

// Either picks the word that suits the direction, for a template.
func (s sheet) Either(minimising, maximising string) string {
	return format.Objective{Scale: engine.Scale{Maximise: s.Maximise}}.Either(minimising, maximising)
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
		Order: string(e.order), Next: e.order.statement(e.objective()), Ties: r.Ties, Root: e.card(0),
	})
}
