package instances

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// Objectives returns a problem under each objective that it has, the default first. The flow
// shop and the assembly line have two.
func Objectives(problem *models.Problem) []*models.Problem {
	if k, err := findKind(problem.Name); err == nil && slices.Contains(k.problems(), problem) {
		return k.problems()
	}
	return []*models.Problem{problem}
}

// FindObjective returns the problem under the objective of that name, or as it is for no name.
func FindObjective(problem *models.Problem, name string) (*models.Problem, error) {
	all := Objectives(problem)
	switch {
	case name == "":
		return problem, nil
	case len(all) == 1:
		return nil, fmt.Errorf("only a flow shop and an assembly line have a choice of objective, and this is %s",
			problem.Title)
	}
	key := heading.Key(name)
	var names []string
	for _, under := range all {
		if under.Objective == key {
			return under, nil
		}
		names = append(names, cmp.Or(under.Objective, "the default ("+under.Title+")"))
	}
	return nil, fmt.Errorf("no objective is called %s; there are %s",
		textfile.Quote(name), strings.Join(names, " and "))
}

// WithObjective returns the instance under the named objective, or as it is for no name. Where its
// source had chosen another, a note says so.
func WithObjective(instance models.Instance, name string) (models.Instance, error) {
	problem, err := FindObjective(instance.Problem(), name)
	if err != nil || problem == instance.Problem() {
		return instance, err
	}
	labels := instance.Labels()
	if own := instance.Problem(); own != Objectives(own)[0] {
		labels.Account.Notes = append(labels.Account.Notes, overruled(own, problem))
	}
	k, _ := findKind(problem.Name) // only a registered problem has another objective
	return k.convert(instance, problem, labels)
}

func overruled(own, asked *models.Problem) string {
	return fmt.Sprintf("the instance says %s, and --objective %s overrides it",
		own.Objective, asked.Objective)
}

// readJSONObjective reads an instance under the objective that the field "objective" names.
func (k *kind) readJSONObjective(root *jsontree.Object, labels models.Labels, r *reading) (models.Instance, error) {
	name, err := jsontree.Default(root, "objective", "", jsontree.Value.Text)
	if err != nil {
		return nil, err
	}
	problem, err := FindObjective(k.problem(), name)
	if err != nil {
		return placeError(root, "objective", nil, err)
	}
	// WithObjective cannot tell whether the default objective was named or only implied.
	if asked, err := FindObjective(problem, r.Objective); err == nil && name != "" && problem == k.problem() &&
		asked != problem {
		r.file.Notef("%s", overruled(problem, asked))
	}
	instance, err := k.readJSON(root, labels, r)
	if err != nil || hasCycleTime(root) { // which decides the objective, with the options
		return instance, err
	}
	instance, err = WithObjective(instance, name)
	return placeError(root, "objective", instance, err)
}
