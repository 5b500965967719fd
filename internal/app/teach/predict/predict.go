// Package predict asks what a paused search has done or will do, marks the answer and says why. The
// right answer is always read from the search itself.
package predict

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
)

// A Kind is a way to answer.
type Kind int

// The kinds.
const (
	Choice Kind = iota // one of a few words
	Number
	Node // an open one
)

// Hidden is what the screen must hide of the question's node.
type Hidden int

// What can be hidden.
const (
	Nothing Hidden = iota
	Fate
	BoundAndFate
)

// A Question waits for an answer, by the Mark method of its kind.
type Question struct {
	Kind    Kind
	Text    string
	Choices []string
	Path    []engine.Move // of the node that it is about
	Hidden  Hidden
	// HiddenTerms are the terms of the node's working that are hidden with its bound; see [treelog.Blanks].
	HiddenTerms []int

	answer, reason string
	moment         *Moment
}

// Answer is the right one, unless a node is asked for.
func (q *Question) Answer() string { return q.answer }

// A Mark is what an answer earned.
type Mark struct {
	Right   bool
	Skipped bool   // no answer was given
	Answer  string // the right one
	Reason  string
}

// A Score counts answers.
type Score struct{ Right, Asked int }

// With returns the score after one more answer.
func (s Score) With(mark Mark) Score {
	if mark.Right {
		s.Right++
	}
	s.Asked++
	return s
}

func (s Score) String() string { return fmt.Sprintf("%d of %d", s.Right, s.Asked) }

// Clause ends a sentence with the score, unless nothing was asked.
func (s Score) Clause() string {
	if s.Asked == 0 {
		return ""
	}
	return ", with " + s.String() + " right"
}

// OneOf is a question that its asker has worded, and whose answer is one of the choices.
func OneOf(choices []string, answer string) *Question {
	return &Question{Kind: Choice, Choices: choices, answer: answer}
}

// HowMuch is a question that its asker has worded, and whose answer is a number.
func HowMuch(answer string) (*Question, error) {
	if _, ok := ParseNumber(answer); !ok {
		return nil, fmt.Errorf("the answer is %q, which is not a number", answer)
	}
	return &Question{Kind: Number, answer: answer}, nil
}

// PruneOrKeep asks for the fate of a node.
func (m *Moment) PruneOrKeep(id treelog.ID) *Question {
	node := &m.Tree.Nodes[id]
	q := &Question{
		Kind: Choice, Choices: []string{"prune", "keep"}, Path: m.Tree.Path(id), Hidden: Fate,
		answer: "keep", reason: m.Verdict(id),
	}
	fate := node.Fate(m.Now)
	if fate.Pruned() {
		q.answer = "prune"
	}
	// A node that was already expanded or pruned was compared with the incumbent of that time.
	incumbent := node.Incumbent
	if node.State == treelog.Open {
		incumbent = m.Now.Objective
	}
	held := "the incumbent is " + m.Show(incumbent)
	if incumbent == engine.Infinity {
		held = "there is no incumbent yet"
	}
	q.Text = fmt.Sprintf("The bound of %s is %s, and %s. Prune or keep?",
		m.Name(id), m.Show(node.Proved(m.Now)), held)
	if fate.Pruned() && fate != treelog.Bounded && fate != treelog.PrunedLater {
		q.Text = fmt.Sprintf("Prune or keep %s?", m.Name(id))
	}
	return q
}

// AboutChild asks for the bound, and then the fate, of one child of the latest node. It omits a bound
// that no child's working is fit to ask for, and a fate that is obvious because there is no incumbent.
func (m *Moment) AboutChild() (questions []*Question) {
	children := m.Tree.Children(m.Tree.Latest)
	if !m.Tree.Whole || len(children) == 0 {
		return nil
	}
	// Children come best first, so the same place each time would give the answer away.
	first := int(m.Now.TreeNodes+m.Now.TreeMade) % len(children)
	children = slices.Concat(children[first:], children[:first])
	at := slices.IndexFunc(children, m.workable)
	id := children[max(0, at)]
	if at >= 0 {
		q, _ := m.WhatBound(id)
		questions = append(questions, q)
	}
	if m.Now.Objective != engine.Infinity || m.Tree.Nodes[id].Fate(m.Now).Pruned() {
		questions = append(questions, m.PruneOrKeep(id))
	}
	return questions
}

