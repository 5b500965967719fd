// Package player takes the user through a lesson. It stands above the view.
package player

import (
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/lesson"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
	"github.com/fathom/fathom/tui/internal/views/tree"
)

const captionRows = 3

var goOnKey = view.Enter.Meaning("go on", "go on, or hurry")

// A Player is the progress through a lesson.
type Player struct {
	state    *view.State
	shell    view.Shell
	lesson   *lesson.Lesson
	treeView *tree.View

	index   int // of the present stop
	reached bool
	caption string // as it was when the search had come to rest
	tree    *treelog.Tree
	earlier []lesson.Outcome
}

// New returns the player of a lesson whose first search is about to begin.
func New(state *view.State, shell view.Shell, taught *lesson.Lesson, treeView *tree.View) *Player {
	return &Player{state: state, shell: shell, lesson: taught, treeView: treeView}
}

func (p *Player) stop() lesson.Stop { return p.lesson.Stops[p.index] }

// Title stands in the header.
func (p *Player) Title() string {
	return fmt.Sprintf("%s, %d of %d", p.lesson.Title, p.index+1, len(p.lesson.Stops))
}

// Height is the rows that the player takes of the room below the tabs.
func (*Player) Height(kit.Size) int { return captionRows }

// Begin implements [view.Beginner].
func (p *Player) Begin(previous *view.Outcome) {
	if previous != nil {
		p.earlier = append(p.earlier, lesson.Outcome{Snapshot: previous.Snapshot, Tree: previous.Tree})
	}
	p.headForStop()
}

func (p *Player) headForStop() {
	stop := p.stop()
	p.reached, p.caption = false, ""
	p.treeView.Follow()
	p.shell.Show(stop.View)
	p.state.Run.PauseAfter(stop.Node)
	p.runAt(stop.Speed)
}

func (p *Player) runAt(speed int) {
	settings := p.state.Settings
	settings.Paused, settings.Speed = false, speed
	p.shell.Set(settings)
}

// Fetch implements [view.Fetcher].
func (p *Player) Fetch() view.Fetch {
	return func(run *session.Run, _ *engine.Snapshot) func() {
		recorded := run.Log.Tree()
		return func() { p.tree = recorded }
	}
}

// Observe implements [view.Observer]. It notes when the stop is reached, and writes the
// caption from the next frame, in which the threads have come to rest.
func (p *Player) Observe() {
	if p.state.Starting || p.caption != "" || p.tree == nil {
		return
	}
	stop := p.stop()
	if !p.reached {
		atNode := stop.Node != nil && !p.state.Run.Breaking()
		p.reached = p.state.Ended() || atNode || stop.State != nil && stop.State(p.state.Now)
		if p.reached {
			settings := p.state.Settings
			settings.Paused = !p.state.Ended()
			p.shell.Set(settings)
			p.shell.Command(func(*session.Run) {}) // a command gives the threads time to settle
		}
		return
	}
	if stop.ShowCut {
		p.treeView.ChooseFirstPruned()
	}
	node, sentence := p.treeView.Chosen()
	if stop.Node != nil && stop.View == p.treeView.Name() && p.tree.Whole && sentence == "" {
		p.shell.Show(stop.View) // only on the screen does it fetch the sentence
		p.shell.Refresh()
		return
	}
	p.caption = stop.Caption(lesson.Facts{
		Outcome: lesson.Outcome{Snapshot: p.state.Now, Tree: p.tree},
		Earlier: p.earlier, Node: node, Sentence: sentence,
	})
}

// Press implements [view.Component]. The player sees each key before the shell and the view do.
func (p *Player) Press(key view.Key) bool {
	switch {
	case !key.Is(goOnKey):
		return false
	case p.state.Starting || p.reached && p.caption == "":
	case !p.reached:
		p.runAt(engine.FullSpeed)
	case p.index == len(p.lesson.Stops)-1:
		p.end(kit.Incumbent.Text("That was the lesson. The search is yours: ? lists the keys."))
	default:
		p.index++
		p.leaveForStop()
	}
	return true
}

func (p *Player) leaveForStop() {
	if p.stop().Setup == nil {
		p.headForStop()
		return
	}
	plan, err := p.stop().Setup.Plan()
	if err != nil {
		p.end(kit.Pruned.Text(err.Error()))
		return
	}
	p.reached, p.caption = false, ""
	p.shell.Solve(plan)
}

func (p *Player) end(notice kit.Line) {
	p.shell.EndLesson()
	p.shell.Notify(notice)
}

// Draw implements [view.Component].
func (p *Player) Draw(c kit.Canvas) {
	const readableWidth = 128
	bar, text := c.SplitLeft(1)
	bar.Fill(kit.Warning.Glyph("▌"))
	if p.caption == "" {
		text.Lines(kit.Muted.Text("Searching… Enter hurries."))
		return
	}
	text.Lines(kit.Strong.Wrap(p.caption, min(text.Width-1, readableWidth))...)
}

// Keys implements [view.Component].
func (*Player) Keys() []view.Binding { return []view.Binding{goOnKey} }

// Terms implements [view.Component].
func (*Player) Terms() []view.Term { return nil }
