package shell

import (
	"fmt"
	"runtime"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// advice returns a hint. Until a key has been used it says instead which to try, unless a hint is overdue.
func advice(state *view.State, used bool) kit.Line {
	text, now := hint(state.Now), state.Now
	switch {
	case !used && !state.Ended() && !now.Settings.Paused && (text == "" || now.Elapsed < introduction):
		return kit.Setting.Text("try: 2 shows the tree, [ ] set its depth by hand, a undoes that, ? explains")
	case text == "":
		return nil
	}
	return kit.Warning.Text("hint: " + text)
}

// hint names a cause of slowness that the counters show, or says who has the threads, or is empty.
func hint(now *engine.Snapshot) string {
	switch threads, lasted := len(now.Threads), now.Elapsed-now.Phase.Since; {
	case now.StoppedBy != "" || now.Settings.Paused:
	case threads > runtime.NumCPU() && now.Settings.Speed == engine.FullSpeed && now.Elapsed >= hintWindow:
		return fmt.Sprintf("%d threads share %d cores; more threads only take turns", threads, runtime.NumCPU())
	case now.Phase.Kind == engine.SubsearchPhase && !now.Settings.TreeOnly && lasted < introduction:
		return "s, [ ] or { } gives the threads to the main tree; a hands them back"
	case now.Phase.Kind == engine.TreePhase && lasted >= hintWindow:
		return treeHint(now)
	}
	return ""
}

const (
	hintWindow   = time.Second      // the time over which a hint measures
	introduction = 10 * time.Second // for which the keys are named, after the start or a subsearch's
)

// treeHint is for a search that has been in the main tree throughout the last hintWindow.
func treeHint(now *engine.Snapshot) string {
	const starving = 0.25
	s, traits, threads := now.Settings, now.Settings.Strategy.Traits(), len(now.Threads)
	if s.Speed != engine.FullSpeed || now.TreeNodes == 0 {
		return ""
	}
	spent := timeseries.HistoryOf(now).Spent(now.Elapsed-hintWindow, now.Elapsed)
	share := func(activity engine.Activity) float64 {
		return float64(spent[activity]) / float64(max(1, view.Total(spent[:])))
	}
	idle := "threads idle " + format.Percent(share(engine.Waiting)) + ": "
	switch starved := share(engine.Waiting) >= starving && threads > 1; {
	case starved && traits.HasMaster && share(engine.Generating)*float64(threads) > 0.5:
		return idle + "the master cannot keep up; try a smaller depth"
	case starved && s.Pool != engine.Auto && s.Pool < 2*threads:
		return idle + "the pool is too small; try a larger one"
	case starved && s.Depth != engine.Auto && now.Pool.Size == 0:
		return idle + "the pool runs dry; try a greater depth"
	case starved && now.Open < int64(threads):
		return idle + "there are fewer open nodes than threads"
	case now.Memory >= now.MemoryLimit/10*9:
		return "memory is full, so the search dives; try a larger --memory"
	case now.Pool.Size > 1000 && view.PrunableShare(now) > 0.5:
		return format.Percent(view.PrunableShare(now)) + " of the pool is prunable; a smaller one would waste less"
	case now.Objective == engine.Infinity && (traits.Order == engine.BestFirst || traits.Order == engine.BreadthFirst):
		return "with no incumbent, no bound prunes; try a strategy that dives"
	}
	return ""
}
