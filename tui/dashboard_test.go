package tui

import (
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/lesson"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
)

// A rig runs a dashboard's commands as Bubble Tea would, with no terminal.
type rig struct {
	*dashboard
	t        *testing.T
	messages chan tea.Msg
}

func newRig(t *testing.T, plan session.Plan, course *lesson.Lesson) *rig {
	t.Helper()
	first, err := plan.Watch()
	if err != nil {
		t.Fatal(err)
	}
	r := &rig{newDashboard(Options{First: first, Start: session.Plan.Watch, Lesson: course}), t, make(chan tea.Msg, 1000)}
	t.Cleanup(func() { r.close(); r.run.Search.Stop(); <-r.run.Search.Done() })
	r.send(tea.WindowSizeMsg{Width: minWidth, Height: minHeight})
	return r
}

// open returns a rig on a search that has stopped, or that is paused at its start.
func open(t *testing.T, source string, method models.Method, settings engine.Settings, nodes int64) *rig {
	t.Helper()
	name := source
	if strings.HasPrefix(source, "{") {
		name = "-"
	}
	instance, err := instances.Load(name, strings.NewReader(source), instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	r := newRig(t, session.Plan{Instance: instance, Options: models.Options{Method: method}, Config: engine.Config{Settings: settings, Limits: engine.Limits{Nodes: nodes}}}, nil)
	r.await("end", func() bool { return r.ended() || settings.Paused })
	return r
}

func (r *rig) send(msg tea.Msg) {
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

func (r *rig) await(what string, holds func() bool) {
	r.t.Helper()
	for deadline := time.After(2 * time.Minute); !holds(); {
		select {
		case msg := <-r.messages:
			r.send(msg)
		case <-deadline:
			r.t.Fatalf("no %s in\n%s", what, r.View())
		}
	}
}

// keys presses keys, named with spaces between, and waits for the frame that follows.
func (r *rig) keys(names string) string {
	r.t.Helper()
	for name := range strings.FieldsSeq(names) {
		r.send(task(func(d *dashboard) { d.press(keyName(name)) }))
	}
	r.await("new search", func() bool { return !r.starting })
	refreshed := false
	r.feed.send(func() { r.messages <- task(func(d *dashboard) { d.frame.feed, refreshed = nil, true }) })
	r.await("frame", func() bool { return refreshed && r.frame.feed != nil })
	return r.View()
}

func (r *rig) want(keys string, texts ...string) {
	r.t.Helper()
	r.keys(keys)
	for _, text := range texts {
		r.await(text, func() bool { return strings.Contains(r.View(), text) })
	}
}

// wantWhole draws the present frame at each size.
func (r *rig) wantWhole(when string) {
	r.t.Helper()
	defer func(was size) { r.screen = was }(r.screen)
	for _, r.screen = range []size{{80, 24}, {81, 25}, {120, 36}, {200, 60}} {
		view := r.View()
		lines := strings.Split(view, "\n")
		if len(lines) != r.screen.height || strings.ContainsAny(view, "\x1b\x00") {
			r.t.Fatalf("%s at %v:\n%s", when, r.screen, view)
		}
		for _, line := range lines {
			if ansi.StringWidth(line) != r.screen.width {
				r.t.Fatalf("%s at %v: %d cells in %q of\n%s", when, r.screen, ansi.StringWidth(line), line, view)
			}
		}
	}
}

func threads(count int, strategy engine.Strategy) engine.Settings {
	return engine.Settings{Threads: count, Strategy: strategy}
}

var tour = []string{"1", "2", "up", "down down right", "enter left left", "3", "G", "4", "z z z z z l l G", "5", "x x", "6", "G", "?", "? o", "esc w"}

func TestEveryViewFillsTheScreenExactly(t *testing.T) {
	const oddNames = `{"problem":"flowshop","name":"\u001b[2J工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場",
		"job_names":["a\nb","\u001b]0;x\u0007","😀"],"times":[[1000000000000,2],[3,4],[5,6]]}`
	for _, c := range []struct {
		source   string
		method   models.Method
		settings engine.Settings
		nodes    int64
	}{
		{"ta001", models.Tuned, engine.Settings{Threads: 2, Paused: true}, 0},
		{"ta001", models.Tuned, threads(2, engine.Breadth), 40},
		{"ta001", models.Tuned, threads(64, engine.Best), 3000},
		{"ta111", models.Tuned, threads(1, ""), 1},
		{"bakery", models.Tuned, threads(engine.MaxThreads, engine.Donate), 0},
		{oddNames, models.Tuned, threads(1, engine.Best), 0},
		{`{"problem":"flowshop","times":[[0]]}`, models.Tuned, threads(1, ""), 0},
		{`{"problem":"assembly","times":[[null]]}`, models.Tuned, threads(1, ""), 0},
		{"paintshop", models.Paper, threads(2, ""), 0},
		{"bicycle", models.Paper, threads(2, ""), 0},
		{"kacem", models.Paper, threads(2, ""), 0},
		{"kacem", models.Tuned, threads(2, ""), 0},
		{"wu-wang", models.Paper, threads(2, ""), 30},
	} {
		r := open(t, c.source, c.method, c.settings, c.nodes)
		for _, keys := range tour {
			r.keys(keys)
			r.wantWhole(c.source + " after " + keys)
		}
	}
}

func TestASCII(t *testing.T) {
	for _, source := range []string{"ta001", "kacem", "paintshop"} {
		r := open(t, source, models.Paper, threads(2, engine.Breadth), 400)
		r.ASCII = true
		for _, keys := range tour[:len(tour)-2] {
			if view := r.keys(keys); strings.ContainsFunc(view, func(r rune) bool { return r > '~' }) || strings.Count(view, "?") > 2 {
				t.Errorf("after %s:\n%s", keys, view)
			}
		}
	}
}

func TestThePoolViewScrollsToTheLastEntry(t *testing.T) {
	r := open(t, "ta001", models.Tuned, threads(1, engine.Breadth), 300)
	r.keys("3 G")
	if f := r.frame; f.page.offset == 0 || f.page.offset+len(f.entries) != f.Pool.Size {
		t.Errorf("%d entries from %d, of %d", len(f.entries), f.page.offset, f.Pool.Size)
	}
}

func TestSettingsStayInRange(t *testing.T) {
	r := open(t, "ta001", models.Tuned, engine.Settings{Threads: 2, Depth: 2, Pool: 4, Paused: true}, 0)
	r.keys("- - - [ [ [ { { { {" + strings.Repeat(" < s", 18))
	if want := (engine.Settings{Threads: 1, Strategy: engine.Pool, Depth: 1, Pool: 1, Speed: 1, Paused: true}); r.frame.Settings != want {
		t.Errorf("the search has %+v", r.frame.Settings)
	}
}

func TestTheTreeSaysWhy(t *testing.T) {
	r := open(t, "kacem", models.Paper, threads(1, ""), 0)
	r.send(tea.WindowSizeMsg{Width: 200, Height: 60})
	r.want("2 home", "The start: a completion might cost as little as 28, and we held 32. Expanded.", "lb1 (off)")
	r.want("end", "Job 5 first: any completion costs at least 41, and we hold 32. Cut.")
	r.want("home left", "9 below")
}

func TestTheTreeSaysWhenNoneWasNeeded(t *testing.T) {
	open(t, "paintshop", models.Tuned, threads(1, ""), 0).want("2", "This was settled before")
}

func TestSwitches(t *testing.T) {
	r := open(t, "ta021", models.Tuned, engine.Settings{Threads: 1, Paused: true}, 0)
	r.want("6 down down down enter", "It can be switched", "[x] on   adjacent-swap")
	r.want("down enter", "on→off", "Press r")
	r.want("r", "[ ] off  remembered", "[x] on   adjacent-swap")
	r.send(tea.WindowSizeMsg{Width: 120, Height: 36})
	r.want("5", "+adjacent-swap -remembered")
}

func TestSweepAndAdopt(t *testing.T) {
	r := open(t, "bakery", models.Tuned, threads(1, ""), 0)
	r.keys("5 m")
	r.await("sweep", func() bool { return r.tune.cancel == nil })
	if r.wantWhole("a sweep"); len(r.tune.cells) != 30 || !strings.Contains(r.View(), "*") {
		t.Errorf("%d cells in\n%s", len(r.tune.cells), r.View())
	}
	r.want("down right enter r", "present --threads 1 --strategy pool --depth 3 --pool 512", "1.00×")
	if r.await("second run", r.ended); r.frame.Settings.Depth != 3 || r.frame.Settings.Pool != 512 || len(r.tune.runs) != 1 {
		t.Errorf("%+v after %d runs", r.frame.Settings, len(r.tune.runs))
	}
}

func TestHints(t *testing.T) {
	for want, c := range map[string]struct {
		depth int
		first engine.Activity
	}{"the master cannot keep up": {12, engine.Generating}, "the pool runs dry": {1, engine.Exploring}} {
		now := &engine.Snapshot{Elapsed: time.Second, Nodes: 9, MemoryLimit: 1 << 30, Threads: make([]engine.ThreadState, 2)}
		now.Settings = engine.Settings{Threads: 2, Strategy: engine.Pool, Depth: c.depth}
		now.Threads[0].Times[c.first], now.Threads[1].Times[engine.Waiting] = time.Second, time.Second
		if hint := (&dashboard{frame: frame{Snapshot: now}}).hint(); !strings.HasPrefix(hint, "threads idle 50 %: "+want) {
			t.Errorf("%q, want %s", hint, want)
		}
	}
}

func TestEveryLesson(t *testing.T) {
	for i, course := range lesson.All {
		if testing.Short() && course.Name == "columns" {
			continue // its pricing is slow under the race detector
		}
		plan, err := course.Stops[0].Setup.Plan()
		if err != nil {
			t.Fatal(err)
		}
		r := newRig(t, plan, &lesson.All[i])
		for stop := range course.Stops {
			if r.await("start", func() bool { return !r.starting }); !r.course.reached {
				r.send(task((*dashboard).advanceLesson))
			}
			r.await("caption", func() bool { return r.course.caption != "" })
			t.Log(r.course.caption)
			if caption := r.course.caption; r.course.stop != stop || strings.Contains(caption, "%!") || len(wrapped(caption, minWidth-2, plain)) > captionRows {
				t.Errorf("%s, stop %d of %d: %s", course.Name, r.course.stop, stop, caption)
			}
			r.wantWhole(course.Name)
			r.send(task((*dashboard).advanceLesson))
		}
		if r.Lesson != nil {
			t.Errorf("%s does not end", course.Name)
		}
	}
}
