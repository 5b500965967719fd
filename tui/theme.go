package tui

import (
	"strings"

	"github.com/charmbracelet/lipgloss"

	"github.com/fathom/fathom/engine"
)

// Colours are the terminal's own, so they suit its theme, light or dark.
const (
	red     = lipgloss.Color("1")
	green   = lipgloss.Color("2")
	yellow  = lipgloss.Color("3")
	blue    = lipgloss.Color("4")
	magenta = lipgloss.Color("5")
	cyan    = lipgloss.Color("6")
	grey    = lipgloss.Color("8")
)

func ink(colour lipgloss.Color) lipgloss.Style { return lipgloss.NewStyle().Foreground(colour) }

var (
	plain    = lipgloss.NewStyle()
	strong   = plain.Bold(true)
	selected = strong.Reverse(true)
	muted    = plain.Faint(true)
	frameInk = ink(grey)
	bestInk  = ink(green)
	boundInk = ink(blue)
	markInk  = ink(magenta)
	countInk = ink(cyan)
	staleInk = ink(red)
)

// jobInks leave out red, which is for what is late or cut.
var jobInks = []lipgloss.Style{ink(blue), ink(yellow), ink(cyan), ink(magenta), ink(green)}

// jobInk takes a number from 1.
func jobInk(number int) *lipgloss.Style { return &jobInks[(number-1)%len(jobInks)] }

var statusInks = map[string]lipgloss.Style{
	"RUNNING":    selected.Foreground(blue),
	"PAUSED":     selected.Foreground(yellow),
	"OPTIMAL":    selected.Foreground(green),
	"INFEASIBLE": selected.Foreground(red),
	"STOPPED":    selected.Foreground(red),
}

// A glyph is a character with its ink. No two in one picture differ only in ink.
type glyph struct {
	char string
	ink  *lipgloss.Style
}

var (
	sideInk = ink(yellow)

	absentGlyph    = glyph{" ", &plain}
	activityGlyphs = [...]glyph{
		engine.Waiting:    {"·", &staleInk},
		engine.Preparing:  {"▒", &sideInk},
		engine.Generating: {"▄", &markInk},
		engine.Exploring:  {"▇", &countInk},
		engine.Improving:  {"▒", &sideInk},
		engine.Helping:    {"▒", &sideInk},
	}
)

// paint draws glyphs with one escape sequence for each run of the same ink.
func paint(glyphs []glyph) string {
	var out, run strings.Builder
	for i, g := range glyphs {
		run.WriteString(g.char)
		if i == len(glyphs)-1 || glyphs[i+1].ink != g.ink {
			out.WriteString(g.ink.Render(run.String()))
			run.Reset()
		}
	}
	return out.String()
}

var asciiStandIns = map[rune]rune{
	'╭': '+', '╮': '+', '╰': '+', '╯': '+', '└': '+', '┤': '|', '│': '|', '─': '-',
	'▁': '_', '▂': '_', '▃': '-', '▄': '=', '▅': '=', '▆': '#', '▇': '#', '█': '#', '▒': '%', '░': '.',
	'▏': '|', '▎': '|', '▍': '|', '▌': '|', '▋': '#', '▊': '#', '▉': '#',
	'·': '.', '…': '~', '×': 'x', '▲': '^', '→': '>', '←': '<', '↑': '^', '↓': 'v',
	'├': '+', '▶': '>', '◀': '<', '▸': '+', '○': 'o', '●': '#', '★': '*', '▷': '>', '◆': 'D', '≤': '<',
}

// toASCII redraws a screen cell for cell. Letters without a stand-in become "?".
func toASCII(screen string) string {
	var out strings.Builder
	for _, r := range screen {
		switch standIn, known := asciiStandIns[r]; {
		case r < 0x80:
			out.WriteRune(r)
		case known:
			out.WriteRune(standIn)
		case r >= 0x2800 && r <= 0x28ff: // braille
			out.WriteByte('*')
		default:
			out.WriteString(strings.Repeat("?", lipgloss.Width(string(r))))
		}
	}
	return out.String()
}
