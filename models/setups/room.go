package setups

import (
	"sync/atomic"
	"time"

	"github.com/fathom/fathom/engine"
)

// sureThreads is how many threads the tables are sized for. Sizing them for 64 would
// make the grid coarse, and the bound useless; more threads wait for memory instead.
const sureThreads = 2

// A room admits threads to a node's tables.
type room struct{ inside atomic.Int32 }

// enter returns what to call on leaving, or nil if the search stops first.
func (r *room) enter(host *engine.Host, bytes int64) (leave func()) {
	for waited := false; host.Continue(); waited = true {
		if r.inside.Add(1); host.Reserve(bytes) {
			return func() { host.Release(bytes); r.inside.Add(-1) }
		} else if r.inside.Add(-1) < sureThreads {
			r.inside.Add(1)
			return func() { r.inside.Add(-1) }
		} else if !waited {
			host.SetPhase("waiting for memory")
		}
		time.Sleep(time.Millisecond)
	}
	return nil
}
