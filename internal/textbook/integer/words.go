package integer

import (
	"math/big"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
	"github.com/fathom/fathom/models"
)

// Size says how large the program is.
func (t *tree) Size() string {
	return models.Count(len(t.Variables), "variable") + " × " + models.Count(len(t.Constraints), "constraint")
}

// Statement writes a small program out.
func (t *tree) Statement() string {
	const maxWrittenOut = 5
	rows := t.formulas()
	sense := "M" + rows[0][0][1:]
	if max(len(t.Variables), len(t.Constraints)) > maxWrittenOut {
		return sense + " a linear objective, subject to linear constraints, with some or all variables integer."
	}
	var conditions []string
	for _, row := range rows[1:] {
		conditions = append(conditions, row[1])
	}
	return sense + " " + rows[0][1] + ", subject to " + strings.Join(conditions, "; ") + "."
}

// formulas writes the program as on a blackboard, in rows of a name and a formula.
func (t *tree) formulas() [][]string {
	rows := [][]string{{t.sense(), t.sum(t.Objective, t.Constant)}}
	for _, c := range t.Constraints {
		rows = append(rows, []string{c.Name, within(t.sum(c.Coefficients, new(big.Rat)), c.Interval)})
	}
	var bounds, integers []string
	for _, v := range t.Variables {
		bounds = append(bounds, within(v.Name, v.Interval))
		if v.Integer {
			integers = append(integers, v.Name)
		}
	}
	if rows = append(rows, []string{"", list(bounds)}); len(integers) > 0 {
		rows = append(rows, []string{"", list(integers) + " integer"})
	}
	return rows
}

func (t *tree) sense() string {
	if t.Maximise {
		return "maximise"
	}
	return "minimise"
}

// showWorking gives the relaxation's optimum, and adds up the objective there.
func (t *tree) showWorking(n *node, w *models.Working) {
	point := n.relaxation.Point()
	if branches := t.branches(n); len(branches) == 0 {
		w.Note("Relaxation: allow fractions.")
	} else {
		w.Note("Relaxation, with %s.", list(branches))
	}
	if lines := t.linesThrough(n); len(point) == 2 && len(lines) > 1 {
		w.Note("Best vertex: %s.", lines[0]+" meets "+list(lines[1:]))
	}
	for j, v := range t.Variables {
		if len(point) == 2 || point[j].Sign() != 0 && t.Objective[j].Sign() != 0 {
			w.Add(linear.Mul(t.Objective[j], point[j]), "%s: %v × %v", v.Name, t.Objective[j], point[j])
		}
	}
	if t.Constant.Sign() != 0 {
		w.Add(t.Constant, "the objective's constant")
	}
	if len(t.fractional(point)) == 0 {
		w.Note("This optimum is a solution.")
	}
}

// branches lists the bounds that branching has put on a node's variables.
func (t *tree) branches(n *node) (bounds []string) {
	for j, v := range t.Variables {
		if in := n.interval(j); in != (linear.Interval{}) {
			bounds = append(bounds, unbroken(within(v.Name, in)))
		}
	}
	return bounds
}

// linesThrough names the constraints and bounds that hold with equality at a node's optimum.
func (t *tree) linesThrough(n *node) (lines []string) {
	point := n.relaxation.Point()
	isEnd := func(x *big.Rat, in linear.Interval) bool {
		return in.Lower != nil && in.Lower.Cmp(x) == 0 || in.Upper != nil && in.Upper.Cmp(x) == 0
	}
	for _, c := range t.Constraints {
		if isEnd(linear.Dot(c.Coefficients, point), c.Interval) {
			lines = append(lines, c.Name)
		}
	}
	for j, v := range t.Variables {
		if isEnd(point[j], v.Intersect(n.interval(j))) {
			lines = append(lines, unbroken(v.Name+" = "+models.Fraction(point[j])))
		}
	}
	return lines
}

// sum writes a linear expression: "5 chairs − tables + 3".
func (t *tree) sum(coefficients []*big.Rat, constant *big.Rat) string {
	var text string
	for j, x := range append(slices.Clip(coefficients), constant) {
		term := models.Fraction(linear.Abs(x))
		if j < len(coefficients) && term == "1" {
			term = t.Variables[j].Name
		} else if j < len(coefficients) {
			term += " " + t.Variables[j].Name
		}
		text += map[int]string{1: " + " + term, -1: " − " + term}[x.Sign()]
	}
	if rest, negative := strings.CutPrefix(text, " − "); negative {
		return "−" + rest
	} else if text == "" {
		return "0"
	}
	return strings.TrimPrefix(text, " + ")
}

// within writes that a subject lies in an interval: "x ≤ 3".
func within(subject string, in linear.Interval) string {
	switch {
	case in.Fixed():
		return subject + " = " + models.Fraction(in.Lower)
	case in.Lower != nil && in.Upper != nil:
		return models.Fraction(in.Lower) + " ≤ " + subject + " ≤ " + models.Fraction(in.Upper)
	case in.Lower != nil:
		return subject + " ≥ " + models.Fraction(in.Lower)
	case in.Upper != nil:
		return subject + " ≤ " + models.Fraction(in.Upper)
	}
	return subject + " free"
}

// unbroken keeps a formula on one line.
func unbroken(formula string) string { return strings.ReplaceAll(formula, " ", "\u00a0") }

// list writes "a, b and c".
func list(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
