// Package lesson reads lessons, and takes searches through them. A lesson is a text file that says where
// to stop, what to say there and what to ask; the figures in its text come from the search on the screen.
package lesson

import (
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/predict"
)

// A Lesson is some pages, of which the first begins a search.
type Lesson struct {
	Title string
	Pages []*Page
	Notes []string // warnings from reading it
	// Finished, if set, is called when a student has taken the last page.
	Finished func(predict.Score)
}

// A Page is one stop of a search, and what is said there.
type Page struct {
	Heading string
	Search  *Search // a new one, or nil to continue the last
	View    View
	Speed   int // on the way there
	Ask     Ask

	place       place
	until       until
	node        string // which one to show
	say, then   template
	hides       bool  // the node's bound, until the answer
	hiddenTerms []int // of its working, likewise
	choices     []string
	answer      template
	expected    []expectation
}

// A View is what a page shows.
type View string

// The views that are forms of the Tree view. The others have the names of their tabs, in lower case.
const (
	Tree    View = "tree"
	Dots    View = "dots"
	Working View = "working"
)

var views = []View{"instance", Tree, Dots, Working, "search", "pool", "schedule", "rules", "tune"}

// An Ask is what a page wants of the student. A page that only explains has none.
type Ask string

// What can be asked.
const (
	AskPrune  Ask = "prune"
	AskBound  Ask = "bound"
	AskNext   Ask = "next"
	AskChoice Ask = "choice"
	AskNumber Ask = "number"
	AskOrder  Ask = "order" // from which the search then starts
	AskPicks  Ask = "picks" // of every node, to the end of the search
)

var asks = []Ask{AskPrune, AskBound, AskNext, AskChoice, AskNumber, AskOrder, AskPicks}

// A Search is one of a lesson's searches.
type Search struct {
	Name string // by which later pages refer to it; may be empty
	// InTurns has the threads expand one node each in turn, so that the machine's speed plays no part.
	InTurns bool

	plan      session.Plan
	fromGuess bool
}

// Plan returns the search, to start paused. guess is the student's order, or nil.
func (s *Search) Plan(guess *report.Baseline) session.Plan {
	plan := s.plan
	plan.Config.Settings.Paused, plan.Config.Workings = true, true
	if s.fromGuess {
		plan.Baseline = guess
	}
	return plan
}
