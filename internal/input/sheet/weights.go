package sheet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
)

// Weights maps each word of a column of priorities, by [table.NameKey], to its weight as it was typed.
type Weights map[string]string

// ParseWeights reads a list such as "High=9,Low=1".
func ParseWeights(list string) (Weights, error) {
	weights := Weights{}
	for pair := range strings.SplitSeq(list, ",") {
		at := strings.LastIndexByte(pair, '=')
		word, weight := table.NameKey(pair[:max(at, 0)]), strings.TrimSpace(pair[at+1:])
		if word == "" || !number.Is(weight) || weight[0] == '-' {
			return nil, errors.New("expected a weight of 0 or more for each word, as in High=9,Medium=2.5,Low=1")
		}
		if _, repeated := weights[word]; repeated {
			return nil, fmt.Errorf("%s has two weights", textfile.Quote(word))
		}
		weights[word] = weight
	}
	return weights, nil
}

// applyWeights gives the weight's role to the column that holds the words of --weights.
func (s *Sheet) applyWeights() error {
	if s.Options.Weights == nil {
		return nil
	}
	var found []int
	for i, c := range s.Columns {
		open := c.Role == heading.Weight || c.Fit != heading.Specified && c.Holds.Has(table.Text|table.Boolean) &&
			(c.Role == heading.Unknown || c.Role == heading.Note || c.Fit == heading.Possible)
		if open && slices.ContainsFunc(s.Rows, func(row table.Row) bool { return s.WeightOf(row.Cell(i)) != "" }) {
			found = append(found, i)
		}
	}
	slices.SortStableFunc(found, func(a, b int) int {
		return cmp.Compare(s.Columns[b].weightFit(), s.Columns[a].weightFit())
	})
	switch {
	case found == nil:
		return s.Errorf(s.Header.Line, "no column holds any of the words in --weights")
	case len(found) > 1 && s.Columns[found[0]].weightFit() == s.Columns[found[1]].weightFit():
		return s.Errorf(s.Header.Line, "both %s and %s hold words of --weights; choose one, as with %s",
			s.Columns[found[0]].Title(), s.Columns[found[1]].Title(), s.Columns[found[0]].RoleFlag(heading.Weight))
	}
	s.Columns[found[0]].Role, s.Columns[found[0]].Fit = heading.Weight, heading.Specified
	return nil
}

func (c Column) weightFit() heading.Fit {
	if c.Role != heading.Weight {
		return heading.None
	}
	return c.Fit
}

// WeightOf returns the weight that --weights gives a word, or "".
func (s *Sheet) WeightOf(word string) string {
	if s.Options.Weights == nil {
		return ""
	}
	return s.Options.Weights[table.NameKey(word)]
}

// AskWeight returns the error for a word in the column of weights that has none.
func (s *Sheet) AskWeight(row table.Row, column int) error {
	return s.CellErrorf(row, column, "%s has no weight; give each word a number N with %s, or pass %s",
		textfile.Quote(row.Cell(column)), s.weightsFlag(column), s.Columns[column].IgnoreFlag())
}

// weightsFlag returns --weights with the first few words of a column.
func (s *Sheet) weightsFlag(column int) string {
	const maxWords = 8
	var seen, pairs []string
	for _, row := range s.Rows {
		cell := row.Cell(column)
		if key := table.NameKey(cell); cell != "" && !number.IsTyped(cell) && !slices.Contains(seen, key) {
			seen = append(seen, key)
			pairs = append(pairs, fmt.Sprintf("%.40s=%s", cell, cmp.Or(s.WeightOf(cell), "N")))
		}
		if len(seen) == maxWords {
			break
		}
	}
	return "--weights " + textfile.ShellWord(strings.Join(pairs, ","))
}
