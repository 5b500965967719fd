package instances

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
)

// kinds lists the built-in problems. Each is registered by one kind, in the file of its name.
var kinds = []*kind{setupsKind, assemblyKind, tardinessKind, multiprocKind, flowshopKind}

// A kind is one problem's registration: its objectives with their exercises and exports, its readers,
// its generator and its built-in instances.
type kind struct {
	// objectives has the default first. The readers and the generator make instances of that one.
	objectives registry.Entries
	// convert returns the same data under another objective. It is nil if there is only one.
	convert func(instance models.Instance, to *models.Problem, labels models.Labels) (models.Instance, error)

	fields   []string // of native JSON, beside the common ones; one that names machines comes last
	readJSON func(root *jsontree.Object, labels models.Labels, r *reading) (models.Instance, error)

	layouts   []layout // of its benchmark files
	readTable func(t *tableReading) (models.Instance, error)
	// afterText, if set, may add notes to an instance read from a text format that cannot name an
	// objective.
	afterText func(file *textfile.File, instance models.Instance) (models.Instance, error)

	generate func(random *rand.Rand, scheme Scheme) (models.Instance, error)
	builtins []Builtin
}

func (k *kind) problem() *models.Problem { return k.objectives[0].Problem }

func (k *kind) problems() (problems []*models.Problem) {
	for _, objective := range k.objectives {
		problems = append(problems, objective.Problem)
	}
	return problems
}

// Registry lists every problem under each of its objectives, with its exercise and its integer programs.
// It serves fathom's own commands, and the fields of its entries may change between releases. To add a
// problem, see [Register].
func Registry() (entries registry.Entries) {
	for _, k := range kinds {
		entries = append(entries, k.objectives...)
	}
	for _, d := range definedProblems {
		entries = append(entries, d.entry())
	}
	return entries
}

// Problems lists the scheduling problems, each under its default objective. See also [Definitions].
func Problems() []*models.Problem {
	problems := make([]*models.Problem, len(kinds))
	for i, k := range kinds {
		problems[i] = k.problem()
	}
	return problems
}

// FindProblem returns the problem of that name, or an error that lists them all.
func FindProblem(name string) (*models.Problem, error) {
	if d := findDefined(name); d != nil {
		return d.problem(), nil
	}
	k, err := findKind(name)
	if err != nil {
		return nil, err
	}
	return k.problem(), nil
}

func findKind(name string) (*kind, error) {
	var names []string
	for _, k := range kinds {
		if strings.EqualFold(strings.TrimSpace(name), k.problem().Name) {
			return k, nil
		}
		names = append(names, k.problem().Name)
	}
	for _, d := range definedProblems {
		names = append(names, d.Name)
	}
	return nil, fmt.Errorf("no problem is called %s; fathom solves %s", textfile.Quote(name), strings.Join(names, ", "))
}
