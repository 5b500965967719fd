package cli

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/store/checkpoint"
)

// solveUnlessKilled kills fathom after a delay, or at the first write after it, and
// returns its output if it ended sooner.
func solveUnlessKilled(t *testing.T, delay time.Duration, drafts string, args ...string) (output string, ended bool) {
	var stdout, stderr strings.Builder
	process := play("fathom", args...)
	process.Stdout, process.Stderr = &stdout, &stderr
	check(t, process.Start())
	done, killed := make(chan error), false
	go func() { done <- process.Wait() }()
	for timer := time.NewTimer(delay); ; timer.Reset(20 * time.Microsecond) {
		select {
		case err := <-done:
			// A killed process has the status 1 on Windows, like one that failed, but prints no error.
			failed := !killed || process.ProcessState.ExitCode() > 1 || strings.Contains(stderr.String(), "fathom: ")
			if err != nil && failed {
				t.Fatalf("%v: %s", err, stderr.String())
			}
			return stdout.String(), err == nil
		case <-timer.C:
			if found, _ := filepath.Glob(drafts); drafts == "" || len(found) > 0 {
				killed = true
				_ = process.Process.Kill()
			}
		}
	}
}

func TestKilledAndResumedUntilTheEnd(t *testing.T) {
	for name, optimum := range samples {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && !strings.HasPrefix(name, "flowshop") {
				t.Skip("each kill repeats the root's work, which is slow under the race detector")
			}
			instance, stored := sample(name)
			path, random := scratchFile(t, "saved", content(t, stored)), rand.New(rand.NewPCG(uint64(optimum), 0))
			var bound int64
			for attempt, longest := 0, 8*time.Millisecond; ; attempt, longest = attempt+1, longest+longest/4 {
				drafts := []string{"", filepath.Join(filepath.Dir(path), ".*.tmp")}[attempt%2]
				output, ended := solveUnlessKilled(t, time.Duration(random.Int64N(int64(longest))), drafts,
					"solve", instance, "--json", "--resume", path, "--checkpoint", path, "--checkpoint-every", "1ms",
					"--threads", "1234"[attempt%4:][:1], "--strategy", string(engine.Strategies()[random.IntN(5)]))
				saved, err := checkpoint.Decode(content(t, path))
				check(t, err)
				if saved.Frontier.Bound < bound || saved.Frontier.Bound > optimum {
					t.Fatalf("the bound went from %d to %d", bound, saved.Frontier.Bound)
				}
				bound = saved.Frontier.Bound
				if ended {
					left, _ := os.ReadDir(filepath.Dir(path))
					if r := parse(t, output); r.Status != "optimal" || *r.Objective != optimum || len(left) != 1 {
						t.Errorf("after %d kills: %s at %d, leaving %v", attempt, r.Status, r.Bound, left)
					}
					t.Logf("%d kills", attempt)
					return
				}
			}
		})
	}
}
