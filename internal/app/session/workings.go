package session

import (
	"time"

	"github.com/fathom/fathom/engine"
)

// quickSearch is the longest that a search may have taken for it to be repeated in the background.
const quickSearch = 2 * time.Second

// readable reports whether a search goes slowly enough for someone to read each node.
func readable(settings engine.Settings) bool {
	return settings.Paused || settings.Speed != engine.FullSpeed
}

// RecordWorkings has a watched search record the workings of its further nodes, for as long
// as its tree is whole. Pausing or slowing it does the same.
func (r *Run) RecordWorkings() {
	if r.Log != nil && r.Log.Whole() {
		r.unread.Store(false)
		r.Search.SetWorkings(true)
	}
}

// RecoverWorkings waits for a watched search to end. If it was a quick one, the workings that it did
// not record are then made by repeating it. Threads may take a different course the second time, so
// some may still be missing.
func (r *Run) RecoverWorkings() {
	last, err := r.Search.Wait()
	if err != nil || last.TreeNodes == 0 || last.Elapsed > quickSearch {
		return
	}
	plan := r.Plan
	config := &plan.Config
	config.Workings, config.Settings.Paused, config.Settings.Speed = true, false, engine.FullSpeed
	config.Limits.Time = 3 * quickSearch
	if recorded := r.Log.Tree(); last.StoppedBy != engine.Finished || !recorded.Whole {
		config.Limits.Nodes = last.Nodes - last.TreeNodes + min(last.TreeNodes, int64(recorded.Recorded))
	}
	repeat, err := plan.Watch()
	if err != nil {
		return
	}
	<-repeat.Search.Done()
	r.Log.Adopt(repeat.Log.Tree())
}
