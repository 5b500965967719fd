package lesson

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/textfile"
)

// defaultSpeed is slow enough for the eye to follow.
const defaultSpeed = 3

// An until says how far a search runs for a page. With the zero value it stays where it is.
type until struct {
	event   string // "schedule", "pruned", "dominated" or "end"
	nodes   int64  // more than it has expanded
	elapsed time.Duration
}

var amount = pattern.New(`^(\d{1,9}) (node|second)s?$`)

func readUntil(e *entry) (u until, err error) {
	value := strings.ToLower(e.value())
	if value == "solution" {
		value = "schedule"
	}
	if slices.Contains([]string{"schedule", "pruned", "dominated", "end"}, value) {
		return until{event: value}, nil
	}
	if parts := amount.FindStringSubmatch(value); parts != nil {
		if number, _ := strconv.ParseInt(parts[1], 10, 64); number > 0 && parts[2] == "node" {
			return until{nodes: number}, nil
		} else if number > 0 {
			return until{elapsed: time.Duration(number) * time.Second}, nil
		}
	}
	return u, e.errorf(`until cannot be %s; it is solution, pruned, dominated, end, or a number of nodes or seconds, `+
		`as in "3 nodes"`, textfile.Quote(e.value()))
}

// test returns the predicate for the node after which to stop.
func (u until) test(rules []engine.RuleCount) func(engine.Expansion) bool {
	var expanded atomic.Int64
	counts := func(rule engine.RuleID) bool {
		return u.event == "pruned" ||
			u.event == "dominated" && rule != engine.NoRule && rules[rule].Kind == engine.Dominance
	}
	return func(e engine.Expansion) bool {
		return u.nodes > 0 && !e.Dropped && expanded.Add(int64(e.Stands)) >= u.nodes ||
			u.event == "schedule" && e.Found != engine.Infinity ||
			e.Dropped && counts(e.Rule) ||
			slices.ContainsFunc(e.Children, func(c engine.Child) bool { return c.Cut && counts(c.Rule) })
	}
}

// A Journey takes a paused search to a page's stop.
type Journey struct {
	page    *Page
	run     *session.Run
	inTurns bool
	hurried atomic.Bool
}

// Journey prepares the way to the page. If that Runs, the caller resumes the search, or hurries it.
func (p *Page) Journey(search *Search, run *session.Run) *Journey {
	run.PauseAfter(nil)
	if p.until != (until{}) {
		run.PauseAfter(p.until.test(run.Search.Snapshot().Rules))
	}
	return &Journey{page: p, run: run, inTurns: search.InTurns}
}

// Runs is false where the search stays paused: it need not move, or Wait steps it.
func (j *Journey) Runs() bool { return j.page.until != (until{}) && !j.inTurns }

// Hurry cuts short a wait for the clock, and the pauses between nodes.
func (j *Journey) Hurry() { j.hurried.Store(true) }

// Wait returns when the search stands paused at the stop, or has ended, or the context has.
func (j *Journey) Wait(ctx context.Context) {
	const look = 10 * time.Millisecond
	u, search := j.page.until, j.run.Search
	if !j.Runs() {
		search.Settle()
	}
	for j.run.HasBreakpoint() {
		pause, hurried := look, j.hurried.Load()
		switch {
		case u.elapsed > 0 && (hurried || search.Snapshot().Elapsed >= u.elapsed):
			// Time may be up in the middle of a long node, which the search must not be made to finish.
			j.run.PauseAfter(nil)
			j.pause()
			return
		case j.inTurns:
			search.Step()
			search.Settle()
			if pause = 0; j.page.Speed != engine.FullSpeed && !hurried {
				pause = time.Second / time.Duration(j.page.Speed)
			}
		case hurried:
			j.speedUp()
		}
		select {
		case <-ctx.Done():
			j.run.PauseAfter(nil)
			return
		case <-search.Done():
			return
		case <-time.After(pause):
		}
	}
	search.Settle()
}

func (j *Journey) pause() {
	settings := j.run.Search.Snapshot().Settings
	settings.Paused = true
	j.run.Set(settings)
}

// speedUp makes the search reach the stop soonest, and just as it would at the page's own speed.
func (j *Journey) speedUp() {
	fastest := 100_000 // at full speed the model would run its heuristic rounds
	if j.page.Speed == engine.FullSpeed {
		fastest = engine.FullSpeed
	}
	settings := j.run.Search.Snapshot().Settings
	if !settings.Paused && settings.Speed == fastest {
		return
	}
	// Only when it is paused is it sure not to have reached the stop just now.
	if j.pause(); j.run.Search.Settle() && j.run.HasBreakpoint() {
		settings.Paused, settings.Speed = false, fastest
		j.run.Set(settings)
	}
}
