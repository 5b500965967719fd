package view

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/key"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
)

// A Prompt is a line of typed text with a cursor, and what went wrong with it. A [textinput.Model] does
// the editing. The drawing is done here, since a canvas takes no escape sequences.
type Prompt struct {
	Text, Fault string
	tail        int // runes after the cursor, so that the zero value has it at the end
}

var (
	// Erase are the keys that delete backwards.
	Erase = Bind("backspace", "erase", "erase", "backspace", "ctrl+h", "ctrl+u")
	// ClearLine deletes the whole text, wherever the cursor is.
	ClearLine = Bind("ctrl+u", "clear", "clear the text", "ctrl+u")

	// editKeys leave out textinput's ctrl+v, which would start a program to read the clipboard.
	editKeys = func(m textinput.KeyMap) []key.Binding {
		return []key.Binding{
			m.CharacterForward, m.CharacterBackward, m.WordForward, m.WordBackward, m.LineStart, m.LineEnd,
			m.DeleteCharacterForward, m.DeleteWordForward, m.DeleteWordBackward, m.DeleteAfterCursor,
		}
	}(textinput.DefaultKeyMap)
)

// Set replaces the text, and puts the cursor at its end.
func (p *Prompt) Set(text string) { p.Text, p.tail = text, 0 }

// AtEnd reports whether the cursor is after the last character.
func (p *Prompt) AtEnd() bool { return p.tail == 0 }

// Press reports whether the key was one that edits the text or moves the cursor. An empty prompt
// leaves the cursor keys to its owner.
func (p *Prompt) Press(k Key) bool {
	switch {
	case k.Is(ClearLine):
		*p = Prompt{}
	case p.tail == 1 && key.Matches(k, textinput.DefaultKeyMap.DeleteWordForward):
		return p.Press("delete") // in bubbles 1.0.0, deleting a word from the last character panics
	case k.Is(Erase) || utf8.RuneCountInString(string(k)) == 1 || p.Text != "" && key.Matches(k, editKeys...):
		// Bindings match a key by its name, so the name can stand in for the key.
		p.update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(k)})
	default:
		return false
	}
	return true
}

// Paste inserts text at the cursor, as one line and without its control characters.
func (p *Prompt) Paste(text string) {
	line := strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }), " ")
	p.update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(line), Paste: true})
}

func (p *Prompt) update(msg tea.KeyMsg) {
	input := textinput.New()
	input.KeyMap.Paste.SetEnabled(false)
	input.Cursor.SetMode(cursor.CursorStatic)
	input.Focus()
	input.SetValue(p.Text)
	input.SetCursor(input.Position() - p.tail)
	before := input.Value()
	input, _ = input.Update(msg)
	if input.Value() != before {
		p.Text, p.Fault = input.Value(), ""
	}
	p.tail = utf8.RuneCountInString(input.Value()) - input.Position()
}

// PastePath adds a path as a shell or a file manager gives it: without its line end, its
// quotes or its escapes. One that is absolute replaces the text.
func (p *Prompt) PastePath(text string) {
	path := strings.TrimSpace(text)
	switch {
	case len(path) >= 2 && strings.ContainsAny(path[:1], `'"`) && path[0] == path[len(path)-1]:
		path = strings.ReplaceAll(path[1:len(path)-1], `'\''`, "'")
	case strings.HasPrefix(path, "file:///"):
		if address, err := url.Parse(path); err == nil {
			path = address.Path
		}
	case filepath.Separator == '/':
		path = strings.NewReplacer(`\ `, " ", `\(`, "(", `\)`, ")", `\'`, "'", `\&`, "&").Replace(path)
	}
	if filepath.IsAbs(path) {
		p.Set("")
	}
	p.Paste(path)
}

// Path is the text with a leading ~ expanded, as a shell would.
func (p *Prompt) Path() string {
	rest, found := strings.CutPrefix(p.Text, "~/")
	if home, err := os.UserHomeDir(); found && err == nil {
		return home + string(filepath.Separator) + rest
	}
	return p.Text
}

// Line is the text and its cursor, scrolled so that the cursor is within width. The cursor is a block
// at the end and reverse video elsewhere, so it needs no colour.
func (p *Prompt) Line(width int) kit.Line {
	before, at, after := p.split()
	mark := kit.Setting.Text("█")
	if at != "" {
		mark = kit.Setting.Bolder().Reversed().Text(at)
	}
	rest := kit.Strong.Text(after)
	before = kit.Plain.Text(before).String()
	// Some of what follows the cursor stays in view too.
	for excess := kit.Width(before) + mark.Width() + min(rest.Width(), width/4) - width; excess > 0 && before != ""; {
		first, cells := format.FirstGlyph(before)
		before, excess = before[len(first):], excess-cells
	}
	return kit.Concat(kit.Strong.Text(before), mark, rest).Truncate(width)
}

// split splits the text around the character under the cursor, which may be several runes.
func (p *Prompt) split() (before, at, after string) {
	position := utf8.RuneCountInString(p.Text) - p.tail
	for after = p.Text; after != ""; after = after[len(at):] {
		at, _ = format.FirstGlyph(after)
		if position -= utf8.RuneCountInString(at); position < 0 {
			return strings.TrimSuffix(p.Text, after), at, after[len(at):]
		}
	}
	return p.Text, "", ""
}

// Draw draws the label, the text and the fault, and returns the canvas below them.
func (p *Prompt) Draw(c kit.Canvas, label string) kit.Canvas {
	const maxFaultRows = 5
	c = c.Lines(kit.Concat(kit.Muted.Text(label+" "), p.Line(c.Width-kit.Width(label)-1)))
	var fault []kit.Line
	for line := range strings.Lines(p.Fault) {
		fault = append(fault, kit.Pruned.Wrap(strings.TrimSpace(line), c.Width)...)
	}
	return c.Lines(fault[:min(len(fault), maxFaultRows)]...)
}
