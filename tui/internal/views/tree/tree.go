// Package tree is the view of the search tree, at three zooms and as a list, and of the
// working behind the chosen node's bound.
package tree

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format/figure"
	"github.com/fathom/fathom/tui/internal/diagram"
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
	drawing    labelled
	targets    targets

	panels   panelChoice
	scrolled int // the working's first row
	// plotBeside is set while the chosen node's picture has a panel of its own.
	plotBeside bool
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
		v.drawing = labelled{}
	}
	v.explained, v.hidden, v.recovery, v.targets = nil, nil, notTried, targets{}
	v.drawing.layout = layout{}
	v.scene = newScene(v.state, v.state.Source.Tree(), nil)
	v.Follow()
}

// Follow makes the choice follow the search again.
func (v *View) Follow() {
	v.moved, v.drawing.unfolded = false, map[treelog.ID]bool{}
	v.update()
}

// Choose chooses the node at the end of a path once it is in the tree, and shows it.
func (v *View) Choose(path []engine.Move) {
	v.moved, v.choice, v.scrolled = true, slices.Clone(path), 0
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
	v.panels.preference, v.scrolled = whereRoom, 0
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
				v.scrolled = 0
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
	if v.recovery != notTried || !v.state.Ended() || !slices.ContainsFunc(s.Nodes[:min(2, s.Recorded)], lacks) {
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
	const rowsForBoth, columnsForBoth = 25, 150
	form := v.shownForm()
	v.panels.roomy = c.Height >= rowsForBoth || c.Width >= columnsForBoth
	if v.treeless() {
		c.Panel("Tree").Explain(whyUnexplained(v.state.Now))
		return
	}
	v.targets = targets{}
	v.plotBeside = v.explained != nil && figure.HasAxes(v.explained.Picture) && (form == Labelled || form == List) &&
		(!v.workingShown() || c.Height >= rowsForBoth)
	if v.plotBeside {
		c = v.drawPlot(c)
	}
	switch {
	case !v.workingShown():
		v.drawTree(c, form)
	case !v.panels.roomy:
		v.drawWorking(c)
	case c.Height >= rowsForBoth:
		upper, lower := c.SplitBottom(v.workingRows(c.Size, form))
		v.drawTree(upper, form)
		v.drawWorking(lower)
	default:
		left, right := c.SplitRight(view.MinWidth)
		v.drawTree(left, form)
		v.drawWorking(right)
	}
}

// workingRows is a fixed share, so that the tree stays put, unless one panel would be cut
// short beside the other's empty room.
func (v *View) workingRows(room kit.Size, form Form) int {
	usual, width := kit.Clamp(room.Height*15/32, 12, 21), room.Inside().Width
	if v.explained == nil || form != Labelled {
		return usual
	}
	needed := v.workingPanel().rows(kit.Size{Width: room.Width, Height: usual})
	if needed <= usual && 3*needed > 2*usual {
		return usual
	}
	const keyRows = 1
	spare := room.Height - kit.PanelRows - keyRows - v.drawing.rows(v.scene, width)
	return kit.Clamp(spare, min(needed, usual), max(needed, usual))
}

func (v *View) workingPanel() workingPanel {
	id := v.scene.Find(v.explained.path)
	shown := *v.explained
	if v.plotBeside {
		shown.Picture = nil
	}
	return workingPanel{v.scene, &shown, id, &v.scene.Nodes[id], v.recovery == inProgress}
}

// drawPlot shows the chosen node's region at the right, and returns the room that is left for its tree.
func (v *View) drawPlot(c kit.Canvas) kit.Canvas {
	rest, right := c.SplitRight(max(minPictureWidth, min(c.Width*9/20, 3*c.Height)))
	inner := right.Panel(v.state.PathEnd(v.explained.path, right.Width-6))
	inner.Lines(diagram.Lines(v.explained.Picture, inner.Size)...)
	return rest
}

func (v *View) drawWorking(c kit.Canvas) {
	if v.explained == nil {
		c.Panel("Working").Explain(whyUnexplained(v.state.Now))
		return
	}
	v.scrolled = v.workingPanel().draw(c, v.scrolled)
}

func (v *View) drawTree(c kit.Canvas, form Form) {
	const rowsForCaption = 15
	s := v.scene
	area, keyRow := c.Panel("").SplitBottom(1)
	if !v.workingShown() && (area.Height >= rowsForCaption || v.explained == nil || form == Icicle) {
		rows := 2
		if area.Width >= 160 {
			rows = 1
		} else if area.Width < 60 { // beside a picture
			rows = 3
		}
		var caption kit.Canvas
		area, caption = area.SplitBottom(rows)
		lines := kit.Plain.Wrap(v.caption(), caption.Width)
		caption.Sub(0, max(0, rows-len(lines)), caption.Width, rows).Lines(lines...)
	}
	var key kit.Line
	v.targets.canvas = area
	switch form {
	case Dots:
		v.targets.list, key = drawDots(area, s)
	case Icicle:
		v.targets.list, key = drawIcicle(area, s)
	case List:
		v.targets.list, key = newOutline(s, v.drawing.unfolded).draw(area)
	default:
		v.targets.list, key = v.drawing.draw(area, s)
	}
	keyRow.Lines(key)
	var depths kit.Line // known only now that the camera has moved
	if form == Labelled {
		depths = v.drawing.depths()
	}
	c.Panel(title(v.state), notes(s, depths)...)
}

func (v *View) caption() string {
	if v.explained == nil {
		return whyUnexplained(v.state.Now)
	}
	return v.explained.verdict(v.scene)
}

// Click implements [view.Clicker].
func (v *View) Click(at kit.Point) {
	if id, found := v.targets.at(at); found {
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
			v.drawing.unfolded[above] = true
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
	case key.Is(view.Page.Binding) && v.workingShown() && (form != List || v.targets.list == nil):
		const page = 5
		v.scrolled += key.Rows(page)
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
	if form == Labelled && v.targets.list != nil {
		nodes = v.drawing.nodes
	}
	switch {
	case form == List:
		var took bool
		if id, took = newOutline(s, v.drawing.unfolded).move(key, v.targets.canvas.Height); !took {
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
		v.drawing.toggle(s, id)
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
