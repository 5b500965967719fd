package tui

import (
	"fmt"
	"runtime"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

// hint names a cause of slowness that the counters show, or is empty.
func (d *dashboard) hint() string {
	const window, starving = time.Second, 0.25
	f, s := d.frame, d.frame.Settings
	if d.ended() || f.Elapsed < window || s.Speed != engine.FullSpeed || f.Nodes == 0 {
		return ""
	}
	spent := f.history().spent(f.Elapsed-window, f.Elapsed)
	share := func(activity engine.Activity) float64 {
		return float64(spent[activity]) / float64(max(1, total(spent)))
	}
	idle := "threads idle " + format.Percent(share(engine.Waiting)) + ": "
	switch starved := share(engine.Waiting) >= starving && len(f.Threads) > 1; {
	case starved && s.Strategy == engine.Pool && share(engine.Generating)*float64(len(f.Threads)) > 0.5:
		return idle + "the master cannot keep up; try a lesser depth"
	case starved && s.Pool != engine.Auto && s.Pool < 2*len(f.Threads):
		return idle + "the pool is too small; try a larger one"
	case starved && s.Depth != engine.Auto && f.Pool.Size == 0:
		return idle + "the pool runs dry; try a greater depth"
	case starved && f.Open < int64(len(f.Threads)):
		return idle + "there are fewer open nodes than threads"
	case f.Memory >= f.MemoryLimit/10*9:
		return "memory is full, so the search dives; try a greater --memory"
	case len(f.Threads) > cores:
		return fmt.Sprintf("%d threads share %d cores; more threads only take turns", len(f.Threads), cores)
	case f.Pool.Size > 1000 && f.staleShare() > 0.5:
		return format.Percent(f.staleShare()) + " of the pool is stale; a smaller one would waste less"
	case f.Objective == engine.Infinity && (s.Strategy == engine.Best || s.Strategy == engine.Breadth):
		return "with no schedule, no bound prunes; try a strategy that dives"
	}
	return ""
}

var cores = runtime.NumCPU()
