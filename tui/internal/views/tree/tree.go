// Package tree is the view of the search tree: every node of a small one, and an icicle
// of a large one.
package tree

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

var (
	moveKeys  = view.Bind("arrows", "move", "choose a node", "up")
	foldKey   = view.Enter.Meaning("fold", "fold or unfold it")
	followKey = view.Bind("f", "follow", "follow the search", "f")
)

// A View is the Tree view.
type View struct {
	state *view.State
	shell view.Shell
	recorded

	moved            bool // otherwise the choice follows the search
	chosen           treelog.ID
	wanted           []engine.Move
	wanting, working bool
	// unfolded overrides the default, which folds what is finished.
	unfolded map[treelog.ID]bool
}

// recorded is what is fetched with each frame.
type recorded struct {
	tree        *treelog.Tree
	pooled      []engine.PoolEntry
	explained   treelog.ID
	explanation *models.Explanation // of the node explained, if there is one
}

// New returns the view.
func New(state *view.State, shell view.Shell) *View { return &View{state: state, shell: shell} }

// Name implements [view.View].
func (*View) Name() string { return "Tree" }

// Begin implements [view.Beginner].
func (v *View) Begin(*view.Outcome) {
	v.recorded = recorded{tree: v.state.Run.Log.Tree()}
	v.Follow()
}

// Follow has the choice follow the search again.
func (v *View) Follow() { v.moved, v.wanting, v.unfolded = false, false, map[treelog.ID]bool{} }

// Choose chooses the node at the end of a path once it is in the tree, and shows it.
func (v *View) Choose(path []engine.Move) {
	v.wanted, v.wanting = path, true
	v.chooseWanted()
	v.shell.Refresh()
}

func (v *View) chooseWanted() {
	if id, found := v.tree.Lookup(v.wanted); v.wanting && found {
		v.moved, v.chosen, v.wanting = true, id, false
	}
}

// ShowWorking says whether the working or the tree has the turn, where only one fits.
func (v *View) ShowWorking(on bool) { v.working = on }

// ChooseFirstPruned chooses the first child that the latest node pruned, unless the user has chosen.
func (v *View) ChooseFirstPruned() {
	for _, child := range v.tree.Children(v.tree.Latest) {
		if !v.moved && v.tree.Nodes[child].State == treelog.Cut {
			v.moved, v.chosen = true, child
		}
	}
}

// Chosen returns the chosen node, and a sentence on it, which is empty until it has been fetched.
func (v *View) Chosen() (node treelog.Node, sentence string) {
	if v.explanation != nil && v.explained == v.chosenID() {
		sentence = v.sentence()
	}
	return v.tree.Nodes[v.chosenID()], sentence
}

func (v *View) chosenID() treelog.ID {
	switch {
	case v.moved:
		return v.chosen
	case v.tree.Whole:
		return v.tree.Latest
	}
	return 0
}

// Fetch implements [view.Fetcher].
func (v *View) Fetch() view.Fetch {
	const wholePool = 4096 // all that a whole tree can have
	last, moved, chosen := v.recorded, v.moved, v.chosen
	return func(run *session.Run, _ *engine.Snapshot) func() {
		next, node := last, chosen
		next.tree = run.Log.Tree()
		if !moved {
			node = next.tree.Latest
		}
		if next.tree.Whole {
			next.pooled = run.Search.PoolEntries(0, wholePool)
		}
		// The root can be explained only once the model is prepared, as its first visit shows.
		if next.tree.Whole && next.tree.Nodes[0].Visits > 0 && (next.explanation == nil || next.explained != node) {
			next.explained, next.explanation = node, new(run.Model.Explain(next.tree.Path(node)))
		}
		return func() {
			v.recorded = next
			v.chooseWanted()
		}
	}
}

// threadsByNode has the threads, from 1, that stand at each node.
func (v *View) threadsByNode() map[treelog.ID][]int {
	threads := map[treelog.ID][]int{}
	for thread, state := range v.state.Now.Threads {
		if state.Path != nil && !v.state.Ended() {
			id := v.tree.Find(state.Path)
			threads[id] = append(threads[id], thread+1)
		}
	}
	return threads
}

func (v *View) label(id treelog.ID) string {
	if id == 0 {
		return "root"
	}
	return v.state.Run.Model.Describe(v.tree.Nodes[id].Move)
}

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	if !v.tree.Whole {
		v.drawIcicle(c)
		return
	}
	if v.working && c.Width <= view.MinWidth {
		v.drawNode(c)
		return
	}
	left, right := c.SplitLeft(kit.Clamp(c.Width/2, 44, 72))
	newOutline(v).draw(left)
	v.drawNode(right)
}

// Press implements [view.Component].
func (v *View) Press(key view.Key) bool {
	switch {
	case key.Is(followKey):
		v.Follow()
		return true
	case !v.tree.Whole:
		return v.pressInIcicle(key)
	}
	return newOutline(v).press(key)
}

// Keys implements [view.Component].
func (*View) Keys() []view.Binding { return []view.Binding{moveKeys, foldKey, followKey} }

// Terms implements [view.Component].
func (*View) Terms() []view.Term {
	return []view.Term{{Word: "● ○ × ★ ▸", Meaning: "Expanded; open; pruned; a new incumbent; folded."}}
}
