package lesson

import (
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/teach/predict"
	"github.com/fathom/fathom/internal/app/tree/treelog"
)

// What a screen of 80 × 24 has room for, under a page's text.
const (
	visibleDepths      = 4
	visibleWorkingRows = 12
)

// timedFigures have other values on another machine, on a page that waits for the clock.
var timedFigures = map[string]bool{"bound": true, "incumbent": true, "gap": true}

// review returns what a student would stumble over on a page, although the search bears it out.
// shown has the workings of earlier pages.
func (p *Page) review(s *Scene, shown map[*engine.Working]bool) (flaws []string) {
	note := func(flawed bool, format string, args ...any) {
		if flawed {
			flaws = append(flaws, p.place.errorf(format, args...).Error())
		}
	}
	f, q, said := s.Facts, s.Question, s.Text.String()
	node := &f.Tree.Nodes[f.node]
	if q != nil && q.Kind == predict.Number {
		note(predict.Mentions(said, q.Answer()), "the page prints its own answer, %s", q.Answer())
		note(p.View == Working && f.WorkingMentions(f.node, q.HiddenTerms, q.Answer()),
			`the working prints the answer, %s; "hide" that term, or ask about another node`, q.Answer())
	}
	aboutNodes := p.Ask == AskPrune || p.Ask == AskNext || p.Ask == AskPicks || strings.Contains(said, `"`)
	note(p.View == Dots && p.Ask != "" && aboutNodes, "the question is about a node, and dots have no labels")
	if best, err := f.find("best"); err == nil && p.View == Tree && p.until.event == "end" && f.node == 0 {
		note(p.node != "" && len(f.Tree.Path(best)) >= visibleDepths,
			`at 80×24 the optimum lies below the screen; use "node: best"`)
	}
	if p.View == Working {
		note(node.Working == nil, "%s has no working to show", f.Name(f.node))
	}
	if p.View == Working && treelog.Sums(node.Working) && node.WorkedRule(f.Now).Kind != engine.Dominance {
		total, bound := node.Working.Total(), f.Now.Scale.Value(node.Own)
		note(node.State != treelog.Pruned && total != bound, "the working totals %s, but the bound is %s",
			f.Objective().Amount(total), f.Show(node.Own))
		tooLong := len(node.Working.Lines) >= visibleWorkingRows
		note(tooLong && !shown[node.Working] && !strings.Contains(said, "page down"),
			`at 80×24 the working's total lies below the screen; tell the student to "page down"`)
		shown[node.Working] = true
	}
	for _, part := range p.say.parts {
		note(p.until.elapsed > 0 && part.figure != nil && timedFigures[part.Words],
			"{%s} depends on the machine's speed here, so the words around it may be untrue", part.Words)
	}
	return flaws
}
