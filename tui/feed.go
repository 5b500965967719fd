package tui

import (
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/engine"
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
	page    page
	entries []engine.PoolEntry
}

// A page is a stretch of the pool, by rank.
type page struct{ offset, count int }

// A feed does all the talking to the search, off the goroutine that answers
// keys, so that a key shows at once however busy the search is. Only one poll
// runs at a time, and it alone touches the fields below commands.
type feed struct {
	search   *engine.Search
	commands chan func()
	closed   chan struct{}

	wanted   page
	last     frame
	nextList time.Time
}

func newFeed(search *engine.Search) *feed {
	return &feed{search: search, commands: make(chan func(), 4096), closed: make(chan struct{})}
}

func (f *feed) close() { close(f.closed) }

// send queues a command, and has the next frame follow it closely.
func (f *feed) send(command func()) { f.commands <- command }

func (f *feed) show(wanted page) { f.send(func() { f.wanted = wanted }) }

// poll is the command that brings the next frame.
func (f *feed) poll() tea.Msg {
	tick, done := time.After(frameInterval), f.search.Done()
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
	f.last.Snapshot = f.search.Snapshot()
	if began := time.Now(); f.wanted != f.last.page || began.After(f.nextList) || f.last.StoppedBy != "" {
		f.last.page, f.last.entries = f.wanted, f.search.PoolEntries(f.wanted.offset, f.wanted.count)
		f.nextList = time.Now().Add(listingShare * time.Since(began))
	}
	return f.last
}
