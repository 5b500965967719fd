package instances

import (
	"fmt"
	"strings"

	"github.com/fathom/fathom/models"
)

// Default names a built-in instance that is worth watching.
const Default = "ta025"

// A Builtin is an instance that [Load] knows by name.
type Builtin struct {
	Name  string
	About string // the same for a run of similar instances
	make  func() models.Instance
	load  func(Options) (models.Instance, error) // of a defined problem, whose options may change its data
}

// Builtins lists the built-in instances of a problem.
func Builtins(problem *models.Problem) []Builtin {
	if d := findDefined(problem.Name); d != nil {
		return d.builtins()
	}
	k, err := findKind(problem.Name)
	if err != nil {
		return nil
	}
	return append([]Builtin(nil), k.builtins...)
}

// LoadBuiltin is [Load] for a built-in instance, whatever files there are.
func LoadBuiltin(name string) (models.Instance, error) {
	builtin, ok := findBuiltin(name)
	if !ok {
		return nil, fmt.Errorf("no built-in instance is called %q", name)
	}
	return builtin.make(), nil
}

func findBuiltin(name string) (Builtin, bool) {
	var all []Builtin
	for _, d := range definedProblems {
		all = append(all, d.builtins()...)
	}
	for _, k := range kinds {
		all = append(all, k.builtins...)
	}
	for _, builtin := range all {
		if strings.EqualFold(name, builtin.Name) {
			return builtin, true
		}
	}
	return Builtin{}, false
}

// must panics on an error. It is for built-in data, which the tests load.
func must[T models.Instance](instance T, err error) models.Instance {
	if err != nil {
		panic(err)
	}
	return instance
}
