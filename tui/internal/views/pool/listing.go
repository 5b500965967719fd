package pool

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/gantt"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// A page is a stretch of the open nodes, by rank.
type page struct{ offset, count int }

// A listing is a page of the pool, as last fetched.
type listing struct {
	page    page
	entries []engine.PoolEntry
}

// InUse is false under the strategies that pass nodes from thread to thread directly.
func InUse(now *engine.Snapshot) bool { return now.Settings.Strategy.Traits().UsesPool }

func (l *listing) fetch(wanted page) view.Fetch {
	return func(source view.Source, _ *engine.Snapshot) func() {
		fresh := listing{wanted, source.PoolEntries(wanted.offset, wanted.count)}
		return func() { *l = fresh }
	}
}

// entryTable has each entry's bound, depth and path, for a canvas of that size. In a
// narrow one the path gets the depth's room. With rows to spare, long paths run on, and
// each entry takes pitch rows.
func entryTable(state *view.State, entries []engine.PoolEntry, size kit.Size) (table *kit.Table, pitch int) {
	const narrow = 42
	width := size.Width
	table = &kit.Table{Columns: []kit.Column{{Title: "bound", Right: true}, {Title: "depth", Right: true}, {}}}
	for _, entry := range entries {
		bound := kit.Bound.Text(state.Objective.Show(provedBound(state, entry.Bound)))
		if entry.Bound >= state.Now.Objective {
			bound = kit.Pruned.Text("× " + bound.String())
		}
		var depth kit.Line
		if width >= narrow {
			depth = kit.Muted.Text(format.Int(len(entry.Path)))
		}
		table.Add(bound, depth, nil)
	}
	if width < narrow {
		table.Columns[1].Title = ""
	}
	width -= table.Width() + 2
	table.Columns[2].Title = pathTitle(state, entries, width)
	paths, figures := make([][]kit.Line, len(entries)), table.Rows
	pitch, table.Rows = 1, nil
	for i, entry := range entries {
		paths[i] = pathLines(state, entry.Path, kit.Size{Width: width, Height: (size.Height - 1) / len(entries)})
		pitch = max(pitch, len(paths[i]))
	}
	for i, lines := range paths {
		row := figures[i]
		for _, line := range append(lines, make([]kit.Line, pitch-len(lines))...) {
			table.Add(row[0], row[1], line)
			row = make([]kit.Line, len(row))
		}
	}
	return table, pitch
}

// pathTitle says what a path means where jobs have no names, and it is a row of bare numbers.
func pathTitle(state *view.State, entries []engine.PoolEntry, width int) string {
	if len(entries) == 0 || !state.Schedules() || strings.Trim(state.Path(entries[0].Path, 0), "0123456789, ") != "" {
		return "path"
	}
	placed := gantt.Noun(state.Run.Instance) + "s placed"
	return kit.FirstFitting(width, kit.Plain.Text("path: the "+placed), kit.Plain.Text(placed)).String()
}

// pathLines breaks a path between its moves. If the lines run out, it keeps the end.
func pathLines(state *view.State, path []engine.Move, size kit.Size) (lines []kit.Line) {
	end, comma := len(path), ""
	for start := end; len(lines) < size.Height-1 && start > 0; end, comma = start, "," {
		for used := 0; start > 0; start-- {
			used += kit.Width(state.Run.Model.Describe(path[start-1])) + len(", ")
			if used > size.Width && start < end {
				break
			}
		}
		if start == 0 {
			break
		}
		lines = append(lines, kit.Plain.Text(state.Path(path[start:end], size.Width)+comma))
	}
	lines = append(lines, kit.Plain.Text(state.PathEnd(path[:end], size.Width-len(comma))+comma))
	slices.Reverse(lines)
	return lines
}

// explainMarks adds the key of a list to its panel, if the list needs one.
func explainMarks(panel kit.Canvas, state *view.State, entries []engine.PoolEntry) {
	if len(entries) > 0 && entries[len(entries)-1].Bound >= state.Now.Objective {
		panel.Footnote(kit.Keyed(kit.Pruned.Glyph("×"), "prunable"))
	}
}

// occupancy says how full the pool is, at more and at less length.
func occupancy(pool engine.PoolState) []kit.Line {
	size := kit.Muted.Text(format.Int(pool.Size))
	if pool.Capacity == engine.Unlimited {
		return []kit.Line{kit.Muted.Text(format.Int(pool.Size) + " waiting"), size}
	}
	of := kit.Muted.Text(format.Int(pool.Size) + " of " + format.Int(pool.Capacity))
	return []kit.Line{kit.Join(1, kit.Bar(float64(pool.Size)/float64(pool.Capacity), 10, kit.Nodes), of), of, size}
}

// whyEmpty says why no node is in the pool.
func whyEmpty(state *view.State) string {
	now := state.Now
	switch strategy := now.Settings.Strategy; {
	case now.StoppedBy == engine.Finished:
		return "The search has finished, so no node is open." +
			state.Advice(" To watch them come and go, slow it with < and solve again with r.")
	case now.TreeNodes == 0 && state.Ended():
		return "The search stopped before it expanded the root."
	case now.TreeNodes == 0 && now.Phase.Kind == engine.RootBoundPhase:
		return "Empty while the root's bound rises: see view 2."
	case now.TreeNodes == 0 && InUse(now):
		return "Empty until the root has been expanded."
	case !InUse(now) && now.Pool.Size > 0:
		return fmt.Sprintf("With %s no node enters the pool. It still holds %s from before.",
			strategy, format.Short(now.Pool.Size))
	case !InUse(now):
		return "No pool: with " + string(strategy) + ", nodes pass straight from a busy thread to an idle one."
	}
	return "Empty: every open node is on some thread's stack."
}

// A Front is a small panel with the nodes with the lowest bounds in the pool.
type Front struct {
	state *view.State
	listing
	sampler sampler
	rows    int // as last drawn
}

// NewFront returns the panel, for one search.
func NewFront(state *view.State) *Front { return &Front{state: state} }

// Fetch is as in [view.Fetcher].
func (f *Front) Fetch() view.Fetch { return f.fetch(page{count: f.rows}) }

// Draw fills the canvas.
func (f *Front) Draw(c kit.Canvas) {
	f.rows = c.Inside().Height - 1
	if sample := f.sampler.ofSubsearch(f.state); sample != nil {
		f.drawSample(c, *sample)
		return
	}
	if f.state.Now.Pool.Size == 0 || f.state.Now.Open == 0 {
		c.Panel("Pool").Explain(whyEmpty(f.state))
		return
	}
	inner := c.Panel("Pool", occupancy(f.state.Now.Pool)...)
	table, _ := entryTable(f.state, f.entries, inner.Size)
	table.Draw(inner)
	explainMarks(c, f.state, f.entries)
}

func (f *Front) drawSample(c kit.Canvas, sample sample) {
	if sample.title = "Open nodes"; len(sample.entries) == 0 {
		sample.explainEmpty(c)
		return
	}
	inner := c.Panel(sample.title, sample.notes()...)
	table, _ := entryTable(f.state, sample.entries[:kit.Clamp(f.rows, 1, len(sample.entries))], inner.Size)
	table.Draw(inner)
}
