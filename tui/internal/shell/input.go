package shell

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/tui/internal/dialogs/open"
	"github.com/fathom/fathom/tui/internal/dialogs/write"
	"github.com/fathom/fathom/tui/internal/help"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/player"
	"github.com/fathom/fathom/tui/internal/terminal"
	"github.com/fathom/fathom/tui/internal/view"
)

var (
	viewKeys     = view.Bind("1-7 tab", "views", "change the view", "1", "2", "3", "4", "5", "6", "7")
	nextViewKeys = view.BindPair("tab", "view", "next view", []string{"shift+tab"}, []string{"tab"})
	openKey      = view.Bind("o", "open", "open an instance", "o")
	writeKey     = view.Bind("w", "write", "write a file", "w")
	helpKey      = view.Bind("?", "help", "close this help", "?")
	quitKey      = view.Bind("q", "quit", "quit, leaving a result", "q")
	suspendKey   = view.Bind("ctrl+z", "suspend", "suspend; fg resumes", "ctrl+z")
	interruptKey = view.Bind("ctrl+c", "interrupt", "interrupt", "ctrl+c")
)

// input routes keys and clicks, and names the keys that work.
type input struct {
	parts
	state       *view.State
	header      *header
	settings    *settingsBar
	screen      *kit.Screen
	interrupted bool
	used        bool // a key has been pressed
}

// paste gives text to the dialog, or else to the lesson, if it takes any. Pasted text is never a command.
func (in *input) paste(text string) {
	receiver := in.dialog
	if receiver == nil && in.help == nil {
		receiver = in.player
	}
	if paster, ok := receiver.(view.Paster); ok {
		paster.Paste(text)
	}
}

// press offers a key to one handler after another, from the front to the back.
func (in *input) press(key view.Key) {
	in.notice, in.used = nil, true
	switch {
	case key.Is(interruptKey):
		in.interrupted = true
		in.later(tea.Quit)
	case key.Is(suspendKey):
		in.later(terminal.Suspend)
	case in.dialog != nil:
		if !in.dialog.Press(key) && in.dialog == nil { // it has closed, and left the key for others
			in.press(key)
		}
	case in.help != nil && key.Is(helpKey, view.Escape, view.Enter):
		in.help = nil
	case in.help != nil && in.help.Press(key):
	case in.settings.editing && in.settings.press(key):
	case in.player != nil && in.player.Press(key):
	case in.replay != nil && in.replay.Focused() && in.replay.Press(key):
	case in.navigate(key):
	case in.help == nil && !in.settings.editing && !key.Is(in.refusedKeys()...) && in.view().Press(key):
	case in.replay != nil && in.replay.Press(key):
	case key.Is(in.refusedKeys()...):
		in.refuse()
	case in.pressInExtras(key):
	case in.act(key):
	case in.replay == nil:
		in.settings.press(key)
	}
}

// refusedKeys would steer the search, and cannot.
func (in *input) refusedKeys() []view.Binding {
	if !in.state.ReadOnly {
		return nil
	}
	keys := slices.Concat(tuningKeys, player.SteeringKeys, []view.Binding{view.Again, openKey})
	if steerer, ok := in.view().(view.Steerer); ok {
		keys = append(keys, steerer.SteeringKeys()...)
	}
	return keys
}

// ownKeys returns the keys of the current view that work.
func (in *input) ownKeys() []view.Binding {
	refused := in.refusedKeys()
	return slices.DeleteFunc(in.view().Keys(), func(key view.Binding) bool {
		return slices.ContainsFunc(refused, func(other view.Binding) bool { return other.Help().Key == key.Help().Key })
	})
}

// navigate handles the keys that no view can take for itself.
func (in *input) navigate(key view.Key) bool {
	switch {
	case key.Is(quitKey):
		in.later(tea.Quit)
	case key.Is(helpKey):
		in.help = in.newHelp()
	case key.Is(viewKeys):
		in.switchTo(slices.Index(viewKeys.Keys(), string(key)))
	case key.Is(nextViewKeys.Binding):
		in.switchTo(view.Wrap(in.current+nextViewKeys.Direction(key), len(in.views)))
	default:
		return false
	}
	in.settings.editing = false
	return true
}

