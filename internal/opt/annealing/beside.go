package annealing

import (
	"sync/atomic"

	"github.com/fathom/fathom/engine"
)

// A Run anneals once and offers the result, unless proceed ends it early. Its numbers say which of
// the threads it is, from 1, and how many runs that has made before.
type Run func(host *engine.Host, helper, before int, proceed func() bool)

// Beside does work that can use only so many threads, and has all others anneal until that is done.
// Their better solutions let the work prune more.
func Beside(host *engine.Host, threads int, work func(), run Run) {
	var done atomic.Bool
	host.Parallel(1+max(0, host.Threads()-threads), func(host *engine.Host, i int) {
		if i == 0 {
			defer done.Store(true)
			work()
			return
		}
		defer host.CountTimeAs(host.CountTimeAs(engine.Heuristics))
		proceed := func() bool { return !done.Load() && threads+i <= host.Threads() && host.Continue() }
		for before := 0; proceed(); before++ {
			run(host, i, before, proceed)
		}
	})
}
