package tui

import (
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
	name := " " + boundInk.Bold(true).Render("fathom") + "  " + strong.Render(format.Text(d.Instance.Labels().Name)) + "  "
	problem, size := d.Instance.Problem(), muted.Render(d.Instance.Size())
	left := firstFitting(d.screen.width-ansi.StringWidth(right)-1, name+problem.Title+"  "+size, name+problem.Name+"  "+size)
	return spread(left, right, d.screen.width)
}

func (d *dashboard) tabsLine() string {
	var tabs string
	for i, v := range views {
		if label := v.key + " " + v.name; i == d.view && !d.helping {
			tabs += selected.Render("[" + label + "]")
		} else {
			tabs += " " + label + " "
		}
		tabs += " "
	}
	method := "method " + string(d.Method) + "   kernel " + d.Model.Preset().Kernel + " "
	return spread(" "+tabs, muted.Render(method), d.screen.width)
}

// hintsLine names the keys that matter now, as many as fit, and always help and quit.
func (d *dashboard) hintsLine() string {
	var hints []key.Binding
	switch {
	case d.editing != notEditing:
		hints = []key.Binding{keys.pick.help, keys.adjust.help, keys.leave}
	case d.ended():
		hints = append([]key.Binding{keys.nextView.help}, views[d.view].hints...)
	default:
		hints = []key.Binding{keys.pause}
		if d.settings.Paused {
			hints = []key.Binding{bind("space", "resume", " "), keys.step}
		}
		hints = append(append(hints, views[d.view].hints...),
			keys.threads.help, keys.depth.help, keys.pool.help, keys.strategy, keys.speed.help, keys.auto, keys.nextView.help)
	}
	line := help.Model{ShortSeparator: "  ", Styles: help.Styles{ShortKey: countInk, ShortDesc: muted}}
	for ; ; hints = hints[:len(hints)-1] {
		text := " " + line.ShortHelpView(append(hints[:len(hints):len(hints)], keys.help, keys.quit))
		if ansi.StringWidth(text) <= d.screen.width || len(hints) == 0 {
			return fit(text, d.screen.width)
		}
	}
}
