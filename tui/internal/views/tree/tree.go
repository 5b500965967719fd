// Package tree is the view of the search tree, at three zooms and as a list, and of the
// working behind the chosen node's bound.
package tree

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// A Form is a way to draw the tree.
type Form int

// The forms. The zooms come from near to far.
const (
	bySize Form = iota // whichever zoom suits the tree
	Labelled
	Dots
	Icicle
	List
)

// maxLabelled is the size beyond which a tree that grows unattended switches to dots.
const maxLabelled = 1000

type hidden struct {
	path []engine.Move
	secret
	terms []int // of its working; see [treelog.Blanks]
}

// A View is the Tree view.
type View struct {
	state *view.State
	shell view.Shell

	scene     *scene
	explained *explained // nil until the root has been visited
	hidden    []hidden

	moved  bool          // otherwise the choice follows the search
	choice []engine.Move // which the tree may not have yet

	form, zoom Form // the zoom is the one to return to from the list
	panels     panels
	recovery   recovery
}

// A recovery is the state of repeating a search for the workings that it did not record.
type recovery int

const (
	notTried recovery = iota
	inProgress
	tried
)

// New returns the view.
func New(state *view.State, shell view.Shell) *View { return &View{state: state, shell: shell} }

// Name implements [view.View].
func (*View) Name() string { return "Tree" }

// Begin implements [view.Beginner].
func (v *View) Begin(previous *view.Outcome) {
	if v.explained != nil && v.state.SameInstance(previous) {
		v.state.Source.RecordWorkings() // whoever read the last tree will read this one
	}
	if !v.state.SameInstance(previous) {
		v.form = bySize
	}
	if previous == nil || !previous.Replayed {
		v.panels.drawing = labelled{}
	}
	v.explained, v.hidden, v.recovery, v.panels.targets = nil, nil, notTried, targets{}
	v.panels.drawing.layout = layout{}
	v.scene = newScene(v.state, v.state.Source.Tree(), nil)
	v.Follow()
}

// Follow makes the choice follow the search again.
func (v *View) Follow() {
	v.moved, v.panels.drawing.unfolded = false, map[treelog.ID]bool{}
	v.update()
}

// Choose chooses the node at the end of a path once it is in the tree, and shows it.
func (v *View) Choose(path []engine.Move) {
	v.moved, v.choice, v.panels.scrolled = true, slices.Clone(path), 0
	if v.form == Dots || v.form == Icicle {
		v.form = Labelled
	}
	v.update()
	v.shell.Refresh()
}

// ChosenPath returns the path of the chosen node.
func (v *View) ChosenPath() []engine.Move { return v.scene.Path(v.scene.chosen) }

// ShowForm switches to a form. The icicle is of the chosen subtree, so it opens on the root.
func (v *View) ShowForm(form Form) {
	if form == Icicle && v.shownForm() != Icicle {
		v.choice = nil
	}
	v.form = form
	v.update()
}

// ShowWorking says whether the working or the tree is shown, where only one fits.
func (v *View) ShowWorking(on bool) {
	v.panels.preference, v.panels.scrolled = whereRoom, 0
	if on {
		v.panels.preference = wanted
	}
}

// HideFate shows a node's bound and its working, but not its outcome.
func (v *View) HideFate(path []engine.Move) { v.hide(hidden{slices.Clone(path), secretFate, nil}) }

// HideBound is HideFate, and also hides the bound and parts of the working; see [treelog.Blanks].
func (v *View) HideBound(path []engine.Move, terms ...int) {
	v.hide(hidden{slices.Clone(path), secretBound, terms})
}

// Reveal shows all that was hidden, as does a new search.
func (v *View) Reveal() {
	v.hidden = nil
	v.update()
}

func (v *View) hide(h hidden) {
	v.hidden = append(v.hidden, h)
	v.update()
}

// update finds the hidden and the chosen nodes in the current scene.
func (v *View) update() {
	s := v.scene
	s.secrets, s.hiddenTerms = map[treelog.ID]secret{}, map[treelog.ID][]int{}
	for _, h := range v.hidden {
		if id, found := s.Lookup(h.path); found {
			s.secrets[id], s.hiddenTerms[id] = h.secret, h.terms
		}
	}
	if v.moved {
		s.choose(s.Find(v.choice))
	} else {
		s.choose(followed(s.Tree, v.state.Now, v.form))
	}
}

// Fetch implements [view.Fetcher].
func (v *View) Fetch() view.Fetch {
	const wholePool = 4096 // all that a whole tree can have
	model, last, moved, choice, form := v.state.Run.Model, v.explained, v.moved, v.choice, v.form
	return func(source view.Source, now *engine.Snapshot) func() {
		source.RecordWorkings()
		tree := source.Tree()
		var pooled []engine.PoolEntry
		if tree.Whole {
			pooled = source.PoolEntries(0, wholePool)
		}
		id := followed(tree, now, form)
		if moved {
			id = tree.Find(choice)
		}
		explained := explain(model, tree, id, last)
		return func() {
			if explained != last {
				v.panels.scrolled = 0
			}
			v.scene, v.explained = newScene(v.state, tree, pooled), explained
			v.update()
			v.recover()
		}
	}
}

