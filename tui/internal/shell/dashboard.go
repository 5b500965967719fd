// Package shell is the frame around the dashboard's components: the header, the tabs, the settings,
// the routing of keys, and communication with the search or its recording.
package shell

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/tui/internal/gantt"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/player"
	"github.com/fathom/fathom/tui/internal/terminal"
	"github.com/fathom/fathom/tui/internal/view"
)

// Options say what a dashboard shows, and on what terminal.
type Options struct {
	First  *session.Run
	Start  func(session.Plan) (*session.Run, error)
	Lesson *lesson.Lesson
	ASCII  bool
	Depth  kit.ColourDepth
}

// A driver keeps the state up to date, and carries out or refuses what components ask of the search.
type driver interface {
	view.Steering
	// prepareFrame is called after each update. It reports whether that must be drawn again.
	prepareFrame() (redraw bool)
	stop()
}

// begin tells the components of the search that a driver has just put into the state.
func begin(state *view.State, stage *stage, previous *view.Outcome) {
	state.Objective = report.Objective(state.Run.Instance)
	if !state.SameInstance(previous) {
		state.Colours = gantt.NewColours(state.ColourDepth)
	}
	stage.begin(previous)
}

// parts are what the components can act on. Together they are a [view.Shell].
type parts struct {
	*tasks
	driver
	*stage
}

// A Dashboard is the Bubble Tea model.
type Dashboard struct {
	parts
	state    *view.State
	header   *header
	input    *input
	size     kit.Size
	screen   kit.Screen
	rendered string
}

// New returns a dashboard on the first search.
func New(options Options) *Dashboard {
	s := &searches{state: new(view.State), tasks: new(tasks), stage: new(stage), start: options.Start}
	d := newDashboard(s.state, parts{s.tasks, s, s.stage}, kit.Screen{ASCII: options.ASCII, Depth: options.Depth})
	s.shell, d.input.settings.step = d.parts, s.step
	d.views, d.player, d.extras = newComponents(d.state, d.parts, s, options.Lesson)
	s.adopt(options.First, nil)
	return d
}

// newDashboard returns one that has no components yet.
func newDashboard(state *view.State, p parts, screen kit.Screen) *Dashboard {
	state.ColourDepth = screen.Depth
	d := &Dashboard{parts: p, state: state, screen: screen}
	d.header = &header{state: state, stage: d.stage}
	d.input = &input{
		parts: p, state: state, header: d.header, screen: &d.screen, settings: &settingsBar{state: state, shell: p},
	}
	return d
}

// Close stops the dashboard's own work, but not the search.
func (d *Dashboard) Close() {
	d.stop()
	d.close()
}

// Live is the search in this process, for tests to act on. It is nil in a replay.
func (d *Dashboard) Live() player.Live {
	live, _ := d.driver.(player.Live)
	return live
}

// State is the shared state, for tests to read.
func (d *Dashboard) State() *view.State { return d.state }

// Text is the screen as last drawn, without styles.
func (d *Dashboard) Text() string { return d.screen.String() }

// Interrupted reports whether the user pressed ctrl+c.
func (d *Dashboard) Interrupted() bool { return d.input.interrupted }

// Failure is the panic that ended the dashboard, or nil.
func (d *Dashboard) Failure() error { return d.failure }

// Init implements [tea.Model].
func (d *Dashboard) Init() tea.Cmd {
	_, commands := d.Update(nil)
	return commands
}

// Update implements [tea.Model]. It draws as well, so that a panic in either ends the dashboard cleanly.
func (d *Dashboard) Update(msg tea.Msg) (model tea.Model, commands tea.Cmd) {
	defer func() {
		if cause := recover(); cause != nil {
			d.fail(panicError(cause))
		}
		model, commands = d, d.flush()
	}()
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		d.size = kit.Size{Width: msg.Width, Height: msg.Height}
		if d.size == (kit.Size{}) { // a serial line or a bare pty knows no size
			d.size = kit.Size{Width: view.MinWidth, Height: view.MinHeight}
		}
		d.Refresh()
	case Task:
		msg()
	case tea.KeyMsg:
		if msg.Paste {
			d.input.paste(string(msg.Runes))
			break
		}
		for _, key := range view.KeysOf(msg) {
			d.Press(key)
		}
	case tea.MouseMsg:
		d.input.point(msg)
	case terminal.Wheel:
		for _, turn := range msg {
			d.input.point(turn)
		}
	}
	d.draw()
	if d.prepareFrame() {
		d.draw()
	}
	d.rendered = d.screen.Render()
	return d, nil
}

// Press acts on one key.
func (d *Dashboard) Press(key view.Key) {
	d.input.press(key)
	d.Refresh()
}

// View implements [tea.Model].
func (d *Dashboard) View() string { return d.rendered }

func (d *Dashboard) draw() {
	const footerRows = 2
	c := d.screen.Blank(d.size)
	if c.Width < view.MinWidth || c.Height < view.MinHeight {
		c.Explain(fmt.Sprintf("fathom needs %d×%d, and this terminal is %d×%d. %s. Press q to quit.",
			view.MinWidth, view.MinHeight, c.Width, c.Height, status(d.state).Text))
		return
	}
	body, footer := d.header.draw(c).SplitBottom(footerRows)
	var hint kit.Line
	if d.replay != nil {
		var timeLine kit.Canvas
		body, timeLine = body.SplitBottom(d.replay.Rows(c.Height))
		d.replay.Draw(timeLine)
		hint = d.replay.Advice(d.input.used)
	} else {
		hint = advice(d.state, d.input.used)
	}
	d.state.Room = body.Size
	d.stage.draw(body, hint)
	d.input.settings.draw(footer.Row(0))
	d.input.drawKeys(footer.Row(1))
}
