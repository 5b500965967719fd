package shell_test

import (
	"fmt"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

// BenchmarkFrame measures a snapshot and the drawing of it, in colour. There are ten frames
// a second, so each millisecond is 1 % of one core.
func BenchmarkFrame(b *testing.B) {
	plan := tuitest.Plan(b, "ta021", models.Tuned, engine.Settings{Threads: 8}, 500_000)
	r := tuitest.New(b, plan, shell.Options{Depth: kit.FixedColours})
	r.Await("end", r.State().Ended)
	for _, size := range [][2]int{{80, 24}, {120, 36}, {200, 60}} {
		for i, name := range []string{"Search", "Tree", "Pool", "Schedule", "Tune", "Rules", "Instance"} {
			r.Resize(size[0], size[1])
			r.Keys(fmt.Sprint(i + 1))
			b.Run(fmt.Sprintf("%s/%dx%d", name, size[0], size[1]), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					r.Update(shell.Task(func() { r.State().Now = r.Current().Search.Snapshot() }))
				}
			})
		}
	}
}