// recover asks once for the workings of a search that ended before anyone looked.
func (v *View) recover() {
	s, run, source := v.scene, v.state.Run, v.state.Source
	lacks := func(n treelog.Node) bool { return n.Working == nil }
	if v.recovery != notTried || !v.state.Ended() || v.state.ReadOnly ||
		!slices.ContainsFunc(s.Nodes[:min(2, s.Recorded)], lacks) {
		return
	}
	v.recovery = inProgress
	v.shell.Background(func() func() {
		source.RecoverWorkings()
		return func() {
			if run == v.state.Run {
				v.recovery = tried
				v.shell.Refresh()
			}
		}
	})
}

// shownForm resolves bySize. A search that someone steps through or studies keeps its labels.
func (v *View) shownForm() Form {
	switch {
	case v.form != bySize:
		return v.form
	case !v.scene.Whole && !v.moved:
		return Icicle
	case len(v.scene.Nodes) > maxLabelled && !v.moved && v.state.Picked == 0:
		return Dots
	}
	return Labelled
}

func (v *View) workingShown() bool { return v.panels.workingShown(v.shownForm()) }

// treeless reports whether the search ended before its root.
func (v *View) treeless() bool { return v.state.Ended() && v.scene.Nodes[0].Visits == 0 }

// Draw implements [view.Component].
func (v *View) Draw(c kit.Canvas) {
	if v.treeless() {
		c.Panel("Tree").Explain(whyUnexplained(v.state))
		return
	}
	v.panels.draw(c, content{v.scene, v.explained, v.shownForm(), v.recovery == inProgress})
}

// Click implements [view.Clicker].
func (v *View) Click(at kit.Point) {
	if id, found := v.panels.targets.at(at); found {
		v.moveTo(id)
	}
}

// moveTo is the user's choice. The form stays, and so does the path to it, whatever is chosen next.
func (v *View) moveTo(id treelog.ID) {
	s := v.scene
	v.form = v.shownForm()
	v.moved, v.choice = true, s.Path(id)
	for above := id; above != 0 && v.form == Labelled; {
		// The IDs of sampled nodes are not stable.
		if above = s.Nodes[above].Parent; int(above) < s.Recorded {
			v.panels.drawing.unfolded[above] = true
		}
	}
	v.update()
}

// Press implements [view.Component].
func (v *View) Press(key view.Key) bool {
	form := v.shownForm()
	switch {
	case key.Is(followKey):
		v.Follow()
	case key.Is(view.Zoom.Binding):
		if form == List {
			form = v.zoom
		} else {
			form -= Form(view.Zoom.Direction(key))
		}
		v.ShowForm(min(max(form, Labelled), Icicle))
	case key.Is(listKey) && form == List:
		v.ShowForm(v.zoom)
	case key.Is(listKey):
		v.zoom = form
		v.ShowForm(List)
	case key.Is(workingKey):
		v.panels.toggle(form)
	case key.Is(expandKey):
		v.shell.Expand(v.ChosenPath())
	case key.Is(nextOpenKey):
		v.moveToNextOpen()
	case key.Is(view.Page.Binding) && v.workingShown() && (form != List || v.panels.targets.list == nil):
		const page = 5
		v.panels.scrolled += key.Rows(page)
	default:
		return v.move(key, form)
	}
	return true
}

func (v *View) moveToNextOpen() {
	s := v.scene
	order := s.inOrder()
	at := slices.Index(order, s.chosen) + 1
	order = slices.Concat(order[at:], order[:at])
	if next := slices.IndexFunc(order, s.waiting); next >= 0 {
		v.moveTo(order[next])
		return
	}
	v.shell.Notify(kit.Warning.Text("This tree shows no open node."))
}

func (v *View) move(key view.Key, form Form) bool {
	s := v.scene
	id, down, across := s.chosen, view.UpDown.Direction(key), view.LeftRight.Direction(key)
	nodes := s.inOrder
	if form == Labelled && v.panels.targets.list != nil {
		nodes = v.panels.drawing.nodes
	}
	switch {
	case form == List:
		var took bool
		if id, took = newOutline(s, v.panels.drawing.unfolded).move(key, v.panels.targets.canvas.Height); !took {
			return false
		}
	case view.Ends.Direction(key) < 0:
		id = 0
	case form == Icicle && (down != 0 || across != 0):
		id = moveInIcicle(s, down, across)
	case view.Ends.Direction(key) > 0:
		all := nodes()
		id = all[len(all)-1]
	case key.Is(foldKey) && form == Labelled:
		v.panels.drawing.toggle(s, id)
	case down < 0:
		id = s.Nodes[id].Parent
	case down > 0:
		id = s.below(id)
	case across != 0:
		id = s.across(id, across, nodes())
	default:
		return false
	}
	v.moveTo(id)
	return true
}

// Keys implements [view.Component].
func (v *View) Keys() []view.Binding {
	if v.treeless() {
		return nil
	}
	keys := []view.Binding{moveKeys, workingKey, view.Zoom.Binding}
	if v.workingShown() {
		keys[1] = workingKey.Meaning("tree only", workingKey.Does)
		if !v.panels.roomy {
			keys[1] = workingKey.Meaning("tree", workingKey.Does)
		}
	}
	if v.state.Settings.Paused && !v.state.Ended() {
		keys = slices.Insert(keys, 1, expandKey)
		keys = append(keys, nextOpenKey)
	}
	return append(keys, followKey, foldKey, listKey, scrollKeys)
}

// SteeringKeys implements [view.Steerer].
func (*View) SteeringKeys() []view.Binding { return []view.Binding{expandKey} }

// Terms implements [view.Component].
func (*View) Terms() []view.Term { return terms }
