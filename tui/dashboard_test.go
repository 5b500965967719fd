package tui

import (
	"strings"
	"testing"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
)

// open returns a dashboard on a search that has stopped, or that is paused at its start.
func open(t *testing.T, source, stdin string, settings engine.Settings) *dashboard {
	t.Helper()
	instance, err := instances.Load(source, strings.NewReader(stdin), instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	model, _ := instance.NewModel(models.Options{})
	search, err := engine.Start(model, engine.Config{Settings: settings, Limits: engine.Limits{Nodes: 300}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { search.Stop(); <-search.Done() })
	if !settings.Paused {
		<-search.Done()
	}
	return newDashboard(Options{Instance: instance, Model: model, Method: models.Tuned, Search: search}, search.Snapshot())
}

func (d *dashboard) show(screen size, keys string) string {
	d.Update(tea.WindowSizeMsg{Width: screen.width, Height: screen.height})
	d.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(keys)})
	d.feed.show(d.asked)
	for len(d.feed.commands) > 0 {
		d.Update(d.feed.poll())
	}
	return d.View()
}

func TestEveryViewFillsTheScreenExactly(t *testing.T) {
	const oddNames = `{"problem":"flowshop","name":"\u001b[2J工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場工場",
		"job_names":["a\nb","\u001b]0;x\u0007","😀"],"times":[[1000000000000,2],[3,4],[5,6]]}`
	for name, d := range map[string]*dashboard{
		"not begun":    open(t, "ta001", "", engine.Settings{Threads: 2, Strategy: engine.Pool, Paused: true}),
		"a full pool":  open(t, "ta001", "", engine.Settings{Threads: 2, Strategy: engine.Breadth}),
		"64 threads":   open(t, "ta001", "", engine.Settings{Threads: 64, Strategy: engine.Best}),
		"1024 threads": open(t, "bakery", "", engine.Settings{Threads: engine.MaxThreads, Strategy: engine.Donate}),
		"odd names":    open(t, "-", oddNames, engine.Settings{Threads: 1, Strategy: engine.Best}),
	} {
		for _, screen := range []size{{80, 24}, {81, 25}, {120, 36}, {200, 60}} {
			for _, keys := range []string{"1", "3", "G", "?"} {
				view := d.show(screen, keys)
				lines := strings.Split(view, "\n")
				if len(lines) != screen.height || strings.Contains(view, "\x1b[2J") || strings.Contains(view, "\x1b]") {
					t.Fatalf("%s at %v after %s:\n%q", name, screen, keys, view)
				}
				for _, line := range lines {
					if ansi.StringWidth(line) != screen.width {
						t.Fatalf("%s at %v after %s: %d cells in %q", name, screen, keys, ansi.StringWidth(line), line)
					}
				}
			}
		}
	}
}

func TestASCII(t *testing.T) {
	d := open(t, "ta001", "", engine.Settings{Threads: 2, Strategy: engine.Breadth})
	d.ASCII = true
	for _, keys := range []string{"1", "3", "?"} {
		if view := d.show(size{120, 36}, keys); strings.ContainsFunc(view, func(r rune) bool { return r > '~' }) {
			t.Errorf("after %s:\n%s", keys, view)
		}
	}
}

func TestThePoolViewScrollsToTheLastEntry(t *testing.T) {
	d := open(t, "ta001", "", engine.Settings{Threads: 1, Strategy: engine.Breadth})
	d.show(size{80, 24}, "3G")
	if f := d.frame; f.page.offset == 0 || f.page.offset+len(f.entries) != f.Pool.Size {
		t.Errorf("%d entries from %d, of %d", len(f.entries), f.page.offset, f.Pool.Size)
	}
}

func TestSettingsStayInRange(t *testing.T) {
	d := open(t, "ta001", "", engine.Settings{Threads: 2, Strategy: engine.Pool, Depth: 2, Pool: 4, Paused: true})
	d.show(size{80, 24}, "---[[[{{{{"+strings.Repeat("<", 20)+"ssssss")
	if want := (engine.Settings{Threads: 1, Strategy: engine.Pool, Depth: 1, Pool: 1, Speed: 1, Paused: true}); d.frame.Settings != want {
		t.Errorf("the search has %+v", d.frame.Settings)
	}
}
