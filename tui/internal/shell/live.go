package shell

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/tree/treelog"
)

// live is the [view.Source] of a search in this process.
type live struct{ run *session.Run }

func (l live) Snapshot() *engine.Snapshot {
	now := l.run.Search.Snapshot()
	l.run.Log.CountStale(now)
	return now
}

func (l live) PoolEntries(offset, count int) []engine.PoolEntry {
	return l.run.Search.PoolEntries(offset, count)
}

func (l live) Tree() *treelog.Tree        { return l.run.Log.Tree() }
func (l live) Frontier() *engine.Frontier { return l.run.Search.Frontier() }
func (l live) Warnings() []string         { return l.run.DashboardWarnings() }
func (l live) RecordWorkings()            { l.run.RecordWorkings() }
func (l live) RecoverWorkings()           { l.run.RecoverWorkings() }

func (l live) Roster() *roster.Roster {
	if l.run.Roster == nil {
		return nil
	}
	return l.run.Roster()
}

func (l live) Result() (*report.Result, error) {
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
