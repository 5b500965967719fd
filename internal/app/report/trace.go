package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
)

// Trace is the best objective and the bound over time, as CSV: a few hundred samples,
// and a row for each new best between them. An empty cell is a value not yet known.
func (r *Result) Trace() []byte {
	samples := slices.Clone(r.History)
	for _, event := range r.Events {
		if event.Kind == engine.NewBest {
			samples = append(samples, engine.Sample{At: event.At, Objective: event.Value})
		}
	}
	slices.SortStableFunc(samples, func(a, b engine.Sample) int { return cmp.Compare(a.At, b.At) })
	cell := func(value int64) string {
		if value == engine.Infinity {
			return ""
		}
		return Objective(r.Instance).Plain(value)
	}
	out, now := []byte("seconds,best,bound,nodes\n"), engine.Sample{Objective: engine.Infinity}
	for _, s := range samples {
		now.Objective = min(now.Objective, s.Objective)
		now.Bound = max(now.Bound, s.Bound)
		now.Nodes = max(now.Nodes, s.Nodes)
		out = fmt.Appendf(out, "%.6f,%s,%s,%d\n", s.At.Seconds(), cell(now.Objective), cell(now.Bound), now.Nodes)
	}
	return out
}
