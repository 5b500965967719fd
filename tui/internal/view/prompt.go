package view

import (
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/fathom/fathom/tui/internal/kit"
)

// A Prompt is a line of typed text, and what went wrong with it.
type Prompt struct {
	Text, Fault string
}

// Press reports whether the key was one that changes the text.
func (p *Prompt) Press(key Key) bool {
	switch {
	case key == "backspace" || key == "ctrl+h":
		_, last := utf8.DecodeLastRuneInString(p.Text)
		p.Text = p.Text[:len(p.Text)-last]
	case key == "ctrl+u":
		p.Text = ""
	case utf8.RuneCountInString(string(key)) == 1:
		p.Text += string(key)
	default:
		return false
	}
	p.Fault = ""
	return true
}

// Paste adds text, as one line.
func (p *Prompt) Paste(text string) {
	p.Text += strings.Join(strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' }), " ")
	p.Fault = ""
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
		p.Text = ""
	}
	p.Paste(path)
}

// Path is the text with a leading ~ spelled out, as a shell would.
func (p *Prompt) Path() string {
	rest, found := strings.CutPrefix(p.Text, "~/")
	if home, err := os.UserHomeDir(); found && err == nil {
		return home + string(filepath.Separator) + rest
	}
	return p.Text
}

// Draw keeps the end of a long text in view, and returns the canvas below the fault.
func (p *Prompt) Draw(c kit.Canvas, label string) kit.Canvas {
	const mostFaultRows = 5
	text, room := kit.Plain.Text(p.Text).String(), c.Width-kit.Width(label)-2
	for width := kit.Width(text); width > room && text != ""; {
		first, size := utf8.DecodeRuneInString(text)
		text = text[size:]
		width -= kit.Width(string(first))
	}
	c = c.Lines(kit.Concat(kit.Muted.Text(label+" "), kit.Strong.Text(text), kit.Setting.Text("█")))
	var fault []kit.Line
	for line := range strings.Lines(p.Fault) {
		fault = append(fault, kit.Pruned.Wrap(strings.TrimSpace(line), c.Width)...)
	}
	return c.Lines(fault[:min(len(fault), mostFaultRows)]...)
}
