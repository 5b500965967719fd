package tui

import (
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/models"
)

const (
	frameInterval = 100 * time.Millisecond
	// Threads get this long to act on a command before the next snapshot.
	settleTime = 8 * time.Millisecond
	// Listing the pool holds its lock, so it gets at most this share of the time.
	listingShare = 50
)

// A frame is all that is drawn of the search.
type frame struct {
	*engine.Snapshot
	feed    *feed
	page    page
	entries []engine.PoolEntry
	tree    *treelog.Tree
	// explanation is of the node explained, if there is one.
	explained   treelog.ID
	explanation *models.Explanation
	schedule    models.Schedule // the best, as it was last wanted
	scheduled   int64           // its objective
}

// A page is a stretch of the pool, by rank.
type page struct{ offset, count int }

// wants are the parts of a frame that cost something to get.
type wants struct {
	page                    page
	tree, explain, schedule bool
	node                    treelog.ID // to explain, unless it is to follow the latest
	follow                  bool
}

// A feed does all the talking to one search, off the goroutine that answers keys,
// so that a key shows at once however busy the search is. Only one poll runs at a
// time, and it alone touches the fields below closed.
type feed struct {
	run      *session.Run
	commands chan func()
	closed   chan struct{}

	wanted   wants
	last     frame
	nextList time.Time
}

func newFeed(run *session.Run) *feed {
	f := &feed{run: run, commands: make(chan func(), 4096), closed: make(chan struct{})}
	f.last = frame{feed: f, tree: run.Log.Tree()}
	return f
}

func (f *feed) close() { close(f.closed) }

// send queues a command, and has the next frame follow it closely.
func (f *feed) send(command func()) { f.commands <- command }

func (f *feed) show(wanted wants) { f.send(func() { f.wanted = wanted }) }

// poll is the command that brings the next frame.
func (f *feed) poll() tea.Msg {
	tick, done := time.After(frameInterval), f.run.Search.Done()
	if f.last.Snapshot != nil && f.last.StoppedBy != "" {
		tick, done = nil, nil // only a command can change anything now
	}
	select {
	case <-f.closed:
		return nil
	case <-tick:
	case <-done:
	case command := <-f.commands:
		for command(); len(f.commands) > 0; {
			(<-f.commands)()
		}
		time.Sleep(settleTime)
	}
	f.refresh()
	return f.last
}

func (f *feed) refresh() {
	last, wanted := &f.last, f.wanted
	last.Snapshot = f.run.Search.Snapshot()
	if began := time.Now(); wanted.page != last.page || began.After(f.nextList) || last.StoppedBy != "" || last.Settings.Paused {
		last.page, last.entries = wanted.page, f.run.Search.PoolEntries(wanted.page.offset, wanted.page.count)
		f.nextList = time.Now().Add(listingShare * time.Since(began))
	}
	if wanted.tree {
		last.tree = f.run.Log.Tree()
	}
	if wanted.follow {
		wanted.node = last.tree.Latest
	}
	// The root can be explained only once the model is prepared, as its first visit shows.
	if wanted.explain && last.tree.Whole && last.tree.Nodes[0].Visits > 0 && (last.explanation == nil || last.explained != wanted.node) {
		explanation := f.run.Model.Explain(last.tree.Path(wanted.node))
		last.explained, last.explanation = wanted.node, &explanation
	}
	if wanted.schedule && last.Best != nil && (last.schedule == nil || last.scheduled != last.Objective) {
		last.schedule, last.scheduled = slices.Clip(f.run.Model.Schedule(last.Best)), last.Objective
	}
}
