package models

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"

	"github.com/fathom/fathom/internal/format"
)

// Table implements [Tabulated], with the tree's own table, or else that of its data.
func (in *treeInstance[S]) Table() Table {
	var table Table
	if tabulated, ok := in.tree.(Tabulated); ok {
		table = tabulated.Table()
	} else if in.data != nil && len(in.data.Rows) > 0 {
		table = in.dataTable()
	}
	if with := table.With; with != nil {
		// Minimise and Maximise take no labels, so they are attached here.
		table.With = func(cell func(row, column int) int64, labels Labels) (Instance, error) {
			edited, err := with(cell, labels)
			if tree, ok := edited.(interface{ header() *treeHeader }); ok && err == nil {
				h := tree.header()
				h.problem.Name, h.name, h.account = in.problem.Name, labels.Name, Account{Notes: labels.Account.Notes}
			}
			return edited, err
		}
	}
	return table
}

// dataTable has a row for each row of the data, and then one for each parameter that is a number.
func (h *treeHeader) dataTable() Table {
	data := h.data
	table := Table{Noun: h.definition.Noun, Names: slices.Clone(data.Rows)}
	cells := slices.Clone(data.Cells)
	for _, parameter := range h.definition.Parameters {
		if !parameter.Switch {
			row := make([]*big.Rat, len(data.Columns))
			row[0] = data.Parameters[parameter.Name]
			table.Names, cells = append(table.Names, parameter.Name), append(cells, row)
		}
	}
	for _, title := range data.Columns {
		column := TableColumn{Title: title}
		if data.Matrix {
			column.Empty = "not allowed"
		}
		table.Columns = append(table.Columns, column)
	}
	return table.OfFractions(cells, func(edited [][]*big.Rat, labels Labels) (Instance, error) {
		return h.withCells(edited, table.Names, labels.Name)
	})
}

// OfFractions returns the table with Rows, Decimals, Cell and With set from exact numbers, by row and then by
// column. An empty cell is nil. The function with is given a copy of the cells, as edited.
func (table Table) OfFractions(cells [][]*big.Rat, with func([][]*big.Rat, Labels) (Instance, error)) Table {
	table.Rows, table.Decimals = len(cells), decimalsFor(cells)
	unit := big.NewRat(format.Places(table.Decimals).Scale(), 1)
	table.Cell = func(row, column int) int64 {
		if cells[row][column] == nil {
			return NoValue
		}
		scaled := new(big.Rat).Mul(cells[row][column], unit)
		return new(big.Int).Quo(scaled.Num(), scaled.Denom()).Int64()
	}
	table.With = func(cell func(row, column int) int64, labels Labels) (Instance, error) {
		edited := make([][]*big.Rat, len(cells))
		for row := range edited {
			edited[row] = slices.Clone(cells[row]) // so that a cell that is shown rounded stays exact
			for column := range edited[row] {
				if value := cell(row, column); value == NoValue {
					edited[row][column] = nil
				} else if value != table.Cell(row, column) {
					edited[row][column] = big.NewRat(value, unit.Num().Int64())
				}
			}
		}
		return with(edited, labels)
	}
	return table
}

// decimalsFor returns the decimal places for a table: as many as fit, up to six.
func decimalsFor(cells [][]*big.Rat) int {
	decimals := format.Places(format.MaxDecimals)
	for _, cell := range slices.Concat(cells...) {
		if cell == nil {
			continue
		}
		size, _ := new(big.Rat).Abs(cell).Float64()
		for decimals > 0 && size*float64(decimals.Scale()) > maxValue {
			decimals--
		}
	}
	return int(decimals)
}

// withCells loads the data with the cells of an edited dataTable, whose rows have those names.
func (h *treeHeader) withCells(cells [][]*big.Rat, rows []string, name string) (Instance, error) {
	data, items := *h.data, len(h.data.Rows)
	data.Name, data.Cells, data.Parameters = name, cells[:items], maps.Clone(data.Parameters)
	data.Lines, data.Account = nil, Account{}
	for row := items; row < len(cells); row++ {
		isFilled := func(cell *big.Rat) bool { return cell != nil }
		if cells[row][0] == nil || slices.ContainsFunc(cells[row][1:], isFilled) {
			return nil, fmt.Errorf("the %s is one number, in the first column", rows[row])
		}
		data.Parameters[rows[row]] = cells[row][0]
	}
	return h.definition.Load(data)
}

// An answerChecker is a [Tree] with a Check method.
type answerChecker interface {
	Check(answer Answer) (*big.Rat, error)
}

// CheckAnswer returns the value of a stored answer, or why it is no solution. Without the tree's own
// Check, it follows the steps from the root, under each branching in turn.
func (in *treeInstance[S]) CheckAnswer(answer Answer) (value *big.Rat, err error) {
	if checker, ok := in.tree.(answerChecker); ok {
		return checker.Check(answer)
	}
	var first error
	for _, children := range in.branchings {
		if value, err = in.followLabels(children, answer.Steps); err == nil {
			return value, nil
		} else if first == nil {
			first = err
		}
	}
	return nil, first
}

func (in *treeInstance[S]) followLabels(branching func(S) []S, steps []string) (*big.Rat, error) {
	state := in.tree.Root()
	for i := 0; ; i++ {
		if reason := in.whyInfeasible(state); reason != "" {
			return nil, errors.New(reason)
		}
		if i == len(steps) {
			break
		}
		children := branching(state)
		at := slices.IndexFunc(children, func(child S) bool { return in.tree.Label(child) == steps[i] })
		if at < 0 {
			return nil, fmt.Errorf("step %d, %q, is not one of the choices there", i+1, steps[i])
		}
		state = children[at]
	}
	whole, solution := in.tree.Value(state)
	if !solution {
		return nil, errors.New("the steps do not make a whole solution")
	}
	return in.valueOf(state, whole), nil
}
