// Package hosttest lends a host to the tests of those parts of a model that need one.
package hosttest

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// A hosted model runs a function in place of its preparation.
type hosted struct {
	models.Model
	run func(*engine.Host)
}

func (h hosted) Prepare(host *engine.Host) { h.run(host) }

// Run calls run with the host of a search of the instance, which then ends.
func Run(t testing.TB, in models.Instance, config engine.Config, run func(*engine.Host)) (last *engine.Snapshot) {
	t.Helper()
	model, err := in.NewModel(models.Options{})
	if config.HeuristicOnly = true; err == nil {
		last, err = engine.Solve(hosted{model, run}, config)
	}
	if err != nil {
		t.Fatal(err)
	}
	return last
}

// With is [Run] on the given number of threads, with a memory cap in bytes.
func With(t testing.TB, in models.Instance, threads int, memory int64, run func(*engine.Host)) {
	t.Helper()
	Run(t, in, engine.Config{Memory: memory, Settings: engine.Settings{Threads: threads, Strategy: engine.Steal}}, run)
}
