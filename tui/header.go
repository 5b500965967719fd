package tui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/help"
	"github.com/charmbracelet/bubbles/key"
	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

func (d *dashboard) status() string {
	switch status := d.frame.Status(); {
	case !d.ended() && d.settings.Paused:
		return "PAUSED"
	case !d.ended():
		return "RUNNING"
	case status == engine.Optimal || status == engine.Infeasible:
		return strings.ToUpper(string(status))
	}
	return "STOPPED"
}

func (d *dashboard) titleLine() string {
	right := statusInks[d.status()].Render(" "+d.status()+" ") + " " + strong.Render(format.Clock(d.frame.Elapsed)) + " "
	name := " " + boundInk.Bold(true).Render("fathom") + "  " + strong.Render(format.Text(d.run.Instance.Labels().Name)) + "  "
	problem, size := d.run.Instance.Problem(), muted.Render(d.run.Instance.Size())
	left := firstFitting(d.screen.width-ansi.StringWidth(right)-1, name+problem.Title+"  "+size, name+problem.Name+"  "+size)
	if d.Lesson != nil {
		left = name + sideInk.Render(d.lessonTitle())
	}
	return spread(left, right, d.screen.width)
}

// showsTabs is false only where a lesson's caption needs their row.
func (d *dashboard) showsTabs() bool { return d.Lesson == nil || d.screen.height > minHeight }

func (d *dashboard) heading() []string {
	lines := []string{d.titleLine()}
	if d.showsTabs() {
		lines = append(lines, d.tabsLine())
	}
	if d.Lesson != nil {
		lines = append(lines, d.captionLines()...)
	}
	return lines
}

func tabLabel(view int) string { return fmt.Sprintf("%d %s", view+1, views[view].name) }

// tabAt returns the view whose tab is in a column.
func tabAt(column int) (view int, found bool) {
	for view := range views {
		if column -= len(tabLabel(view)) + 2; column <= 0 {
			return view, true
		}
	}
	return 0, false
}

func (d *dashboard) tabsLine() string {
	tabs := " "
	for view := range views {
		if view == d.view && !d.helping {
			tabs += selected.Render("[" + tabLabel(view) + "]")
		} else {
			tabs += " " + tabLabel(view) + " "
		}
	}
	method, kernel := string(d.run.Options.Method), d.kernel
	about := firstFitting(d.screen.width-ansi.StringWidth(tabs)-2, "method "+method+"   kernel "+kernel+" ", method+", "+kernel+" ")
	return spread(tabs, muted.Render(about), d.screen.width)
}

// hintsLine names the keys that matter now, as many as fit, and always help and quit.
func (d *dashboard) hintsLine() string {
	hints, closing := slices.Clone(views[d.view].hints), []key.Binding{keys.help, keys.quit}
	switch {
	case d.dialog != nil:
		hints, closing = nil, []key.Binding{keys.confirm, keys.cancel}
	case d.editing != notEditing:
		hints = []key.Binding{keys.pick.help, keys.adjust.help, keys.leave}
	case d.Lesson != nil:
		hints = []key.Binding{keys.goOn, keys.pause, keys.step, keys.move, keys.views}
	case d.ended():
		hints = slices.DeleteFunc(hints, func(hint key.Binding) bool { return hint.Help() == keys.repeat.Help() })
		hints = append(hints, keys.repeat, keys.open, keys.write, keys.nextView.help)
	default:
		running := []key.Binding{keys.pause}
		if d.settings.Paused {
			running = []key.Binding{bind("space", "resume", " "), keys.step}
		}
		hints = append(append(running, hints...),
			keys.threads.help, keys.depth.help, keys.pool.help, keys.strategy, keys.speed.help, keys.auto, keys.open, keys.write, keys.nextView.help)
	}
	line := help.Model{ShortSeparator: "  ", Styles: help.Styles{ShortKey: countInk, ShortDesc: muted}}
	for ; ; hints = hints[:len(hints)-1] {
		text := " " + line.ShortHelpView(slices.Concat(hints, closing))
		if ansi.StringWidth(text) <= d.screen.width || len(hints) == 0 {
			return fit(text, d.screen.width)
		}
	}
}
