package lesson

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/predict"
	"github.com/fathom/fathom/internal/app/tree/treelog"
)

// A Scene is a page with the search standing at it.
type Scene struct {
	Facts *Facts
	Text  Text
	// Node is the one to show, if the page Points at any.
	Node   []engine.Move
	Points bool
	// Question is nil if the page asks nothing, or for an order or for picks, or what cannot be asked here.
	Question *predict.Question
	// Faults are where the search contradicts the page, each with its file and line.
	Faults []error
}

// Open is the scene at the end of the page's [Journey]. It may run other searches for their figures.
func (p *Page) Open(run *session.Run, memory Memory) *Scene {
	s := p.scene(run, memory, p.say)
	if p.Ask == "" {
		s.verify(p)
	}
	var err error
	switch facts := s.Facts; p.Ask {
	case AskPrune:
		s.Question, s.Points = facts.PruneOrKeep(facts.node), true
	case AskBound:
		s.Question, err = facts.WhatBound(facts.node)
		s.Points = true
	case AskNext:
		s.Question, err = facts.WhichNext()
	case AskChoice:
		answer, _ := p.answer.fill(facts)
		s.Question = predict.OneOf(p.choices, answer.String())
	case AskNumber:
		answer, faults := p.answer.fill(facts)
		if s.Faults = append(s.Faults, faults...); faults == nil {
			s.Question, err = predict.HowMuch(answer.String())
		}
	}
	if err != nil {
		s.Faults = append(s.Faults, p.place.errorf("%v", err))
	}
	if p.hides && s.Question != nil {
		s.hide(p)
	}
	return s
}

// hide makes the question keep back the bound of the page's node, and the terms that the page lists.
func (s *Scene) hide(p *Page) {
	q, terms := s.Question, len(treelog.Terms(s.Facts.Tree.Nodes[s.Facts.node].Working))
	q.Path, q.Hidden, q.HiddenTerms, s.Points = s.Node, predict.BoundAndFate, p.hiddenTerms, true
	if len(p.hiddenTerms) > 0 && len(p.hiddenTerms) < maxTerms && slices.Max(p.hiddenTerms) > terms {
		s.Faults = append(s.Faults, p.place.errorf("the working of %s has no term %d to hide",
			s.Facts.Name(s.Facts.node), slices.Max(p.hiddenTerms)))
	}
}

// Close is the scene once the student has done what the page asks.
func (p *Page) Close(run *session.Run, memory Memory) *Scene {
	s := p.scene(run, memory, p.then)
	s.verify(p)
	return s
}

func (p *Page) scene(run *session.Run, memory Memory, words template) *Scene {
	facts := &Facts{Moment: predict.Capture(run), Memory: memory}
	s := &Scene{Facts: facts, Points: p.node != ""}
	var err error
	if facts.node, err = facts.find(p.node); err != nil {
		s.Faults = append(s.Faults, p.place.errorf("%v", err))
	}
	text, faults := words.fill(facts)
	s.Text, s.Node, s.Faults = text, facts.Tree.Path(facts.node), append(s.Faults, faults...)
	return s
}

func (s *Scene) verify(p *Page) {
	for _, expected := range p.expected {
		s.Faults = append(s.Faults, expected.check(s.Facts)...)
	}
}
