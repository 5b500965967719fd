package tui

import (
	"strings"

	"github.com/charmbracelet/bubbles/key"
	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
)

var keyHelp = []struct {
	binding key.Binding
	does    string
}{
	{keys.pause, "pause or resume"},
	{keys.step, "when paused, one node"},
	{keys.speed.help, "slower or faster"},
	{keys.threads.help, "a thread more or fewer"},
	{keys.depth.help, "depth down or up"},
	{keys.pool.help, "pool halved or doubled"},
	{keys.auto, "depth and pool to auto"},
	{keys.strategy, "next strategy"},
	{keys.pick.help, "pick a setting (Search)"},
	{keys.adjust.help, "change it, or scroll"},
	{keys.repeat, "solve again"},
	{keys.open, "open an instance"},
	{keys.write, "write the result"},
	{keys.views, "change the view"},
	{keys.help, "close this help"},
	{keys.quit, "quit, leaving the result"},
}

var glossary = [][2]string{
	{"node", "A partial schedule. Expanding it lists the ways to go on."},
	{"bound", "No schedule can be better. A node whose bound reaches the best is pruned."},
	{"gap", "How far the best may be from optimal."},
	{"pool", "Open nodes that any thread may take. When it is full, threads dive."},
	{"depth", "No deeper node enters the pool."},
	{"stale", "In the pool, but already beaten."},
}

func (d *dashboard) helpView(room size) []string {
	const labelWidth = 10
	left, right := size{38, room.height}, size{room.width - 38, room.height}
	var keyLines, words []string
	for _, line := range keyHelp {
		keyLines = append(keyLines, countInk.Render(fit(line.binding.Help().Key, labelWidth))+line.does)
	}
	define := func(term, meaning string, indent int) {
		for line := range strings.SplitSeq(ansi.Wordwrap(meaning, right.inside().width-indent, ""), "\n") {
			words, term = append(words, strong.Render(fit(term, indent))+line), ""
		}
	}
	for _, entry := range glossary {
		define(entry[0], entry[1], 6)
	}
	words = append(words, "", muted.Render("strategy"))
	define(string(d.settings.Strategy), d.settings.Strategy.Summary(), labelWidth)
	// The other strategies follow only if all of them fit.
	essential := len(words)
	for _, strategy := range engine.Strategies() {
		if strategy != d.settings.Strategy {
			define(string(strategy), strategy.Summary(), labelWidth)
		}
	}
	if len(words) > right.inside().height {
		words = words[:essential]
	}
	return beside(panel(left, "Keys", "", keyLines), panel(right, "Words", "", words))
}
