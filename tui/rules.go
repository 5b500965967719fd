package tui

import (
	"fmt"
	"slices"
	"time"

	"github.com/charmbracelet/bubbles/key"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

// switchable leaves out the engine's own rule, which is the last.
func (f frame) switchable() []engine.RuleCount { return f.Rules[:len(f.Rules)-1] }

// wantsRule says whether a rule is to be on in the next search.
func (d *dashboard) wantsRule(rule engine.Rule) bool {
	return slices.Contains(d.options.Enable, rule.Name) || rule.Enabled && !slices.Contains(d.options.Disable, rule.Name)
}

func (d *dashboard) rulesView(room size) []string {
	about := size{room.width, 6}
	list, rules := size{room.width, room.height - about.height}, d.frame.Rules
	var cuts int64
	var spent time.Duration
	var names []string
	for _, rule := range rules {
		cuts, spent, names = cuts+rule.Pruned, spent+rule.Time, append(names, rule.Name)
	}
	// With room to spare, each rule's words stand beside it.
	nameWidth, inner := widest(names), list.inside()
	barWidth := min(16, (inner.width-nameWidth-41)/2)
	share := func(part, whole float64) string {
		if part == 0 {
			return fit("", barWidth+6)
		}
		return alignRight(format.Percent(part/whole), 5) + " " + countInk.Render(bar(part/whole, barWidth))
	}
	row := func(marker, state, name, kind, count, cuts, time, summary string) string {
		line := marker + fit(state, 9) + fit(name, nameWidth+1) + fit(kind, 10) + alignRight(count, 6) + " " + fit(cuts, barWidth+7) + fit(time, barWidth+6)
		return firstFitting(inner.width-20, line+" ", line) + summary
	}
	lines := []string{muted.Render(row(" ", "switch", "rule", "kind", "cuts", "of all cuts", " of the time", ""))}
	first := max(0, min(d.rule-inner.height/2, len(rules)-inner.height+1))
	for i := first; i < min(len(rules), first+inner.height-1); i++ {
		rule, marker, count, summary := rules[i], " ", "", ""
		state, name, kind := d.switchText(rule.Rule), rule.Name, string(rule.Kind)
		if i == len(rules)-1 {
			state, kind = "", "the rest"
		}
		if i == d.rule {
			marker, name = strong.Render("▶"), selected.Render(name)
		}
		if rule.Kind != engine.Heuristic && (rule.Enabled || rule.Pruned > 0) {
			count = format.Short(rule.Pruned)
		}
		if inner.width > nameWidth+2*barWidth+70 {
			summary = muted.Render(rule.Summary)
		}
		lines = append(lines, row(marker, state, name, muted.Render(kind), count,
			share(float64(rule.Pruned), float64(cuts)), share(float64(rule.Time), float64(spent)), summary))
	}
	return append(panel(list, "Rules", muted.Render("times are sampled"), lines), d.aboutRule(about)...)
}

func (d *dashboard) switchText(rule engine.Rule) string {
	word := map[bool]string{true: "on", false: "off"}
	switch wanted := d.wantsRule(rule); {
	case wanted != rule.Enabled:
		return sideInk.Render(word[rule.Enabled] + "→" + word[wanted])
	case wanted:
		return bestInk.Render("[x] on")
	}
	return muted.Render("[ ] off")
}

func (d *dashboard) aboutRule(room size) []string {
	rule := d.frame.Rules[d.rule].Rule
	how := muted.Render("A switch takes a new search.")
	if d.wantsRule(rule) != rule.Enabled && (!rule.Live || d.ended()) {
		how = sideInk.Render("This cannot change in mid-search. Press r to start again with it.")
	} else if rule.Live && !d.ended() {
		how = muted.Render("It can be switched while the search runs.")
	}
	lines := wrapped(rule.Summary, room.inside().width, plain)
	return panel(room, rule.Name, muted.Render(string(rule.Kind)), append(lines[:min(len(lines), 3)], how))
}

func (d *dashboard) pressInRules(pressed keyName) bool {
	rules := d.frame.switchable()
	if !key.Matches(pressed, keys.flip) {
		d.rule = min(max(d.rule+pressed.rows(8), 0), len(rules)-1)
		return pressed.rows(1) != 0
	}
	id, rule := engine.RuleID(d.rule), rules[d.rule].Rule
	on, other := !d.wantsRule(rule), func(name string) bool { return name == rule.Name }
	d.options.Enable, d.options.Disable = slices.DeleteFunc(slices.Clone(d.options.Enable), other), slices.DeleteFunc(slices.Clone(d.options.Disable), other)
	if on {
		d.options.Enable = append(d.options.Enable, rule.Name)
	} else {
		d.options.Disable = append(d.options.Disable, rule.Name)
	}
	if search := d.run.Search; rule.Live && !d.ended() {
		d.feed.send(func() { search.Switch(id, on) })
	} else if on != rule.Enabled {
		d.notice = sideInk.Render(fmt.Sprintf("press r to start again with the switch to %s", rule.Name))
	}
	return true
}