// workable reports whether a node's bound follows from a short working that does not print it.
func (m *Moment) workable(id treelog.ID) bool {
	const maxLines = 11
	node := &m.Tree.Nodes[id]
	if !treelog.Sums(node.Working) || len(node.Working.Lines) > maxLines || node.Inherits() {
		return false
	}
	for i, blank := range treelog.Blanks(node.Working, nil) {
		if blank == treelog.BlankFigure && !treelog.ShowsArithmetic(node.Working.Lines[i]) {
			return false
		}
	}
	return !m.WorkingMentions(id, nil, m.Objective().Amount(node.Working.Total()))
}

// WorkingMentions reports whether the words of a node's working have a number, outside the hidden terms.
func (m *Moment) WorkingMentions(id treelog.ID, hiddenTerms []int, number string) bool {
	if working := m.Tree.Nodes[id].Working; working != nil {
		for i, blank := range treelog.Blanks(working, hiddenTerms) {
			if blank != treelog.BlankTerm && Mentions(working.Lines[i].Text, number) {
				return true
			}
		}
	}
	return false
}

// WhatBound asks for the total of a node's working.
func (m *Moment) WhatBound(id treelog.ID) (*Question, error) {
	node := &m.Tree.Nodes[id]
	if !treelog.Sums(node.Working) {
		return nil, fmt.Errorf("%s has no worked bound to ask for", m.Name(id))
	}
	total := m.Objective().Amount(node.Working.Total())
	return &Question{
		Kind: Number,
		Text: fmt.Sprintf("What is the %s bound of %s%s?",
			m.Objective().Either("lower", "upper"), m.Name(id), m.rounding(node.Working)),
		Path: m.Tree.Path(id), Hidden: BoundAndFate,
		answer: total,
		reason: fmt.Sprintf("%s = %s, so nothing here %s.",
			m.arithmetic(node.Working), total, m.Objective().Either("costs less", "is worth more")),
	}, nil
}

// arithmetic writes a working as one expression.
func (m *Moment) arithmetic(working *engine.Working) (sum string) {
	for _, line := range working.Lines {
		magnitude, negative := m.Objective().Term(line)
		value := magnitude
		if negative {
			value = "-" + magnitude
		}
		switch {
		case line.Operation == engine.Remark:
		case line.Operation == engine.DivideBy:
			sum = fmt.Sprintf("(%s) / %d, rounded up,", sum, line.Value)
		case sum == "":
			sum = value
		case line.Operation == engine.AtLeast:
			sum = fmt.Sprintf("max(%s, %s)", sum, value)
		case negative:
			sum += " - " + magnitude
		default:
			sum += " + " + value
		}
	}
	if rounding := m.rounding(working); rounding != "" {
		sum += " = " + format.Fraction(treelog.ExactTotal(working)) + rounding
	}
	return sum
}

// rounding says how a working's exact total becomes its bound, or is empty if they are equal.
func (m *Moment) rounding(working *engine.Working) string {
	exact := treelog.ExactTotal(working)
	if exact == nil || format.Fraction(exact) == m.Objective().Amount(working.Total()) {
		return ""
	}
	return m.Objective().Either(", rounded up", ", rounded down")
}

// Skip is the mark for no answer. For a node it takes the search's step, as MarkNode does.
func (q *Question) Skip() Mark {
	if q.Kind == Node {
		return q.markNode(nil, false)
	}
	return Mark{Skipped: true, Answer: q.answer, Reason: q.reason}
}

// MarkChoice takes an index into Choices.
func (q *Question) MarkChoice(index int) Mark {
	return Mark{Right: q.Choices[index] == q.answer, Answer: q.answer, Reason: q.reason}
}

// MarkNumber fails for text that is not a number.
func (q *Question) MarkNumber(text string) (Mark, error) {
	mark := Mark{Answer: q.answer, Reason: q.reason}
	given, ok := ParseNumber(text)
	if !ok {
		return mark, errors.New("that is not a number")
	}
	right, _ := ParseNumber(q.answer)
	mark.Right = given.Cmp(right) == 0
	return mark, nil
}
