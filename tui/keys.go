package tui

import (
	"github.com/charmbracelet/bubbles/key"
)

// A pair of keys turns one setting down and up, and has one line of help.
type pair struct{ down, up, help key.Binding }

func bind(label, does string, keys ...string) key.Binding {
	return key.NewBinding(key.WithKeys(keys...), key.WithHelp(label, does))
}

func bindPair(label, does string, down, up []string) pair {
	return pair{bind("", "", down...), bind("", "", up...), bind(label, does, append(down, up...)...)}
}

// direction is -1 or 1 for the pair's keys, and 0 for any other.
func (p pair) direction(pressed keyName) int {
	switch {
	case key.Matches(pressed, p.down):
		return -1
	case key.Matches(pressed, p.up):
		return 1
	}
	return 0
}

// A keyName is one key press, as Bubble Tea spells it.
type keyName string

func (k keyName) String() string { return string(k) }

// rows is how far a key moves in a list of which a page is that long.
func (k keyName) rows(page int) int {
	const toTheEnd = 1 << 30
	return keys.line.direction(k) + keys.screen.direction(k)*page + keys.ends.direction(k)*toTheEnd
}

var keys = struct {
	pause, step, strategy, auto, views, leave, help, quit, interrupt key.Binding
	repeat, open, write, goOn, confirm, cancel, erase                key.Binding
	move, fold, follow, scroll, sweep, axis, adopt, choose, flip     key.Binding
	threads, depth, pool, speed, nextView, pick, adjust              pair
	line, screen, ends, across, zoom                                 pair
}{
	pause:     bind("space", "pause", " "),
	step:      bind("n", "step", "n"),
	strategy:  bind("s", "strategy", "s"),
	auto:      bind("a", "auto", "a"),
	views:     bind("1-6 tab", "views", "1", "2", "3", "4", "5", "6"),
	leave:     bind("esc", "done", "esc", "enter"),
	help:      bind("?", "help", "?"),
	quit:      bind("q", "quit", "q"),
	interrupt: bind("ctrl+c", "interrupt", "ctrl+c"),
	repeat:    bind("r", "again", "r"),
	open:      bind("o", "open", "o"),
	write:     bind("w", "write", "w"),
	goOn:      bind("enter", "go on", "enter"),
	confirm:   bind("enter", "confirm", "enter"),
	cancel:    bind("esc", "cancel", "esc"),
	erase:     bind("backspace", "erase", "backspace", "ctrl+h"),
	move:      bind("arrows", "move", "up"),
	fold:      bind("enter", "fold", "enter"),
	follow:    bind("f", "follow", "f"),
	scroll:    bind("arrows", "scroll", "up"),
	sweep:     bind("m", "sweep", "m"),
	axis:      bind("x", "axis", "x"),
	adopt:     bind("enter", "adopt", "enter"),
	choose:    bind("↑ ↓", "choose", "up"),
	flip:      bind("enter", "switch", "enter"),
	threads:   bindPair("+/-", "threads", []string{"-", "_"}, []string{"+", "="}),
	depth:     bindPair("[ ]", "depth", []string{"["}, []string{"]"}),
	pool:      bindPair("{ }", "pool", []string{"{"}, []string{"}"}),
	speed:     bindPair("< >", "speed", []string{"<"}, []string{">"}),
	nextView:  bindPair("tab", "view", []string{"shift+tab"}, []string{"tab"}),
	pick:      bindPair("← →", "pick a setting", []string{"left"}, []string{"right"}),
	adjust:    bindPair("↑ ↓", "change it", []string{"down"}, []string{"up"}),
	line:      bindPair("↑ ↓", "scroll", []string{"up", "k"}, []string{"down", "j"}),
	screen:    bindPair("pgup pgdn", "page", []string{"pgup"}, []string{"pgdown"}),
	ends:      bindPair("home end", "ends", []string{"home", "g"}, []string{"end", "G"}),
	across:    bindPair("← →", "across", []string{"left", "h"}, []string{"right", "l"}),
	zoom:      bindPair("z x", "zoom in, out", []string{"x", "Z"}, []string{"z"}),
}
