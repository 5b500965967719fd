// Package rules is the view of the bounds, dominance rules, exact searches, heuristics and
// other rules: what each does, what it gains, what it costs, and its switch.
package rules

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

var switchKey = view.Enter.Meaning("switch", "switch it on or off")

// A View is the Rules view.
type View struct {
	state  *view.State
	shell  view.Shell
	chosen int
	first  int        // the rule at the top of the list
	list   kit.Canvas // the rows of the rules, as last drawn
}

// New returns the view.
func New(state *view.State, shell view.Shell) *View { return &View{state: state, shell: shell} }

// Name implements [view.View].
func (*View) Name() string { return "Rules" }

// Begin implements [view.Beginner].
func (v *View) Begin(previous *view.Outcome) {
	if !v.state.SameInstance(previous) {
		v.chosen = max(0, slices.IndexFunc(v.state.Now.Rules, func(r engine.RuleCount) bool { return r.Enabled }))
	}
}

// isEngines reports whether a rule is the engine's own, which is the last and has no switch.
func (v *View) isEngines(index int) bool { return index == len(v.state.Now.Rules)-1 }

// wanted says whether a rule is to be on in the next search.
func (v *View) wanted(rule engine.Rule) bool {
	problem, options := v.state.Run.Instance.Problem(), v.state.Options
	return slices.Contains(problem.CurrentNames(options.Enable), rule.Name) ||
		rule.Enabled && !slices.Contains(problem.CurrentNames(options.Disable), rule.Name)
}

// Draw implements [view.Component]. With rows to spare, every rule is explained and not
// only the chosen one.
func (v *View) Draw(c kit.Canvas) {
	minAbout := v.longestSummary(c.Inside().Width) + 1 + kit.PanelRows
	list, about := c.SplitTop(min(len(v.state.Now.Rules)+2+kit.PanelRows, c.Height-minAbout))
	v.drawList(list)
	all := v.summaries(about.Inside().Width)
	needed := len(slices.Concat(all...)) + kit.PanelRows
	kinds := kindTable(v.state.Now)
	left := about.Height - len(kinds.Rows) - 1 - kit.PanelRows
	if left >= needed || needed > about.Height && left >= minAbout {
		var below kit.Canvas
		about, below = about.SplitTop(left)
		kinds.Draw(below.Panel("By kind"))
	}
	if needed <= about.Height {
		rest, gap := about.Panel("What each rule says", v.howToSwitch()), min(1, (about.Height-needed+1)/len(all))
		for _, lines := range all {
			_, rest = rest.Lines(lines...).SplitTop(gap)
		}
		return
	}
	rule := v.state.Now.Rules[v.chosen]
	text, last := about.Panel(rule.Name, kit.Muted.Text(string(rule.Kind))).SplitBottom(1)
	text.Lines(kit.Plain.Wrap(rule.Summary, text.Width)...)
	last.Write(0, 0, v.howToSwitch())
}

// longestSummary is in lines of that width.
func (v *View) longestSummary(width int) (lines int) {
	for _, rule := range v.state.Now.Rules {
		lines = max(lines, len(kit.Plain.Wrap(rule.Summary, width)))
	}
	return lines
}

// summaries has some lines for each rule.
func (v *View) summaries(width int) (all [][]kit.Line) {
	margin := 0
	for _, rule := range v.state.Now.Rules {
		margin = max(margin, kit.Width(rule.Name)+4)
	}
	for i, rule := range v.state.Now.Rules {
		style := kit.Muted
		if i == v.chosen {
			style = kit.Plain
		}
		name := kit.Concat(kit.Cursor(i == v.chosen), kit.Strong.Text(rule.Name))
		var lines []kit.Line
		for _, line := range style.Wrap(rule.Summary, width-margin) {
			lines, name = append(lines, kit.Concat(name.Fit(margin), line)), nil
		}
		all = append(all, lines)
	}
	return all
}

