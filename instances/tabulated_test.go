package instances_test

import (
	"bytes"
	"testing"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
)

func asJSON(t *testing.T, instance models.Instance) string {
	t.Helper()
	var out bytes.Buffer
	if err := instances.WriteJSON(&out, instance); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// A table holds the whole instance, and a change reaches the cell that it was meant for and no other.
func TestEveryProblemsTable(t *testing.T) {
	for _, problem := range instances.Problems() {
		instance, err := instances.LoadBuiltin(instances.Builtins(problem)[0].Name)
		if err != nil {
			t.Fatal(err)
		}
		table := instance.(models.Tabulated).Table()
		same, err := table.With(table.Cell, instance.Labels())
		if err != nil || asJSON(t, same) != asJSON(t, instance) {
			t.Errorf("%s is not the same when made from its table: %v", problem.Name, err)
		}
		for at := range table.Rows * len(table.Columns) {
			checkChange(t, instance, at/len(table.Columns), at%len(table.Columns))
		}
	}
}

func checkChange(t *testing.T, instance models.Instance, row, column int) {
	table := instance.(models.Tabulated).Table()
	if table.Cell(row, column) == models.NoValue && table.Columns[column].Empty == "" {
		return
	}
	cell := func(r, c int) int64 {
		switch value := table.Cell(r, c); {
		case r != row || c != column:
			return value
		case value == 1:
			return 2
		}
		return 1
	}
	changed, err := table.With(cell, instance.Labels())
	if err != nil || asJSON(t, changed) == asJSON(t, instance) {
		t.Fatalf("%s: no change at %d, %d: %v", instance.Problem().Name, row, column, err)
	}
	got := changed.(models.Tabulated).Table()
	for at := range table.Rows * len(table.Columns) {
		r, c := at/len(table.Columns), at%len(table.Columns)
		if got.Cell(r, c) != cell(r, c) {
			t.Fatalf("%s: a change at %d, %d shows at %d, %d", instance.Problem().Name, row, column, r, c)
		}
	}
}