func (in *input) act(key view.Key) bool {
	switch {
	case key.Is(view.Again):
		in.Solve(in.state.Plan())
	case key.Is(view.TurnKey):
		in.state.Focus.Turn()
	case key.Is(openKey):
		in.Open(open.New(in.state, in.parts))
	case key.Is(writeKey):
		in.Open(write.New(in.state, in.parts, in.view()))
	default:
		return false
	}
	return true
}

// point turns the wheel into arrows, and passes a click to the tabs or the component in front.
func (in *input) point(mouse tea.MouseMsg) {
	if mouse.Action != tea.MouseActionPress {
		return
	}
	at := kit.Point{X: mouse.X, Y: mouse.Y}
	switch mouse.Button {
	case tea.MouseButtonWheelUp:
		in.front().Press("up")
	case tea.MouseButtonWheelDown:
		in.front().Press("down")
	case tea.MouseButtonLeft:
		if tab, found := in.header.tabAt(at); found && in.dialog == nil {
			in.switchTo(tab)
			in.settings.editing = false
		} else if in.replay != nil && in.dialog == nil && in.replay.Click(at) {
			in.notice, in.used = nil, true
		} else if clicker, ok := in.front().(view.Clicker); ok {
			clicker.Click(at)
		}
	}
	in.Refresh()
}

func (in *input) newHelp() *help.Help {
	sections := []help.Section{
		{Title: "In this view", Keys: in.view().Keys()},
		{Title: "The search", Keys: settingKeys},
		{Title: "Learning", Keys: in.extraKeys()},
		{Title: "Everywhere", Keys: []view.Binding{
			view.Again, openKey, writeKey, viewKeys, helpKey, suspendKey, quitKey,
		}},
	}
	terms := slices.Concat(in.view().Terms(), in.settings.terms())
	if in.replay != nil {
		sections = []help.Section{
			{Title: "The replay", Keys: in.replay.Keys()},
			{Title: "In this view", Keys: in.ownKeys()},
			{Title: "Everywhere", Keys: []view.Binding{
				writeKey, viewKeys, helpKey, suspendKey, quitKey.Meaning("quit", "quit"),
			}},
		}
		terms = append(in.replay.Terms(), terms...)
	}
	for _, extra := range in.extras {
		terms = append(extra.Terms(), terms...)
	}
	if in.player != nil {
		sections = slices.Insert(sections, 0, help.Section{Title: "In the lesson", Keys: in.player.Keys()})
		terms = slices.Concat(in.player.Terms(), terms)
	}
	return help.New(in.screen, sections, terms)
}

// usefulKeys are those that matter now, the most useful first.
func (in *input) usefulKeys() []view.Binding {
	own, extra := in.front().Keys(), in.extraKeys()
	switch {
	case in.dialog != nil || in.help != nil:
		return own
	case in.replay != nil:
		first, last := in.replay.Hints()
		if in.replay.Focused() {
			return first
		}
		return slices.Concat(first, in.ownKeys(), last, []view.Binding{writeKey, nextViewKeys.Binding})
	case in.settings.editing:
		return editingKeys
	case in.player != nil:
		return slices.Concat(in.player.Keys(), own, in.settings.runningKeys(), extra, []view.Binding{viewKeys})
	case in.state.Ended():
		return slices.Concat(own, []view.Binding{view.Again, openKey, writeKey}, extra,
			[]view.Binding{nextViewKeys.Binding})
	}
	return slices.Concat(in.settings.runningKeys(), own, extra, tuningKeys,
		[]view.Binding{openKey, writeKey, nextViewKeys.Binding})
}

// drawKeys names as many keys as fit, each once, and always help and quit.
func (in *input) drawKeys(c kit.Canvas) {
	name := func(key view.Binding) kit.Line { return key.Hint(in.screen.ASCII) }
	x, end := 0, c.Width
	if in.dialog == nil {
		end = c.WriteRight(0, kit.Concat(name(helpKey), name(quitKey)))
	}
	var named []string
	for _, key := range in.usefulKeys() {
		if key.Help().Desc == "" || slices.Contains(named, key.Help().Key) {
			continue
		}
		if x+name(key).Width() > end {
			return
		}
		x = c.Write(x, 0, name(key))
		named = append(named, key.Help().Key)
	}
}
