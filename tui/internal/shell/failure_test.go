package shell_test

import (
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func TestAPanicOnAnyGoroutineEndsTheDashboard(t *testing.T) {
	fault := func() { panic("a fault") }
	for where, cause := range map[string]func(*tuitest.Rig){
		"update":     func(*tuitest.Rig) { fault() },
		"background": func(r *tuitest.Rig) { r.Background(func() func() { fault(); return nil }) },
		"command":    func(r *tuitest.Rig) { r.Live().Command(func(*session.Run) { fault() }) },
	} {
		r := tuitest.Open(t, "bakery", models.Tuned, engine.Settings{Threads: 1}, 0)
		r.Send(shell.Task(func() { cause(r) }))
		r.AwaitQuit()
		if err := r.Failure(); err == nil || !strings.Contains(err.Error(), "a fault\n") {
			t.Errorf("%s: %v", where, err)
		}
	}
}
