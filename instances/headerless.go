package instances

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// readBare reads a text without a header: by the columns that the options name by position, or else by
// a benchmark's layout.
func readBare(file *textfile.File, options Options) (models.Instance, error) {
	if !options.hints().Positional {
		instance, err := readLayout(file, options)
		if fits(err) || !options.asksMakespan() {
			return instance, err
		}
		if t, _ := table.Headerless(file); t != nil && t.Header.Cell(0) != "" { // one named column of times
			return readTable(t, options)
		}
		return nil, err
	}
	t, err := table.Headerless(file)
	if err != nil {
		return nil, err
	} else if t == nil {
		return readLayout(file, options)
	}
	instance, err := readTable(t, completeWeightedRows(t, options))
	if !isUnreadable(err) {
		return instance, err
	}
	// The flags may be meant for other files, as in a benchmark, and then only get a warning.
	if other, otherErr := readLayout(file, options); otherErr == nil && other.Problem().Name != "tardiness" {
		return other, nil
	}
	return nil, err
}

// isUnreadable is true for an error that no setting resolves, other than the columns' roles.
func isUnreadable(err error) bool {
	if question, ok := errors.AsType[*table.Question](err); ok {
		return question.Asks == table.AskRoles
	}
	return !fits(err)
}

// completeWeightedRows treats a count over rows of three as the layout "p d w" in another order: the
// roles that the options do not place keep their order, and there is one machine.
func completeWeightedRows(t *table.Table, options Options) Options {
	specified := options.table()
	roles, places := []heading.Role{heading.Processing, heading.Due, heading.Weight}, []string{"#1", "#2", "#3"}
	if !t.Counted || len(t.Header.Cells) != len(roles) || len(specified.Ignore) > 0 {
		return options
	}
	for _, column := range specified.Columns {
		role, _ := heading.RoleFlagged(column.Role)
		roles = slices.DeleteFunc(roles, func(other heading.Role) bool { return other == role })
		places = slices.DeleteFunc(places, func(place string) bool { return place == column.Name })
	}
	if len(roles) != len(places) {
		return options
	}
	specified.Columns = slices.Clone(specified.Columns)
	var guesses []string
	for i, role := range roles {
		specified.Columns = append(specified.Columns, Column{Role: role.Flag(), Name: places[i]})
		guesses = append(guesses, fmt.Sprintf("%s for the %s", places[i], role))
	}
	if len(guesses) > 1 {
		t.Notef("the other columns were taken in their usual order, %s; say which is which with --column",
			textfile.List(guesses))
	}
	if options.Machines == 0 {
		t.Notef(oneMachineAssumed)
		options.Machines = 1
	}
	options.Table = &specified
	return options
}
