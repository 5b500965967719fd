package columns

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/terminal"
	"github.com/fathom/fathom/tui/internal/view"
)

// A Page is the dialog on a screen of its own, before there is any search to show. It is a Bubble
// Tea model. If it ends with neither an instance nor a refusal, it was interrupted.
type Page struct {
	Instance models.Instance
	Options  instances.Options
	Refusal  error

	dialog  *Dialog
	pending []tea.Cmd
	size    kit.Size
	screen  kit.Screen
}

// NewPage returns the page for a question that came from loading with those options.
func NewPage(
	source string, load func(instances.Options) (models.Instance, error), question *table.Question,
	options instances.Options, ascii bool,
) *Page {
	p := &Page{Options: options, screen: kit.Screen{ASCII: ascii, Depth: terminal.ColourDepth()}}
	p.dialog = New(Host{
		Source: source, Load: load,
		Background: func(work func() func()) {
			p.later(func() tea.Msg { return work() })
		},
		Accept: func(instance models.Instance, answers instances.Options) {
			p.Instance, p.Options = instance, answers
			p.later(tea.Quit)
		},
		Cancel: func(open error) {
			p.Refusal = open
			p.later(tea.Quit)
		},
	}, question, options)
	return p
}

func (p *Page) later(command tea.Cmd) { p.pending = append(p.pending, command) }

// Init implements [tea.Model].
func (*Page) Init() tea.Cmd { return nil }

// Update implements [tea.Model].
func (p *Page) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	p.pending = nil
	switch msg := msg.(type) {
	case func():
		msg()
	case tea.WindowSizeMsg:
		p.size = kit.Size{Width: msg.Width, Height: msg.Height}
	case tea.KeyMsg:
		p.press(msg)
	case tea.MouseMsg:
		if msg.Action == tea.MouseActionPress && msg.Button == tea.MouseButtonLeft {
			p.dialog.Click(kit.Point{X: msg.X, Y: msg.Y})
		}
	}
	return p, tea.Batch(p.pending...)
}

func (p *Page) press(msg tea.KeyMsg) {
	switch {
	case msg.Paste:
		p.dialog.Paste(string(msg.Runes))
	case msg.Type == tea.KeyCtrlC:
		p.later(tea.Quit)
	case msg.Type == tea.KeyCtrlZ:
		p.later(terminal.Suspend)
	default:
		for _, key := range view.KeysOf(msg) {
			p.dialog.Press(key)
		}
	}
}

// View implements [tea.Model].
func (p *Page) View() string {
	size := p.size
	if size == (kit.Size{}) {
		size = kit.Size{Width: view.MinWidth, Height: view.MinHeight}
	}
	body, footer := p.screen.Blank(size).SplitBottom(1)
	p.dialog.Draw(body.Lines(kit.Bound.Bolder().Text(" fathom")))
	x := 0
	for _, key := range p.dialog.Keys() {
		x = footer.Write(x, 0, key.Hint(p.screen.ASCII))
	}
	return p.screen.Render()
}
