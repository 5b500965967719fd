package shell

import (
	"math"
	"sync"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/tree/treelog"
)

// live is the [view.Source] of a search in this process.
type live struct {
	run *session.Run

	mu      sync.Mutex
	running bool // at the last snapshot
	listed  listing
}

// Listing the pool holds its lock, so it gets at most 1/listingShare of the time.
const listingShare = 200

// A listing is a page of the pool, which serves a running search until it expires.
type listing struct {
	offset, count int
	entries       []engine.PoolEntry
	expires       time.Time
}

func (l *live) Snapshot() *engine.Snapshot {
	now := l.run.Search.Snapshot()
	l.run.Log.CountStale(now)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.running = now.StoppedBy == "" && !now.Settings.Paused
	return now
}

func (l *live) PoolEntries(offset, count int) []engine.PoolEntry {
	l.mu.Lock()
	defer l.mu.Unlock()
	last, began := l.listed, time.Now()
	if !l.running || offset != last.offset || count != last.count || !began.Before(last.expires) {
		entries := l.run.Search.PoolEntries(offset, count)
		l.listed = listing{offset, count, entries, time.Now().Add(listingShare * time.Since(began))}
	}
	return l.listed.entries
}

func (*live) MaxPoolEntries() int          { return math.MaxInt }
func (l *live) Tree() *treelog.Tree        { return l.run.Log.Tree() }
func (l *live) Frontier() *engine.Frontier { return l.run.Search.Frontier() }
func (l *live) Warnings() []string         { return l.run.DashboardWarnings() }
func (l *live) RecordWorkings()            { l.run.RecordWorkings() }
func (l *live) RecoverWorkings()           { l.run.RecoverWorkings() }

func (l *live) Roster() *roster.Roster {
	if l.run.Roster == nil {
		return nil
	}
	return l.run.Roster()
}

func (l *live) Result() (*report.Result, error) {
	run := l.run
	now := run.Search.Snapshot()
	if now.StoppedBy == "" {
		now.StoppedBy = engine.Interrupted
	}
	result, err := report.NewResult(run.Instance, run.Model, run.Options, now)
	if err != nil {
		return nil, err
	}
	result.Baseline = run.Baseline
	return result, nil
}
