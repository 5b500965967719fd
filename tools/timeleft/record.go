//go:build unix

package main

import (
	"syscall"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/timeleft"
)

// A run is what the estimator could have seen of one solve, against processor time.
type run struct {
	Instance string
	Problem  string
	Finished bool
	History  []timeleft.Observation // the last is the end
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err) // it fails only on a bad argument
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// record solves an instance on one thread, for at most the given processor time.
func record(source string, limit time.Duration) (run, error) {
	instance, err := instances.Load(source, nil, instances.Options{})
	if err != nil {
		return run{}, err
	}
	began := processorTime()
	plan := session.Plan{Instance: instance, Config: engine.Config{Settings: engine.Settings{Threads: 1}}}
	solve, err := plan.Start()
	if err != nil {
		return run{}, err
	}
	recorded := run{Instance: source, Problem: instance.Problem().Name}
	ticker := time.NewTicker(40 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
		case <-solve.Search.Done():
		}
		now, at := solve.Search.Snapshot(), processorTime()-began
		seen := timeleft.Observation{At: at, Nodes: now.Nodes, Progress: now.Progress}
		if now.Objective != engine.Infinity {
			seen.Gap = float64(now.Objective - now.Bound)
		}
		recorded.History = append(recorded.History, seen)
		if now.StoppedBy != "" {
			recorded.Finished = now.StoppedBy == engine.Finished
			_, err := solve.Search.Wait()
			return recorded, err
		}
		if at >= limit {
			solve.Search.Stop()
		}
	}
}
