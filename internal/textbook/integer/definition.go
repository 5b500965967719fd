package integer

import (
	_ "embed"
	"errors"
	"slices"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
	"github.com/fathom/fathom/internal/textbook/integer/lpfile"
	"github.com/fathom/fathom/models"
)

//go:embed integer.lesson
var lesson string

// furniture has a tree of seven nodes, which shows each way for a node to end: as infeasible, as a solution, and
// pruned by its bound, once only because that is rounded.
const furniture = `Maximize
 profit: 5 chairs + 7 tables
Subject To
 hours: 6 chairs + 5 tables <= 41
 wood: 2 chairs + 5 tables <= 22
General
 chairs tables
End
`

// Definition returns the problem.
func Definition() *models.Definition {
	return &models.Definition{
		Name: "integer", Title: "integer program", IsText: lpfile.Recognise, Read: read,
		Samples: []models.Sample{
			{Name: "furniture", About: "2 variables, small enough to draw and to do by hand", Text: furniture},
			{Name: "foundry", About: "a product mix with 28 variables, worth watching", Size: 28, Seed: 5},
		},
		Generate: generate, Lesson: lesson, Exercise: exercise,
		Writers: map[string]func(*models.Data) string{".lp": writeLP},
	}
}

// programOf reads data that read has accepted.
func programOf(data *models.Data) *linear.Program {
	p, _, _ := lpfile.Read(data.Text)
	return p
}

func writeLP(data *models.Data) string { return lpfile.WritePortable(programOf(data)) }

func read(data *models.Data) (models.Instance, error) {
	p, warnings, err := lpfile.Read(data.Text)
	if remark, ok := errors.AsType[*lpfile.Remark](err); ok {
		return nil, data.Errorf(remark.Line, "%s", remark.Text)
	} else if err != nil {
		return nil, err
	}
	for _, warning := range warnings {
		data.Notef("line %d: %s", warning.Line, warning.Text)
	}
	if !slices.ContainsFunc(p.Variables, func(v linear.Variable) bool { return v.Integer }) {
		data.Notef("no variable is declared integer, so this is a linear program, and its tree is only a root")
	}
	t, err := newTree(p)
	if err != nil {
		return nil, data.Errorf(0, "%w", err)
	}
	if p.Maximise {
		return models.Maximise(data.Name, t), nil
	}
	return models.Minimise(data.Name, t), nil
}
