package workbook

import (
	"go/ast"
	"go/parser"
	"go/token"
	"math"
	"strconv"
	"strings"
)

// Some programs store 0 for a formula that they cannot compute, and LibreOffice keeps that 0 when it
// saves the file. Plain arithmetic is computed here to tell such a 0 from a real one. Other formulas are
// judged by the rest of their column.

// A zeroFormula is a formula whose stored value is 0.
type zeroFormula struct {
	at   place
	text string
	// It is stale if 0 is surely not its value, and doubtful if that cannot be told.
	stale, doubtful bool
	unchecked       bool // its value cannot be computed here
}

// judgeZeros returns the sheet's zero formulas by their place, each with its verdict.
func (r *sheetReader) judgeZeros() map[place]zeroFormula {
	if len(r.zeros) == 0 {
		return nil
	}
	values, zerosIn := cellValues{}, map[int]int{}
	for _, row := range r.rows {
		for _, cell := range row.cells {
			values[place{cell.column, row.number}] = cell.value
		}
	}
	for _, zero := range r.zeros {
		values[zero.at] = math.NaN()
		zerosIn[zero.at.column]++
	}
	judged := map[place]zeroFormula{}
	for _, zero := range r.zeros {
		value := values.compute(zero.text)
		unknown, mostlyZeros := math.IsNaN(value), zerosIn[zero.at.column] >= r.computedIn[zero.at.column]
		zero.stale = math.Abs(value) > 1e-9 || unknown && mostlyZeros && r.book.recalculates
		zero.doubtful = unknown && (mostlyZeros || r.book.recalculates)
		zero.unchecked = unknown
		values[zero.at], judged[zero.at] = value, zero
	}
	return judged
}

// cellValues has the number in each filled cell, or NaN if it has none that can be trusted.
type cellValues map[place]float64

// compute returns the value of a formula of numbers, cells and + - * /, and NaN for any other.
func (v cellValues) compute(formula string) float64 {
	const maxLength = 200
	if len(formula) > maxLength {
		return math.NaN()
	}
	expression, err := parser.ParseExpr(strings.ReplaceAll(formula, "$", "")) // that much of it is also Go
	if err != nil {
		return math.NaN()
	}
	return v.evaluate(expression)
}

func (v cellValues) evaluate(expression ast.Expr) float64 {
	switch e := expression.(type) {
	case *ast.ParenExpr:
		return v.evaluate(e.X)
	case *ast.BasicLit:
		if value, err := strconv.ParseFloat(e.Value, 64); err == nil {
			return value
		}
	case *ast.Ident:
		if at, err := parsePlace(e.Name); err == nil {
			return v[at]
		}
	case *ast.BinaryExpr:
		switch x, y := v.evaluate(e.X), v.evaluate(e.Y); e.Op {
		case token.ADD:
			return x + y
		case token.SUB:
			return x - y
		case token.MUL:
			return x * y
		case token.QUO:
			return x / y
		default:
		}
	}
	return math.NaN()
}
