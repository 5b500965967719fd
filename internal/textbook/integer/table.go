package integer

import (
	"errors"
	"math/big"
	"slices"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
	"github.com/fathom/fathom/internal/textbook/integer/lpfile"
	"github.com/fathom/fathom/models"
)

// Table has a row for the objective, one for each constraint, and one for each variable's bounds and integrality.
func (t *tree) Table() models.Table {
	table := models.Table{Caption: "the coefficients and their limits", Noun: "row", Names: []string{t.sense()}}
	for _, c := range t.Constraints {
		table.Names = append(table.Names, c.Name)
	}
	for _, v := range t.Variables {
		table.Names = append(table.Names, v.Name)
		table.Columns = append(table.Columns, models.TableColumn{Title: v.Name})
	}
	table.Columns = append(table.Columns, models.TableColumn{Title: "at least", Empty: "no limit"},
		models.TableColumn{Title: "at most", Empty: "no limit"}, models.TableColumn{Title: "integer"})
	return table.OfFractions(t.cells(), func(cells [][]*big.Rat, labels models.Labels) (models.Instance, error) {
		edited, err := t.withCells(cells)
		if err != nil {
			return nil, err
		}
		return Definition().Load(models.Data{Name: labels.Name, Text: lpfile.Write(edited)})
	})
}

func (t *tree) cells() [][]*big.Rat {
	row := func(coefficients []*big.Rat, in linear.Interval, integer *big.Rat) []*big.Rat {
		return append(slices.Clip(coefficients), in.Lower, in.Upper, integer)
	}
	cells := [][]*big.Rat{row(t.Objective, linear.Interval{}, nil)}
	for _, c := range t.Constraints {
		cells = append(cells, row(c.Coefficients, c.Interval, nil))
	}
	for _, v := range t.Variables {
		integer := linear.Int(0)
		if v.Integer {
			integer = linear.Int(1)
		}
		cells = append(cells, row(make([]*big.Rat, len(t.Variables)), v.Interval, integer))
	}
	return cells
}

// withCells is the inverse of cells.
func (t *tree) withCells(cells [][]*big.Rat) (*linear.Program, error) {
	n := len(t.Variables)
	interval := func(row []*big.Rat) linear.Interval { return linear.Interval{Lower: row[n], Upper: row[n+1]} }
	if interval(cells[0]) != (linear.Interval{}) {
		return nil, errors.New("the objective has no limits")
	}
	p := &linear.Program{Maximise: t.Maximise, Objective: cells[0][:n], Constant: t.Constant}
	for i, c := range t.Constraints {
		row := cells[1+i]
		p.Constraints = append(p.Constraints,
			linear.Constraint{Name: c.Name, Coefficients: row[:n], Interval: interval(row)})
	}
	for j, v := range t.Variables {
		row := cells[1+len(t.Constraints)+j]
		integer := row[n+2].Sign() != 0
		if integer && row[n+2].Cmp(linear.Int(1)) != 0 {
			return nil, errors.New("integer is 1 for yes, or 0 for no")
		}
		p.Variables = append(p.Variables, linear.Variable{Name: v.Name, Interval: interval(row), Integer: integer})
	}
	return p, nil
}
