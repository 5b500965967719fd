package session_test

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
)

func watchBakery(t *testing.T, paused bool) *session.Run {
	t.Helper()
	instance, _ := instances.LoadBuiltin("bakery")
	config := engine.Config{Settings: engine.Settings{Threads: 1, Paused: paused}}
	run, err := session.Plan{Instance: instance, Options: models.Options{Method: models.Paper}, Config: config}.Watch()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(run.Search.Stop)
	return run
}

func countWorkings(run *session.Run) (worked, all int) {
	nodes := run.Log.Tree().Nodes
	for _, n := range nodes {
		if n.Working != nil {
			worked++
		}
	}
	return worked, len(nodes)
}

func TestWorkingsAreRecordedOnlyWhenAskedFor(t *testing.T) {
	run := watchBakery(t, false)
	<-run.Search.Done()
	if worked, all := countWorkings(run); worked > 0 || all < 10 {
		t.Errorf("at full speed, %d of %d nodes have workings", worked, all)
	}
	run.RecoverWorkings()
	if worked, all := countWorkings(run); worked != all {
		t.Errorf("after a repeat, %d of %d nodes have workings", worked, all)
	}

	run = watchBakery(t, true)
	if err := run.Search.StepAt(nil); err != nil {
		t.Fatal(err)
	}
	if worked, all := countWorkings(run); worked != all || all != 7 {
		t.Errorf("in a pause, %d of %d nodes have workings", worked, all)
	}
}
