package view

import (
	"math"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/searchtext"
)

const (
	// Each work's fraction of the recent time is an exponential moving average with this time constant.
	focusWindow = time.Second
	// A work gets the focus at the first fraction, and loses it at the second. The difference keeps the
	// views from flickering when short searches alternate with the tree.
	gainFocus, loseFocus = 0.35, 0.2
	// A subsearch inside a node stays in sight for this long after it has ended.
	inNodeHold = 2 * time.Second
)

// A Work is what the views can follow: the main tree, the root's bound, or one rule's subsearches.
type Work struct {
	Kind engine.PhaseKind // TreePhase, RootBoundPhase or SubsearchPhase
	Rule engine.RuleID    // of a subsearch
}

var mainTree = Work{Kind: engine.TreePhase}

// A Focus decides which work the Search, Tree and Pool views follow.
type Focus struct {
	busiest Work  // by the recent time
	latest  Work  // the last that was not the main tree, if there has been one
	pinned  *Work // the user's choice, or nil
	recent  map[Work]float64
	asOf    time.Duration

	inNode     *engine.SubsearchState
	inNodeSeen time.Duration
}

// NewFocus returns the focus of a search that has just begun.
func NewFocus() *Focus {
	return &Focus{busiest: mainTree, latest: mainTree, recent: map[Work]float64{}}
}

// Update takes in the next snapshot.
func (f *Focus) Update(now *engine.Snapshot) {
	present, decay := workOf(now), math.Exp(-float64(now.Elapsed-f.asOf)/float64(focusWindow))
	for work := range f.recent {
		f.recent[work] *= decay
	}
	f.recent[present], f.asOf = f.recent[present]+1-decay, now.Elapsed
	switch {
	case now.StoppedBy == engine.Finished:
		f.busiest = finisher(now)
	case now.StoppedBy != "":
	case now.Settings.Paused: // the next step is taken exactly there
		f.busiest = present
	case now.TreeNodes == 0: // there is no tree to return to
		if present != mainTree {
			f.busiest = present
		}
	case now.Settings.TreeOnly && f.busiest.Kind == engine.SubsearchPhase:
		f.busiest = mainTree
	case f.busiest == mainTree && f.recent[present] >= gainFocus,
		f.busiest != mainTree && f.recent[f.busiest] < loseFocus:
		f.busiest = present
	}
	if f.busiest != mainTree || f.latest == mainTree {
		f.latest = f.busiest
	}
	if f.latest == mainTree {
		f.latest = present
	}
	f.followInNode(now)
}

// Jump is Update for a snapshot from any time. Unless it closely follows the last, the focus is rebuilt
// from its events.
func (f *Focus) Jump(now *engine.Snapshot) {
	if now.Elapsed < f.asOf || now.Elapsed > f.asOf+focusWindow {
		pinned := f.pinned
		*f = *NewFocus()
		past := engine.Snapshot{RootRounds: now.RootRounds, TreeNodes: now.TreeNodes}
		for _, event := range now.Events {
			if event.Kind == engine.PhaseChanged {
				past.Elapsed = max(past.Elapsed, event.At)
				f.Update(&past)
				past.Phase = event.Phase
			}
		}
		f.pinned = pinned
	}
	f.Update(now)
}

// workOf counts heuristics as the main tree's work, since they have no picture.
func workOf(now *engine.Snapshot) Work {
	switch phase := now.Phase; {
	case phase.Kind == engine.SubsearchPhase:
		return Work{phase.Kind, phase.Rule}
	case phase.Kind == engine.RootBoundPhase && len(now.RootRounds) > 1:
		return Work{Kind: phase.Kind}
	}
	return mainTree
}

// finisher returns the work that made the proof.
func finisher(now *engine.Snapshot) Work {
	if sub := searchtext.Prover(now); sub != nil {
		return Work{engine.SubsearchPhase, sub.Rule}
	}
	if now.TreeNodes == 0 && len(now.RootRounds) > 1 {
		return Work{Kind: engine.RootBoundPhase}
	}
	return mainTree
}

func (f *Focus) followInNode(now *engine.Snapshot) {
	switch sub := searchtext.InLongNode(now); {
	case sub != nil:
		f.inNode, f.inNodeSeen = sub, now.Elapsed
	case f.inNode == nil:
	case now.StoppedBy != "" || now.Elapsed-f.inNodeSeen > inNodeHold:
		f.inNode = nil
	default:
		phase := engine.Phase{Kind: engine.SubsearchPhase, Rule: f.inNode.Rule, Subsearch: f.inNode.Number}
		f.inNode = searchtext.Subsearch(now, phase)
	}
}

// Work returns the work to show.
func (f *Focus) Work() Work {
	if f.pinned != nil {
		return *f.pinned
	}
	return f.busiest
}

// InNode returns the subsearch inside a long node, or nil.
func (f *Focus) InNode() *engine.SubsearchState { return f.inNode }

// Other returns the work that Turn would show, and whether there is any.
func (f *Focus) Other() (other Work, exists bool) {
	if f.Work() != mainTree {
		return mainTree, true
	}
	return f.latest, f.latest != mainTree
}

// Turn switches between the main tree and the other work. Turning to the busiest follows the search again.
func (f *Focus) Turn() {
	other, _ := f.Other()
	if f.pinned = &other; other == f.busiest {
		f.pinned = nil
	}
}

// Subsearch returns the subsearch that the views follow, or nil if they follow other work.
func (s *State) Subsearch() *engine.SubsearchState {
	work := s.Focus.Work()
	phase := engine.Phase{Kind: work.Kind, Rule: work.Rule}
	if s.Now.Phase.Rule == work.Rule {
		phase.Subsearch = s.Now.Phase.Subsearch
	}
	return searchtext.Subsearch(s.Now, phase)
}

// RuleName returns the name of the rule that runs a subsearch.
func (s *State) RuleName(sub *engine.SubsearchState) string {
	return searchtext.RuleName(s.Now, sub.Rule)
}

// TurnKey turns the views from the main tree to the other work, and back.
var TurnKey = Bind("t", "main tree", "main tree or other work", "t")

// TurnKeys returns [TurnKey] with the name of what it would show, or nothing if there is only the tree.
func (s *State) TurnKeys() []Binding {
	switch other, exists := s.Focus.Other(); {
	case !exists:
		return nil
	case other.Kind == engine.RootBoundPhase:
		return []Binding{TurnKey.Meaning("root bound", TurnKey.Does)}
	case other.Kind == engine.SubsearchPhase:
		return []Binding{TurnKey.Meaning(searchtext.RuleName(s.Now, other.Rule), TurnKey.Does)}
	}
	return []Binding{TurnKey}
}
