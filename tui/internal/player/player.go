// Package player is learning by doing: it plays lessons, asks for predictions, takes a guess at the
// schedule, and steps back through a search.
package player

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
	"github.com/fathom/fathom/tui/internal/views/tree"
)

// Live is the search in this process. Learning by doing needs more of it than a [view.Source] gives.
type Live interface {
	// Current returns the search on the screen.
	Current() *session.Run
	// Command acts on the current search, on another goroutine and in the order asked. A frame
	// follows closely.
	Command(command func(run *session.Run))
	// Repeat is [view.Shell.Solve] for a search that takes the current one's place: prepare runs on
	// another goroutine before it shows, and the previous [view.Outcome] is marked as replayed.
	Repeat(plan session.Plan, prepare func(run *session.Run))
}

// New returns the guide through a lesson, if one is given, and the components whose keys work in every view.
// The lesson's first search is about to begin.
func New(state *view.State, shell view.Shell, live Live, taught *lesson.Lesson, treeView *tree.View) (
	guide view.Guide, extras []view.Component,
) {
	d := &env{state: state, shell: shell, live: live, tree: treeView}
	if taught != nil {
		guide, d.teaching = newTeacher(d, taught), true
	}
	return guide, []view.Component{&rewinder{env: d}, &starter{env: d}}
}

// An env is what the components here share.
type env struct {
	state    *view.State
	shell    view.Shell
	live     Live
	tree     *tree.View
	teaching bool // a lesson is on the screen
}

func (d *env) warn(message string) { d.shell.Notify(kit.Warning.Text(message)) }

func (d *env) pause() {
	if settings := d.state.Settings; !d.state.Ended() {
		settings.Paused = true
		d.shell.Set(settings)
	}
}

// work runs on another goroutine, once the search has received all commands so far. What it returns
// is dropped if another search has come meanwhile.
func (d *env) work(work func(run *session.Run) (then func())) {
	run, received := d.live.Current(), make(chan struct{})
	d.live.Command(func(*session.Run) { close(received) })
	d.shell.Background(func() func() {
		select {
		case <-received:
		case <-run.Search.Done():
		}
		then := work(run)
		return func() {
			if run == d.live.Current() && !d.state.Starting {
				then()
				d.shell.Refresh()
			}
		}
	})
}

// showTree switches to the Tree view, or to its working, at a node.
func (d *env) showTree(path []engine.Move, working bool) {
	d.shell.Show(d.tree.Name())
	d.tree.ShowForm(tree.Labelled)
	d.tree.ShowWorking(working)
	d.tree.Choose(path)
}

// whilePaused leaves a key to the help, and off the last line, unless the search is being stepped through.
func (d *env) whilePaused(key view.Binding) view.Binding {
	if !d.state.Settings.Paused {
		return key.Meaning("", key.Does)
	}
	return key
}

// keysOnly supplies the parts of [view.Component] that a component with only keys does not need.
type keysOnly struct{}

func (keysOnly) Draw(kit.Canvas)    {}
func (keysOnly) Terms() []view.Term { return nil }
