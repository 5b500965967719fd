package view

import (
	"slices"
	"strings"
	"unicode"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/tui/internal/kit"
)

// A Key is one key press, as Bubble Tea spells it: "a", " ", "enter", "ctrl+u".
type Key string

func (k Key) String() string { return string(k) }

// KeysOf returns the keys in a message that is not a paste. Fast typing arrives as one message.
func KeysOf(msg tea.KeyMsg) (keys []Key) {
	if msg.Type != tea.KeyRunes {
		return []Key{Key(msg.String())}
	}
	for _, r := range msg.Runes {
		switch {
		case unicode.IsControl(r): // on Windows, a bare Ctrl, Alt or dead key arrives as NUL
		case msg.Alt && r <= unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)):
			keys = append(keys, "alt+"+Key(r))
		default: // on Windows, a character typed with AltGr has Alt set
			keys = append(keys, Key(r))
		}
	}
	return keys
}

// A Binding is some keys, with a word for the last line of the screen and more for `?`.
type Binding struct {
	key.Binding
	Does string
}

// Bind returns a binding: Bind("f", "follow", "follow the search", "f").
func Bind(label, word, does string, keys ...string) Binding {
	return Binding{key.NewBinding(key.WithKeys(keys...), key.WithHelp(label, word)), does}
}

// Label is the keys as the screen names them. In ASCII arrows are spelled, since < and > are keys too.
func (b Binding) Label(ascii bool) string {
	if ascii {
		return spelledArrows.Replace(b.Help().Key)
	}
	return b.Help().Key
}

// Hint is the binding's entry in the last line of the screen.
func (b Binding) Hint(ascii bool) kit.Line {
	return kit.Concat(kit.Setting.Bolder().Text(" "+b.Label(ascii)), kit.Muted.Text(" "+b.Help().Desc+" "))
}

var spelledArrows = strings.NewReplacer(
	"← →", "left/right", "↑ ↓", "up/down", "←", "left", "→", "right", "↑", "up", "↓", "down")

// Meaning returns the same keys with other words.
func (b Binding) Meaning(word, does string) Binding {
	return Bind(b.Help().Key, word, does, b.Keys()...)
}

// Labelled returns the same keys with another label.
func (b Binding) Labelled(label string) Binding {
	return Bind(label, b.Help().Desc, b.Does, b.Keys()...)
}

// Is reports whether the key is one of a binding's.
func (k Key) Is(bindings ...Binding) bool {
	return slices.ContainsFunc(bindings, func(b Binding) bool { return key.Matches(k, b.Binding) })
}

// A Pair is keys that decrease and increase one value.
type Pair struct {
	Binding
	down []string
}

// BindPair returns a pair, as [Bind] does a binding.
func BindPair(label, word, does string, down, up []string) Pair {
	return Pair{Bind(label, word, does, slices.Concat(down, up)...), down}
}

// Direction is -1 or 1 for the pair's keys, and 0 for any other.
func (p Pair) Direction(k Key) int {
	switch {
	case slices.Contains(p.down, string(k)):
		return -1
	case k.Is(p.Binding):
		return 1
	}
	return 0
}

// The keys that mean the same in every component.
var (
	UpDown    = BindPair("↑ ↓", "scroll", "scroll", []string{"up", "k"}, []string{"down", "j"})
	LeftRight = BindPair("← →", "across", "move across", []string{"left", "h"}, []string{"right", "l"})
	Page      = BindPair("pgup pgdn", "page", "a page up or down", []string{"pgup"}, []string{"pgdown"})
	Ends      = BindPair("home end", "ends", "the first or the last", []string{"home", "g"}, []string{"end", "G"})
	Zoom      = BindPair("z x", "zoom", "zoom in or out", []string{"x", "Z"}, []string{"z"})
	Enter     = Bind("enter", "confirm", "confirm", "enter")
	Escape    = Bind("esc", "cancel", "cancel", "esc")
	Again     = Bind("r", "again", "solve again", "r")
)

// Rows is how far the key moves in a list of which a page is that long; 0 if it does not.
func (k Key) Rows(page int) int {
	const toTheEnd = 1 << 30
	return UpDown.Direction(k) + Page.Direction(k)*max(page, 1) + Ends.Direction(k)*toTheEnd
}

// Wrap wraps an index around a list, in either direction.
func Wrap(index, count int) int { return (index + count) % count }
