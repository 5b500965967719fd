package exercise

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/tree/treefile"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/figure"
	"github.com/fathom/fathom/models"
)

// maxPictureWidth, in pixels, can still be read when it is shrunk to the width of a page.
const maxPictureWidth = 900

// cardWidth, in pixels, is that of a node's own picture.
const cardWidth = 320

// A step is one node taken, and all that follows from that.
type step struct {
	Turn     int
	Name     string
	Bound    string
	Children []card
	// A complete node has none, but may prune others.
	Complete bool
	Pruned   string
}

// A card is one node's working.
type card struct {
	Name    string
	State   []string
	Picture template.HTML // or empty
	Lines   []cardLine
	Bound   string // or empty
	Verdict string
	Pruned  bool
}

type cardLine struct{ Text, Value string }

// Answer is the teacher's key.
func (e *Exercise) Answer() (Page, error) {
	result, err := report.NewResult(e.Instance, e.model, models.Options{Method: models.Tuned}, e.last)
	if err != nil {
		return Page{}, err
	}
	chart, err := result.SVG()
	if err != nil {
		return Page{}, err
	}
	page := struct {
		sheet
		Order, Solution      string
		Trees                []template.HTML
		Chart                template.HTML
		Root                 card
		Steps, Incumbents    []step
		Best                 step
		Nodes, Taken, Pruned int
	}{
		sheet: e.sheet(), Order: string(e.order), Root: e.card(0), Steps: e.steps(), Nodes: e.Nodes(),
		Solution: e.solution(), Chart: template.HTML(chart), // both kinds of picture escape their own text
	}
	picture := treefile.Picture{
		Tree: e.tree, Describe: e.model.Describe, Objective: report.Objective(e.Instance), Last: e.last, Rank: e.rank,
	}
	for _, part := range picture.Parts(maxPictureWidth) {
		page.Trees = append(page.Trees, template.HTML(part))
	}
	for _, s := range page.Steps {
		if s.Complete {
			page.Incumbents, page.Best = append(page.Incumbents, s), s
		}
	}
	page.Taken, page.Pruned = len(page.Steps), e.Nodes()-len(page.Steps)
	return e.render("answer.html", "Answer key", page)
}

// solution describes the optimum: by its own account of itself, or else by the path to it.
func (e *Exercise) solution() string {
	if answerer, ok := e.model.(models.Answerer); ok {
		answer := answerer.Answer(e.last.Best)
		return cmp.Or(report.Variables(answer.Values), format.Text(strings.Join(answer.Steps, ", ")), "nothing")
	}
	best := slices.IndexFunc(e.tree.Nodes, func(n treelog.Node) bool { return n.Found == e.last.Objective })
	return format.Text(e.name(treelog.ID(best)))
}

func (e *Exercise) steps() (steps []step) {
	nodes, show := e.tree.Nodes, e.objective().Show
	var taken []treelog.ID
	for id := range treelog.ID(len(nodes)) {
		if nodes[id].State == treelog.Expanded {
			taken = append(taken, id)
		}
	}
	slices.SortFunc(taken, func(a, b treelog.ID) int { return cmp.Compare(nodes[a].Turn, nodes[b].Turn) })
	list := func(ids []treelog.ID) (text string) {
		for i, id := range ids {
			if i > 0 {
				text += "; "
			}
			text += fmt.Sprintf("%s (%s)", e.name(id), show(nodes[id].Bound))
		}
		return format.Text(text)
	}
	var open []treelog.ID
	for _, id := range taken {
		n := &nodes[id]
		s := step{Turn: n.Turn, Name: format.Text(e.name(id)), Bound: show(n.Bound), Complete: n.FirstChild == 0}
		var pruned []treelog.ID
		open = slices.DeleteFunc(open, func(other treelog.ID) bool {
			if other != id && nodes[other].Bound >= n.Found {
				pruned = append(pruned, other)
				return true
			}
			return other == id
		})
		children := slices.Clone(e.tree.Children(id))
		slices.SortFunc(children, func(a, b treelog.ID) int {
			return cmp.Compare(e.rank(nodes[a].Move), e.rank(nodes[b].Move))
		})
		for _, child := range children {
			s.Children = append(s.Children, e.card(child))
			if nodes[child].State != treelog.Pruned {
				open = append(open, child)
			}
		}
		s.Pruned = list(pruned)
		steps = append(steps, s)
	}
	return steps
}

func (e *Exercise) card(id treelog.ID) card {
	n, explanation, objective := &e.tree.Nodes[id], e.model.Explain(e.tree.Path(id)), e.objective()
	c := card{Name: format.Text(e.name(id)), Bound: objective.Show(n.Bound), Pruned: n.State == treelog.Pruned}
	if e.recipe.State != nil {
		for _, line := range e.recipe.State(e.Instance, explanation.Schedule) {
			c.State = append(c.State, format.Text(line))
		}
	}
	if explanation.Picture != nil {
		c.Picture = template.HTML(figure.Draw(explanation.Picture, "", cardWidth).SVG())
	}
	below := objective.Either("below", "above")
	if n.Working != nil {
		c.Lines = e.cardLines(n.Working)
	}
	if n.Inherits() {
		c.Lines = append(c.Lines, cardLine{"That is " + below + " the parent’s bound, which holds here too.", ""})
	}
	switch {
	case n.Bound == engine.Infinity:
		c.Bound, c.Verdict = "", "Infeasible: pruned"
	case c.Pruned:
		c.Verdict = fmt.Sprintf("Not %s the incumbent %s: pruned", below, objective.Show(n.Incumbent))
	case n.State == treelog.Expanded:
		c.Verdict = fmt.Sprintf("Open; taken in step %d", n.Turn)
	default:
		c.Verdict = fmt.Sprintf("Open; pruned in step %d", e.prunedAt(n.Bound))
	}
	return c
}

// prunedAt is the turn of the first incumbent that reaches a bound.
func (e *Exercise) prunedAt(bound int64) int {
	first := len(e.tree.Nodes)
	for _, n := range e.tree.Nodes {
		if n.Found <= bound {
			first = min(first, n.Turn)
		}
	}
	return first
}

func (e *Exercise) cardLines(working *engine.Working) (lines []cardLine) {
	var total int64
	var remarks []string
	for i, line := range working.Lines {
		text := format.Text(line.Text)
		value, negative := e.objective().Term(line)
		if negative {
			value = "-" + value
		}
		switch line.Operation {
		case engine.Remark:
			// A panel's sentences are broken into lines, which a page does for itself.
			remarks = append(remarks, text)
			if i+1 < len(working.Lines) && working.Lines[i+1].Operation == engine.Remark {
				continue
			}
			if text = strings.Join(remarks, " "); e.recipe.Remark != nil {
				text = e.recipe.Remark(remarks)
			}
			value, remarks = "", nil
		case engine.DivideBy:
			value = format.Int(total) + " ÷ " + value + " → " + format.Int(line.Apply(total))
		case engine.AtLeast:
			if line.Exact != nil { // a tree's term need not raise the total
				value = "at least " + value
			} else {
				value = "→ " + value
			}
		}
		if total = line.Apply(total); text != "" {
			lines = append(lines, cardLine{text, value})
		}
	}
	return lines
}
