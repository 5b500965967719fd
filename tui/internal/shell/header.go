package shell

import (
	"slices"
	"strings"
	"unicode"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// accountView is the view that has the whole account of how the file was read.
const accountView = "Instance"

// The header is all that stands above the view.
type header struct {
	state *view.State
	stage *stage
	tabs  []kit.Canvas // as last drawn
	// read are the warnings that the user has seen in full, which then take a single row.
	read []string
}

func status(state *view.State) kit.Span {
	switch {
	case !state.Ended() && state.Settings.Paused:
		return kit.Warning.Glyph("PAUSED")
	case !state.Ended():
		return kit.Nodes.Glyph("RUNNING")
	case state.Now.Status() == engine.Optimal:
		return kit.Incumbent.Glyph("OPTIMAL")
	case state.Now.Status() == engine.Infeasible:
		return kit.Pruned.Glyph("INFEASIBLE")
	}
	return kit.Pruned.Glyph("STOPPED")
}

// draw returns the canvas below the header.
func (h *header) draw(c kit.Canvas) kit.Canvas {
	player, height := h.stage.player, c.Height
	title, c := c.SplitTop(1)
	h.drawTitle(title)
	h.tabs = h.tabs[:0]
	// On the smallest screen a lesson needs the row of the tabs.
	if player == nil || height > view.MinHeight {
		h.drawTabs(c.Row(0))
		_, c = c.SplitTop(1)
	}
	if player != nil {
		caption, rest := c.SplitTop(player.Height(c.Size))
		player.Draw(caption)
		return rest
	}
	// A guide has words of its own, and the sentence could give away the answer to its question.
	c = c.Lines(kit.Plain.Text(" " + searchtext.Phase(h.state.Now, h.state.Objective, c.Width-1)))
	if h.stage.view().Name() == accountView {
		h.read = h.state.Warnings
		return c
	}
	return c.Lines(slices.Concat(h.account(), h.warnings(c.Width, height/8))...)
}

func (h *header) drawTitle(c kit.Canvas) {
	now, instance := status(h.state), h.state.Run.Instance
	badge := now.Style.Bolder().Reversed().Text(" " + now.Text + " ")
	if replay := h.stage.replay; replay != nil {
		badge = kit.Join(1, replay.Badge(), now.Style.Bolder().Text(now.Text))
	}
	end := c.WriteRight(0, kit.Concat(badge, kit.Strong.Text(" "+format.Clock(h.state.Now.Elapsed)+" ")))
	c, _ = c.SplitLeft(end - 1)
	name := kit.Join(2, kit.Bound.Bolder().Text(" fathom"), kit.Strong.Text(instance.Labels().Name).Truncate(c.Width/2),
		kit.Setting.Text(h.state.Name).Truncate(c.Width/2))
	if player := h.stage.player; player != nil {
		c.Write(0, 0, kit.Join(2, name, kit.Warning.Text(player.Title())))
		return
	}
	title, size := kit.Plain.Text(instance.Problem().Title), kit.Muted.Text(instance.Size())
	bare := kit.Muted.Text(bareSize(instance.Size()))
	if title.String() == instance.Labels().Name {
		title = nil // an outside model may have only one name
	}
	c.Write(0, 0, kit.FirstFitting(c.Width,
		kit.Join(2, name, title, size), kit.Join(2, name, title, bare), kit.Join(2, name, bare), name))
}

// bareSize shortens "20 jobs × 5 machines" to "20 × 5".
func bareSize(size string) string {
	if !strings.Contains(size, "×") {
		return size
	}
	isWord := func(field string) bool { return strings.ContainsFunc(field, unicode.IsLetter) }
	return strings.Join(slices.DeleteFunc(strings.Fields(size), isWord), " ")
}

func (h *header) drawTabs(c kit.Canvas) {
	x := 0
	for i, v := range h.stage.views {
		label := kit.Concat(kit.Setting.Textf(" %d", i+1), kit.Plain.Text(" "+v.Name()+" "))
		if i == h.stage.current {
			label = kit.Selected.Textf(" %d %s ", i+1, v.Name())
		}
		h.tabs = append(h.tabs, c.Sub(x, 0, label.Width(), 1))
		x = c.Write(x, 0, label)
	}
	if h.stage.player != nil {
		return // a lesson names its rules itself
	}
	_, rest := c.Sub(0, 0, c.Width-1, 1).SplitLeft(x + 1)
	rest.WriteRight(0, kit.FirstFitting(rest.Width, h.method()...))
}

// method names the method and how the rules in use differ from its own, from the
// longest wording to the shortest.
func (h *header) method() []kit.Line {
	run := h.state.Run
	method := run.Options.Method
	if method == "" {
		method = models.Tuned
	}
	name, kernel := kit.Muted.Text("method "+string(method)), kit.Line(nil)
	if text := run.Model.Preset().Kernel; text != "" {
		kernel = kit.Muted.Text("kernel " + text)
	}
	disabled := slices.Concat(run.Options.Disable, h.state.Options.Disable)
	changes := ruleChanges(run.Instance.Problem(), method, h.state.Now.Rules, disabled)
	if len(changes) == 0 {
		return []kit.Line{kit.Join(3, name, kernel), name, kit.Muted.Text(string(method))}
	}
	named := kit.Join(1, name, kit.Setting.Text(strings.Join(changes, " ")))
	counted := kit.Concat(name, kit.Setting.Text(", "+models.Count(len(changes), "rule")+" changed"))
	return []kit.Line{kit.Join(3, named, kernel), named, counted, kit.Setting.Text("own rules")}
}

// ruleChanges has "+name" for each rule that is on and not the method's, and "-name" for each of the
// method's that the user has disabled. A method may itself leave out a rule that does not suit the instance.
func ruleChanges(problem *models.Problem, method models.Method, inUse []engine.RuleCount, disabled []string) []string {
	var changes []string
	disabled = problem.CurrentNames(disabled)
	for _, rule := range problem.Rules {
		on := slices.ContainsFunc(inUse, func(r engine.RuleCount) bool { return r.Name == rule.Name && r.Enabled })
		switch preset := slices.Contains(rule.Methods, method); {
		case on && !preset:
			changes = append(changes, "+"+rule.Name)
		case preset && !on && slices.Contains(disabled, rule.Name):
			changes = append(changes, "-"+rule.Name)
		}
	}
	return changes
}

// tabAt returns the view whose tab is at a point.
func (h *header) tabAt(at kit.Point) (index int, found bool) {
	for i, tab := range h.tabs {
		if _, _, inside := tab.Locate(at); inside {
			return i, true
		}
	}
	return 0, false
}

// account says in a line how the file was read. The title has the problem and the size already.
func (h *header) account() []kit.Line {
	instance := h.state.Run.Instance
	layout := instance.Labels().Account.Layout
	if layout == "" {
		return nil
	}
	_, rest, _ := strings.Cut(report.Account(instance), layout)
	rest = strings.ReplaceAll(strings.TrimSuffix(rest, "\n"), "\n", "; ")
	return []kit.Line{kit.Muted.Text(" read from " + layout + rest)}
}

// warnings stand out in up to the given number of rows, until the user has seen the whole account.
func (h *header) warnings(width, rows int) (lines []kit.Line) {
	all := h.state.Warnings
	if len(all) == 0 {
		return nil
	}
	if slices.Equal(all, h.read) {
		rows = 1
	}
	badge := kit.Warning.Bolder().Reversed().Text(" ! " + models.Count(len(all), "warning") + " ")
	margin := badge.Width() + 2
	for _, warning := range all[:min(len(all), rows+1)] {
		for _, line := range kit.Warning.Wrap(warning, width-margin) {
			lines, badge = append(lines, kit.Concat(kit.Space(1), badge.Fit(margin-1), line)), nil
		}
	}
	if len(lines) > rows {
		more := kit.Concat(kit.Setting.Bolder().Text(" 7"), kit.Muted.Text(" shows all "))
		lines = append(lines[:rows-1], kit.Concat(lines[rows-1].Fit(width-more.Width()), more))
	}
	return lines
}
