package search

import (
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// machinesRows is the height that the panel would like.
func machinesRows(workers *roster.Roster) int {
	rows := kit.PanelRows + max(2, 1+len(workers.Machines))
	if workers.Unshared != nil {
		rows += 2
	}
	return rows
}

// drawMachines gives each worker a row, as far as there is room, and until one has joined says how to.
func drawMachines(c kit.Canvas, state *view.State, workers *roster.Roster) {
	var threads int
	var rate float64
	for _, m := range workers.Machines {
		threads, rate = threads+m.Threads, rate+m.Rate
	}
	waiting := kit.Muted.Text(models.Count(workers.Waiting, "part") + " waiting")
	totals := kit.Muted.Textf("%s, %s, %s nodes/s,",
		models.Count(len(workers.Machines), "worker"), models.Count(threads, "thread"), format.Short(rate))
	inner := c.Panel("Machines", kit.Join(1, totals, waiting), waiting)
	if unshared := workers.Unshared; unshared != nil {
		why := unshared.Why() + "." + state.Advice(" Press s to search only the tree.")
		inner = inner.Lines(kit.Warning.Wrap(why, inner.Width)...)
	}
	if len(workers.Machines) == 0 {
		inner.Lines(kit.Muted.Text("No other machine has joined. Run this on each:")).
			Lines(kit.Setting.Wrap(workers.Command, inner.Width)...)
		return
	}
	if events := workers.Events; len(events) > 0 {
		c.Footnote(kit.Muted.Text(events[len(events)-1].Text).Truncate(inner.Width - 2))
	}
	table := kit.Table{LastWidth: 10, Columns: []kit.Column{
		{Title: "worker"}, {Title: "threads", Right: true}, {Title: "nodes/s", Right: true},
		{Title: "nodes", Right: true, Optional: true}, {Title: "loans done", Right: true}, {Title: "now"},
	}}
	shown := workers.Machines
	if len(shown) >= inner.Height {
		shown = shown[:max(0, inner.Height-2)]
	}
	for _, m := range shown {
		table.Add(kit.Strong.Text(m.Name).Truncate(inner.Width/4), kit.Plain.Text(format.Int(m.Threads)),
			kit.Nodes.Text(format.Short(m.Rate)), kit.Plain.Text(format.Short(m.Nodes)),
			kit.Plain.Text(format.Int(m.Parts)), machineState(state, m))
	}
	if below := table.Draw(inner); len(shown) < len(workers.Machines) {
		below.Lines(kit.Muted.Textf("and %d more", len(workers.Machines)-len(shown)))
	}
}

func machineState(state *view.State, m roster.Machine) kit.Line {
	switch {
	case state.Ended():
		return kit.Muted.Text("done")
	case state.Now.Settings.Paused:
		return kit.Warning.Text("paused")
	case m.State == roster.Searching:
		return kit.Plain.Text("a loan of " + models.Count(m.Open, "open node"))
	}
	return kit.Muted.Text(string(m.State))
}
