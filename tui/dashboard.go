package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/lipgloss"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A view fills the screen between the tabs and the settings. Its key is its place
// in the list, from 1.
type view struct {
	name string
	draw func(d *dashboard, room size) []string
	// wants says what it needs beyond a snapshot.
	wants func(d *dashboard, room size) wants
	// press handles the keys that are its own, and hints names them.
	press func(d *dashboard, pressed keyName) bool
	hints []key.Binding
}

var views []view

// The views refer to the list that they are in, so it cannot be set where it is declared.
func init() {
	views = []view{
		{name: "Search", draw: (*dashboard).searchView, wants: (*dashboard).searchWants},
		{"Tree", (*dashboard).treeView, (*dashboard).treeWants, (*dashboard).pressInTree, []key.Binding{keys.move, keys.fold, keys.follow}},
		{"Pool", (*dashboard).poolView, (*dashboard).poolWants, (*dashboard).scrollPool, []key.Binding{keys.line.help}},
		{"Schedule", (*dashboard).scheduleView, (*dashboard).scheduleWants, (*dashboard).pressInSchedule, []key.Binding{keys.zoom.help, keys.scroll}},
		{name: "Tune", draw: (*dashboard).tuneView, press: (*dashboard).pressInTune, hints: []key.Binding{keys.repeat, keys.sweep, keys.axis, keys.adopt}},
		{name: "Rules", draw: (*dashboard).rulesView, press: (*dashboard).pressInRules, hints: []key.Binding{keys.choose, keys.flip, keys.repeat}},
	}
}

// The dashboard is the Bubble Tea model.
type dashboard struct {
	Options
	run    *session.Run
	kernel string
	feed   *feed
	frame  frame
	asked  wants
	// settings and options are as the user has asked. The frame follows the settings
	// a moment later; the options are for the next search.
	settings engine.Settings
	options  models.Options
	starting bool // another search is on its way
	screen   size

	view     int
	editing  int // an index into controls, or notEditing
	helping  bool
	dialog   dialog // nil unless one is open
	notice   string // until the next key
	commands []tea.Cmd

	poolOffset int
	rule       int // chosen in the Rules view
	tree       treeState
	gantt      ganttState
	tune       tuneState
	course     course

	interrupted bool
}

// A dialog takes the view's place, and all the keys.
type dialog interface {
	draw(room size) []string
	press(d *dashboard, pressed keyName)
}

func newDashboard(options Options) *dashboard {
	d := &dashboard{Options: options}
	d.adopt(options.First)
	return d
}

func (d *dashboard) close() {
	d.feed.close()
	d.tune.stopSweep()
}

// objective writes an objective or a bound in the user's unit.
func (d *dashboard) objective(value int64) string { return d.places().Show(value) }

func (d *dashboard) places() format.Places { return d.run.Instance.Labels().Objective() }

func (d *dashboard) ended() bool { return d.frame.StoppedBy != "" }

func (d *dashboard) room() size {
	return size{max(d.screen.width, minWidth), max(d.screen.height, minHeight) - len(d.heading()) - footerRows}
}

// later has a command run off the goroutine that answers keys.
func (d *dashboard) later(command tea.Cmd) { d.commands = append(d.commands, command) }

// A task is a message that acts on the dashboard.
type task func(d *dashboard)

// Init implements [tea.Model].
func (d *dashboard) Init() tea.Cmd {
	_, commands := d.Update(nil)
	return commands
}

// Update implements [tea.Model].
func (d *dashboard) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		d.screen = size{msg.Width, msg.Height}
		if d.screen == (size{}) { // a serial line or a bare pty knows no size
			d.screen = size{minWidth, minHeight}
		}
	case frame:
		d.receive(msg)
	case task:
		msg(d)
	case tea.KeyMsg:
		for _, pressed := range keyNames(msg, d.dialog != nil) {
			d.press(pressed)
		}
	case tea.MouseMsg:
		d.point(msg)
	}
	if wanted := d.wanted(); wanted != d.asked {
		d.asked = wanted
		d.feed.show(wanted)
	}
	commands := d.commands
	d.commands = nil
	return d, tea.Batch(commands...)
}

