// Package lesson holds the guided runs. A lesson only says where to stop and what to
// say there; every figure in a caption comes from the search on the screen.
package lesson

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/models"
)

// A Lesson is a few stops, of which the first has a setup.
type Lesson struct {
	Name, Title string
	Stops       []Stop
}

// A Stop is reached at a node, or in a state, or at the end of the search.
type Stop struct {
	Setup *Setup // a new search, or nil to go on with the last
	View  string // by name
	Speed int    // on the way there
	Node  func(engine.Expansion) bool
	State func(*engine.Snapshot) bool
	// ShowCut chooses the first child that the node cut, and not the node itself.
	ShowCut bool
	Caption func(Facts) string
}

// A Setup is a search of a built-in instance.
type Setup struct {
	Instance string
	Method   models.Method
	Only     []string // the rules in use, or nil for the method's own
	Settings engine.Settings
}

// Facts are what a caption may speak of.
type Facts struct {
	Outcome
	Earlier  []Outcome // the lesson's other searches, in order
	Node     treelog.Node
	Sentence string // about that node
}

// An Outcome is a search and its tree.
type Outcome struct {
	*engine.Snapshot
	Tree *treelog.Tree
}

// Find returns the lesson of that name, or an error that lists them all.
func Find(name string) (*Lesson, error) {
	var names []string
	for i, lesson := range All {
		if strings.EqualFold(name, lesson.Name) {
			return &All[i], nil
		}
		names = append(names, lesson.Name)
	}
	return nil, fmt.Errorf("no lesson is called %q; there are %s", name, strings.Join(names, ", "))
}

// Plan returns the search, to start paused.
func (s *Setup) Plan() (session.Plan, error) {
	instance, err := instances.LoadBuiltin(s.Instance)
	if err != nil {
		return session.Plan{}, err
	}
	plan := session.Plan{Instance: instance, Options: models.Options{Method: s.Method, Enable: s.Only}, Config: engine.Config{Settings: s.Settings}}
	for _, rule := range instance.Problem().Rules {
		if s.Only != nil && !slices.Contains(s.Only, rule.Name) {
			plan.Options.Disable = append(plan.Options.Disable, rule.Name)
		}
	}
	plan.Config.Settings.Paused = true
	return plan, nil
}
