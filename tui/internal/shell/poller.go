package shell

import (
	"sync"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/tui/internal/view"
)

const (
	frameInterval = 100 * time.Millisecond
	// Threads get this long to act on a command before the next snapshot.
	settleTime = 8 * time.Millisecond
)

// A frame is a snapshot, and the results of the components' fetches.
type frame struct {
	now    *engine.Snapshot
	stores []func()
}

func newFrame(source view.Source, fetches []view.Fetch) *frame {
	f := &frame{now: source.Snapshot()}
	for _, fetch := range fetches {
		if store := fetch(source, f.now); store != nil {
			f.stores = append(f.stores, store)
		}
	}
	return f
}

// A poller handles all communication with one search, off the goroutine that handles keys, so that a
// key shows at once however busy the search is.
type poller struct {
	run    *session.Run
	source view.Source
	woken  chan struct{}
	closed chan struct{}
	// Only poll touches these, and only one poll runs at a time.
	ended    bool
	interval time.Duration
	saved    <-chan struct{} // the last checkpoint, which may fail after the search has ended

	mu       sync.Mutex
	commands []func(*session.Run)
	fetches  []view.Fetch
}

func newPoller(run *session.Run) *poller {
	return &poller{
		run: run, source: &live{run: run}, woken: make(chan struct{}, 1), closed: make(chan struct{}),
		interval: frameInterval, saved: run.Saved(),
	}
}

func (p *poller) close() { close(p.closed) }

// wake makes the next frame come at once.
func (p *poller) wake() {
	select {
	case p.woken <- struct{}{}:
	default:
	}
}

func (p *poller) queue(command func(*session.Run)) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.commands = append(p.commands, command)
}

func (p *poller) setFetches(fetches []view.Fetch) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.fetches = fetches
}

func (p *poller) take() (commands []func(*session.Run), fetches []view.Fetch) {
	p.mu.Lock()
	defer p.mu.Unlock()
	commands, p.commands = p.commands, nil
	return commands, p.fetches
}

// interval is longer for one thread at full speed, against whose work frames weigh the most.
func interval(settings engine.Settings) time.Duration {
	if settings.Threads == 1 && settings.Speed == engine.FullSpeed && !settings.Paused {
		return 2 * frameInterval
	}
	return frameInterval
}

// poll waits for the next frame. There is none once the poller is closed.
func (p *poller) poll() *frame {
	tick, done := time.After(p.interval), p.run.Search.Done()
	if p.ended {
		tick, done = nil, nil // only the user can change anything now
	}
	select {
	case <-p.closed:
		return nil
	case <-tick:
	case <-done:
	case <-p.woken:
	case <-p.saved:
		p.saved = nil
	}
	commands, fetches := p.take()
	for _, command := range commands {
		command(p.run)
	}
	if len(commands) > 0 {
		time.Sleep(settleTime)
	}
	f := newFrame(p.source, fetches)
	p.ended, p.interval = f.now.StoppedBy != "", interval(f.now.Settings)
	return f
}