func (v *View) drawList(c kit.Canvas) {
	rules := v.state.Now.Rules
	inner := c.Panel("Rules", kit.Muted.Text("times are sampled"))
	var pruned int64
	spent, nameWidth := spentTime(v.state.Now), 0
	for _, rule := range rules {
		pruned, nameWidth = pruned+rule.Pruned, max(nameWidth, kit.Width(rule.Name))
	}
	const otherColumns = 47 // all but the names and the two bars
	barWidth := kit.Clamp((inner.Width-nameWidth-otherColumns)/2, 3, 50)
	share := func(part, whole float64, style kit.Style) kit.Line {
		percent := kit.Plain.Text(view.Share(part / max(whole, 1))).AlignRight(6)
		return kit.Concat(kit.Bar(part/max(whole, 1), barWidth, style), percent)
	}
	table := kit.Table{Columns: []kit.Column{
		{Title: "  switch"}, {Title: "rule"}, {Title: "kind"}, {Title: "pruned", Right: true},
		{Title: "share"}, {Title: "its time"},
	}}
	v.list = inner.Sub(0, 1, inner.Width, inner.Height-2) // between the heading and the row of the tree
	v.first = kit.Scroll(v.chosen, len(rules), v.list.Height)
	if len(rules) > v.list.Height {
		c.Footnote(kit.Setting.Textf("rules %d-%d of %d", v.first+1, v.first+v.list.Height, len(rules)))
	}
	for i := v.first; i < min(len(rules), v.first+v.list.Height); i++ {
		rule, name := rules[i], kit.Plain
		var count, ofPruned, ofTime kit.Line
		if rule.Pruned > 0 || rule.Enabled && (rule.Kind == engine.Bound || rule.Kind == engine.Dominance) {
			count = kit.Plain.Text(format.Short(rule.Pruned))
			ofPruned = share(float64(rule.Pruned), float64(pruned), kit.Pruned)
		}
		if rule.Enabled && !v.isEngines(i) || rule.Time > 0 {
			ofTime = share(float64(rule.Time), float64(spent), kit.Nodes)
		} else if !rule.Enabled {
			name = kit.Muted
		}
		if i == v.chosen {
			name = kit.Selected
		}
		table.Add(kit.Concat(kit.Cursor(i == v.chosen), v.switchText(i)), name.Text(rule.Name),
			kit.Muted.Text(string(rule.Kind)), count, ofPruned, ofTime)
	}
	ofTree := share(float64(v.state.Now.TreeTime), float64(spent), kit.Nodes)
	table.Add(nil, kit.Muted.Text("no rule"), kit.Muted.Text("tree"), nil, nil, ofTree)
	table.Draw(inner)
}

func (v *View) switchText(index int) kit.Line {
	rule := v.state.Now.Rules[index].Rule
	switch wanted := v.wanted(rule); {
	case v.isEngines(index):
		return kit.Muted.Text("always")
	case wanted && rule.Enabled:
		return kit.Incumbent.Text("[x] on")
	case wanted:
		return kit.Setting.Text("off→on")
	case rule.Enabled:
		return kit.Setting.Text("on→off")
	}
	return kit.Muted.Text("[ ] off")
}

func (v *View) howToSwitch() kit.Line {
	rule := v.state.Now.Rules[v.chosen].Rule
	live := rule.Live && !v.state.Ended()
	switch {
	case v.isEngines(v.chosen):
		return kit.Muted.Text("It is always on, and takes no time.")
	case v.state.ReadOnly:
		return nil
	case live:
		return kit.Muted.Text("It can be switched while the search runs.")
	case v.wanted(rule) != rule.Enabled:
		return kit.Setting.Text("This cannot change in mid-search. Press r to start again with it.")
	}
	return kit.Muted.Text("A switch takes effect in the next search.")
}

// Press implements [view.Component].
func (v *View) Press(key view.Key) bool {
	if key.Is(switchKey) {
		v.flip()
		return true
	}
	rows := key.Rows(v.list.Height)
	v.chosen = kit.Clamp(v.chosen+rows, 0, len(v.state.Now.Rules)-1)
	return rows != 0
}

// Click implements [view.Clicker].
func (v *View) Click(at kit.Point) {
	if _, y, inside := v.list.Locate(at); inside && v.first+y < len(v.state.Now.Rules) {
		v.chosen = v.first + y
	}
}

func (v *View) flip() {
	if v.isEngines(v.chosen) {
		return
	}
	id, rule := engine.RuleID(v.chosen), v.state.Now.Rules[v.chosen].Rule
	on := !v.wanted(rule)
	problem, options := v.state.Run.Instance.Problem(), v.state.Options
	// A tree has one branching at a time.
	if _, isTree := v.state.Run.Model.(models.Answerer); isTree && on && rule.Kind == engine.Branching {
		for _, other := range problem.Rules {
			if other.Kind == engine.Branching {
				options = view.Switched(problem, options, other.Name, false)
			}
		}
	}
	v.shell.SetOptions(view.Switched(problem, options, rule.Name, on))
	if rule.Live && !v.state.Ended() {
		v.shell.Switch(id, on)
	} else if on != rule.Enabled {
		v.shell.Notify(kit.Setting.Text("press r to start again with the switch to " + rule.Name))
	}
}

// Keys implements [view.Component].
func (*View) Keys() []view.Binding {
	return []view.Binding{view.UpDown.Meaning("choose", "choose a rule"), switchKey, view.Again}
}

// SteeringKeys implements [view.Steerer].
func (*View) SteeringKeys() []view.Binding { return []view.Binding{switchKey} }

// Terms implements [view.Component].
func (*View) Terms() []view.Term {
	return []view.Term{
		{Word: "share", Meaning: "Of all the nodes pruned. A node counts for the first rule that prunes it."},
		{Word: "its time", Meaning: "The rule's share of the threads' time, from timing a sample of the nodes."},
		{Word: "no rule", Meaning: "The time of the tree itself: generating nodes, moving between them, and the pool."},
		{Word: "on→off", Meaning: "On in this search, and to be off in the next."},
	}
}
