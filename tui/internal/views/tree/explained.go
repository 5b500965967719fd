package tree

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/view"
)

// explained is what the model says of one node. It is fetched, so it may lag a frame behind the choice.
type explained struct {
	models.Explanation
	path      []engine.Move
	dominator []engine.Move
	better    models.Schedule // the dominator's
}

// explain returns last again if it is still valid, and nil while the model is not prepared, which the
// root's visit shows.
func explain(model models.Model, tree *treelog.Tree, id treelog.ID, last *explained) *explained {
	if tree.Nodes[0].Visits == 0 {
		return nil
	}
	e := &explained{path: tree.Path(id)}
	if w := tree.Nodes[id].Working; w != nil {
		e.dominator = w.Dominator
	}
	if last != nil && slices.Equal(last.path, e.path) && slices.Equal(last.dominator, e.dominator) {
		return last
	}
	e.Explanation = model.Explain(e.path)
	if e.dominator != nil {
		e.better = model.Explain(e.dominator).Schedule
	}
	return e
}

// sentence is the verdict on the node, after its name.
func (e *explained) sentence(s *scene) string {
	return s.Sentence(s.Find(e.path), format.Text(e.Step), s.state.Run.Model.Describe, s.state.Objective, s.state.Now)
}

// verdict is the sentence as far as the user may know it, and where an open node waits.
func (e *explained) verdict(s *scene) string {
	id, now, show := s.Find(e.path), s.state.Now, s.state.Objective.Show
	n := &s.Nodes[id]
	switch {
	case s.secrets[id] == secretBound:
		return "What is the bound of this node?"
	case s.secrets[id] == secretFate && now.Objective == engine.Infinity:
		return "There is no incumbent yet. Is this node pruned, or kept?"
	case s.secrets[id] == secretFate:
		return fmt.Sprintf("The incumbent is %s. Is this node pruned, or kept?", show(now.Objective))
	case !s.Whole && (!s.known(id) || n.FirstChild != 0):
		return fmt.Sprintf("About %s nodes were visited at %s and below: %s of all.", format.Short(n.Visits),
			s.state.PathEnd(e.path, 40), format.Percent(n.Visits/max(1, s.Nodes[0].Visits)))
	case s.waiting(id) && s.parallel() && !s.state.Ended():
		return fmt.Sprintf("%s It waits %s.", e.sentence(s), whereabouts(s, id))
	}
	return e.sentence(s)
}

// whyUnexplained says why there is not even a root to explain.
func whyUnexplained(state *view.State) string {
	switch now := state.Now; {
	case now.StoppedBy == engine.Finished && searchtext.Prover(now) != nil:
		return "This was solved before the first node of the main tree, by " + now.BoundBy +
			". Press t to see that search."
	case now.StoppedBy == engine.Finished:
		return "This was solved before the first node, with no need for a tree." +
			state.Advice(" To grow one, switch off a bound in the Rules view.")
	case now.StoppedBy != "":
		return "The search stopped before its first node."
	case searchtext.InLongNode(now) != nil:
		return "The root is the whole problem. It is being expanded, by a search of its own."
	case now.Settings.Paused:
		return "The root is the whole problem, with nothing decided yet. Press n to step, or space to run."
	}
	return "The root is the whole problem. Before it branches, the search looks for a first solution and a bound."
}