func (d *dashboard) wanted() (wanted wants) {
	if ask := views[d.view].wants; ask != nil {
		wanted = ask(d, d.room())
	}
	wanted.tree = wanted.tree || d.Lesson != nil
	return wanted
}

func (d *dashboard) receive(f frame) {
	if f.feed != d.feed {
		return // it is of an earlier search
	}
	if d.frame = f; f.StoppedBy == engine.Failed {
		d.later(tea.Quit)
		return
	}
	if d.later(d.feed.poll); d.ended() {
		// What was asked for the next search stands, but this one is no longer paused.
		d.settings.Paused = false
	}
	d.followLesson()
}

// keyNames splits keys that came too fast to be told apart. Pasted text is no command.
func keyNames(msg tea.KeyMsg, typing bool) []keyName {
	if msg.Paste && !typing {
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

func (d *dashboard) press(pressed keyName) {
	d.notice = ""
	chosen := slices.Index(keys.views.Keys(), string(pressed))
	switch own := views[d.view].press; {
	case key.Matches(pressed, keys.interrupt) || d.dialog == nil && key.Matches(pressed, keys.quit):
		d.interrupted = key.Matches(pressed, keys.interrupt)
		d.later(tea.Quit)
	case d.dialog != nil:
		d.dialog.press(d, pressed)
	case key.Matches(pressed, keys.help):
		d.helping = !d.helping
	case key.Matches(pressed, keys.leave) && (d.helping || d.editing != notEditing):
		d.helping, d.editing = false, notEditing
	case chosen >= 0:
		d.show(chosen)
	case keys.nextView.direction(pressed) != 0:
		d.show(wrap(d.view+keys.nextView.direction(pressed), len(views)))
	case d.Lesson != nil && key.Matches(pressed, keys.goOn):
		d.advanceLesson()
	case d.editing == notEditing && own != nil && own(d, pressed):
	case key.Matches(pressed, keys.repeat):
		d.repeat()
	case key.Matches(pressed, keys.open):
		d.dialog = newOpener()
	case key.Matches(pressed, keys.write):
		d.dialog = newWriter(d.run.Instance)
	default:
		d.control(pressed)
	}
}

func (d *dashboard) show(view int) { d.view, d.helping, d.editing = view, false, notEditing }

// point turns a click on a tab into its view, and the wheel into arrows.
func (d *dashboard) point(mouse tea.MouseMsg) {
	arrow, scrolls := map[tea.MouseButton]keyName{tea.MouseButtonWheelUp: "up", tea.MouseButtonWheelDown: "down"}[mouse.Button]
	switch {
	case mouse.Action != tea.MouseActionPress:
	case scrolls && (d.dialog != nil || views[d.view].press != nil && d.editing == notEditing):
		d.press(arrow)
	case mouse.Button == tea.MouseButtonLeft && mouse.Y == 1 && d.dialog == nil && d.showsTabs():
		if view, found := tabAt(mouse.X); found {
			d.show(view)
		}
	}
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
		screen = strings.Join(slices.Concat(d.heading(), d.body(), []string{d.settingsLine(), d.hintsLine()}), "\n")
	}
	if d.ASCII {
		return toASCII(screen)
	}
	return screen
}

func (d *dashboard) body() (lines []string) {
	switch room := d.room(); {
	case d.dialog != nil:
		return d.dialog.draw(room)
	case d.helping:
		return d.helpView(room)
	default:
		lines = views[d.view].draw(d, room)
	}
	// A notice or a hint stands in the view's bottom border.
	message := d.notice
	if hint := d.hint(); message == "" && hint != "" && d.Lesson == nil {
		message = sideInk.Render("hint: " + hint)
	}
	if message != "" {
		lines[len(lines)-1] = bottomBorder(message, d.screen.width)
	}
	return lines
}

func (d *dashboard) tooSmall() string {
	text := fmt.Sprintf("fathom needs %d×%d, and this terminal is %d×%d.\n%s. Press q to quit.",
		minWidth, minHeight, d.screen.width, d.screen.height, d.status())
	return lipgloss.NewStyle().Width(d.screen.width).MaxHeight(d.screen.height).Render(text)
}
