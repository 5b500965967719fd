package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"

	"github.com/fathom/fathom/engine"
)

// A view fills the screen between the tabs and the settings.
type view struct {
	key, name string
	draw      func(d *dashboard, room size) []string
	// poolPage is the stretch of the pool that it lists.
	poolPage func(d *dashboard, room size) page
	// press handles the keys that are its own, and hints names them.
	press func(d *dashboard, pressed keyName) bool
	hints []key.Binding
}

// A view keeps its key from release to release, so the keys have gaps.
var views = []view{
	{key: "1", name: "Search", draw: (*dashboard).searchView, poolPage: (*dashboard).searchPage},
	{
		key: "3", name: "Pool", draw: (*dashboard).poolView, poolPage: (*dashboard).poolPage,
		press: (*dashboard).scrollPool, hints: []key.Binding{keys.line.help},
	},
}

// The dashboard is the Bubble Tea model.
type dashboard struct {
	Options
	feed  *feed
	frame frame
	// settings are as the user has asked, which the frame follows a moment later.
	settings engine.Settings
	screen   size

	view        int
	editing     int // an index into controls, or notEditing
	helping     bool
	poolOffset  int
	asked       page
	interrupted bool
}

func newDashboard(options Options, first *engine.Snapshot) *dashboard {
	return &dashboard{
		Options: options, feed: newFeed(options.Search), frame: frame{Snapshot: first},
		settings: first.Settings, editing: notEditing,
	}
}

func (d *dashboard) ended() bool { return d.frame.StoppedBy != "" }

func (d *dashboard) room() size {
	return size{max(d.screen.width, minWidth), max(d.screen.height, minHeight) - chromeRows}
}

// Init implements [tea.Model].
func (d *dashboard) Init() tea.Cmd { return d.feed.poll }

// Update implements [tea.Model].
func (d *dashboard) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	var next tea.Cmd
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		d.screen = size{msg.Width, msg.Height}
		if d.screen == (size{}) { // a serial line or a bare pty knows no size
			d.screen = size{minWidth, minHeight}
		}
	case frame:
		if d.frame, next = msg, d.feed.poll; msg.StoppedBy == engine.Failed {
			next = tea.Quit
		}
		if d.ended() {
			d.settings, d.editing = msg.Settings, notEditing
		}
	case tea.KeyMsg:
		for _, pressed := range keyNames(msg) {
			if quit := d.press(pressed); quit {
				return d, tea.Quit
			}
		}
	}
	if wanted := views[d.view].poolPage(d, d.room()); wanted != d.asked {
		d.asked = wanted
		d.feed.show(wanted)
	}
	return d, next
}

// keyNames splits keys that came too fast to be told apart, and drops pasted text.
func keyNames(msg tea.KeyMsg) []keyName {
	if msg.Paste {
		return nil
	}
	if msg.Type != tea.KeyRunes || msg.Alt {
		return []keyName{keyName(msg.String())}
	}
	names := make([]keyName, len(msg.Runes))
	for i, r := range msg.Runes {
		names[i] = keyName(r)
	}
	return names
}

func (d *dashboard) press(pressed keyName) (quit bool) {
	chosen := slices.IndexFunc(views, func(v view) bool { return v.key == string(pressed) })
	switch own := views[d.view].press; {
	case key.Matches(pressed, keys.quit, keys.interrupt):
		d.interrupted = key.Matches(pressed, keys.interrupt)
		return true
	case key.Matches(pressed, keys.help):
		d.helping = !d.helping
	case key.Matches(pressed, keys.leave):
		d.helping, d.editing = false, notEditing
	case chosen >= 0:
		d.view, d.helping = chosen, false
	case keys.nextView.direction(pressed) != 0:
		d.view, d.helping = wrap(d.view+keys.nextView.direction(pressed), len(views)), false
	case d.editing == notEditing && own != nil && own(d, pressed):
	case !d.ended():
		d.control(pressed)
	}
	return false
}

func wrap(index, count int) int { return (index + count) % count }

// View implements [tea.Model].
func (d *dashboard) View() string {
	var screen string
	switch {
	case d.screen == size{}:
	case d.screen.width < minWidth || d.screen.height < minHeight:
		screen = d.tooSmall()
	default:
		draw := views[d.view].draw
		if d.helping {
			draw = (*dashboard).helpView
		}
		lines := append([]string{d.titleLine(), d.tabsLine()}, draw(d, d.room())...)
		screen = strings.Join(append(lines, d.settingsLine(), d.hintsLine()), "\n")
	}
	if d.ASCII {
		return toASCII(screen)
	}
	return screen
}

func (d *dashboard) tooSmall() string {
	text := fmt.Sprintf("fathom needs %d×%d, and this terminal is %d×%d.\n%s. Press q to quit.",
		minWidth, minHeight, d.screen.width, d.screen.height, d.status())
	return lipgloss.NewStyle().Width(d.screen.width).MaxHeight(d.screen.height).Render(text)
}
