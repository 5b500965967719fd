// Package tuitest runs a dashboard as Bubble Tea would, with no terminal. A component's
// tests use it from an external test package, since it imports every component.
package tuitest

import (
	"context"
	"strings"
	"sync"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/view"
)

// timeout is generous, for a loaded machine; no test measures speed.
const timeout = time.Minute

// A Rig is a dashboard under test.
type Rig struct {
	*shell.Dashboard
	t        testing.TB
	messages chan tea.Msg
	size     tea.WindowSizeMsg
	Quit     bool // the dashboard has asked to end
}

// New returns a rig of 80×24 on a plan. It fills in the options' searches.
func New(t testing.TB, plan session.Plan, options shell.Options) *Rig {
	t.Helper()
	first, err := plan.Watch()
	if err != nil {
		t.Fatal(err)
	}
	options.First, options.Start = first, session.Plan.Watch
	r := newRig(t, shell.New(options))
	t.Cleanup(func() {
		r.Current().Search.Stop()
		<-r.Current().Search.Done()
	})
	return r
}

func newRig(t testing.TB, dashboard *shell.Dashboard) *Rig {
	r := &Rig{Dashboard: dashboard, t: t, messages: make(chan tea.Msg, 1000)}
	t.Cleanup(r.Close)
	r.Resize(view.MinWidth, view.MinHeight)
	return r
}

// Record is [New] for a session that is recorded, in memory if the writer is nil. It also returns the
// function that ends the session.
func Record(t testing.TB, plan session.Plan, to *recording.Writer) (r *Rig, end func()) {
	t.Helper()
	job := &session.Job{Watched: true, Recording: to}
	_, first, err := job.Begin(context.Background(), plan)
	if err != nil {
		t.Fatal(err)
	}
	end = sync.OnceFunc(func() {
		if err := job.Close(); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(end)
	return newRig(t, shell.New(shell.Options{First: first, Start: job.Start})), end
}

// Replay returns a rig of 80×24 on some recordings. It needs the fake clock of package synctest.
func Replay(t testing.TB, files ...*recording.File) *Rig {
	t.Helper()
	dashboard, err := shell.NewReplay(files, kit.Screen{})
	if err != nil {
		t.Fatal(err)
	}
	return newRig(t, dashboard)
}

// Current returns the live search on the screen.
func (r *Rig) Current() *session.Run { return r.Live().Current() }

// Plan is of a built-in instance, a file, or an instance in JSON. A node limit of 0 is none.
func Plan(t testing.TB, source string, method models.Method, settings engine.Settings, nodes int64) session.Plan {
	t.Helper()
	name := source
	if strings.HasPrefix(source, "{") {
		name = "-"
	}
	instance, err := instances.Load(name, strings.NewReader(source), instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	config := engine.Config{Settings: settings, Limits: engine.Limits{Nodes: nodes}}
	return session.Plan{Instance: instance, Options: models.Options{Method: method}, Config: config}
}

// Open returns a rig on a search that has ended, or that is paused at its start.
func Open(t testing.TB, source string, method models.Method, settings engine.Settings, nodes int64) *Rig {
	t.Helper()
	r := New(t, Plan(t, source, method, settings, nodes), shell.Options{})
	r.Await("end", func() bool { return r.State().Ended() || settings.Paused })
	return r
}

// Send delivers a message, and starts the commands that follow from it.
func (r *Rig) Send(msg tea.Msg) {
	if _, quits := msg.(tea.QuitMsg); quits {
		r.Quit = true
	}
	commands, batched := msg.(tea.BatchMsg)
	if !batched {
		_, command := r.Update(msg)
		commands = tea.BatchMsg{command}
	}
	for _, command := range commands {
		if command != nil {
			go func() { r.messages <- command() }()
		}
	}
}

// Await delivers messages until a condition holds. A panic in the dashboard fails the test.
func (r *Rig) Await(what string, holds func() bool) {
	r.t.Helper()
	for deadline := time.After(timeout); !holds(); {
		if r.Failure() != nil {
			r.t.Fatal(r.Failure())
		}
		select {
		case msg := <-r.messages:
			r.Send(msg)
		case <-deadline:
			r.t.Fatalf("no %s in\n%s", what, r.Text())
		}
	}
}

// Pass delivers messages for a time. It is meant for the fake clock of package synctest.
func (r *Rig) Pass(d time.Duration) {
	for end := time.After(d); ; {
		select {
		case msg := <-r.messages:
			r.Send(msg)
		case <-end:
			return
		}
	}
}

// Resize gives the screen a size.
func (r *Rig) Resize(width, height int) {
	r.size = tea.WindowSizeMsg{Width: width, Height: height}
	r.Send(r.size)
}

// Keys presses keys, named with blanks between ("2 down space"), and returns the screen
// once a frame has followed them.
func (r *Rig) Keys(names string) string {
	r.t.Helper()
	for name := range strings.FieldsSeq(names) {
		if name == "space" {
			name = " "
		}
		r.Send(shell.Task(func() { r.Press(view.Key(name)) }))
	}
	r.Await("new search", func() bool { return !r.State().Starting })
	if r.Live() == nil { // a replay sends no frame unless its position has moved
		r.Pass(time.Microsecond)
		return r.Text()
	}
	// The first frame may have been on its way before the keys.
	for range 2 {
		last := r.State().Now
		r.Send(shell.Task(r.Refresh))
		r.Await("frame", func() bool { return r.State().Now != last })
	}
	return r.Text()
}

// Paste pastes a text, as a terminal does.
func (r *Rig) Paste(text string) {
	r.Send(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text), Paste: true})
}

// Click presses the left mouse button on the first cell of a text on the screen.
func (r *Rig) Click(text string) {
	r.t.Helper()
	for y, line := range strings.Split(r.Text(), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			r.Send(tea.MouseMsg{X: ansi.StringWidth(before), Y: y, Button: tea.MouseButtonLeft})
			return
		}
	}
	r.t.Fatalf("no %s to click in\n%s", text, r.Text())
}

// Want presses keys, and waits for each of the texts to show.
func (r *Rig) Want(keys string, texts ...string) {
	r.t.Helper()
	r.Keys(keys)
	for _, text := range texts {
		r.Await(text, func() bool { return strings.Contains(r.Text(), text) })
	}
}

// WantWhole draws the current frame at several sizes, and requires that it fills each exactly.
func (r *Rig) WantWhole(when string) {
	r.t.Helper()
	defer r.Resize(r.size.Width, r.size.Height)
	for _, size := range [][2]int{{80, 24}, {81, 25}, {120, 36}, {200, 60}} {
		r.Resize(size[0], size[1])
		text := r.Text()
		lines := strings.Split(text, "\n")
		if r.Failure() != nil || len(lines) != size[1] || strings.ContainsAny(text, "\x1b\x00\a") {
			r.t.Fatalf("%s at %v: %v\n%s", when, size, r.Failure(), text)
		}
		for _, line := range lines {
			if ansi.StringWidth(line) != size[0] {
				r.t.Fatalf("%s at %v: %d cells in %q of\n%s", when, size, ansi.StringWidth(line), line, text)
			}
		}
	}
}

// AwaitQuit delivers messages until the dashboard asks to end.
func (r *Rig) AwaitQuit() {
	r.t.Helper()
	for deadline := time.After(timeout); !r.Quit; {
		select {
		case msg := <-r.messages:
			r.Send(msg)
		case <-deadline:
			r.t.Fatalf("no end to\n%s", r.Text())
		}
	}
}
