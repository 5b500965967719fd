//go:build linux || darwin

package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui"
)

// playWatch is a program that calls tui.Watch, and saves to the file that its last argument names.
func playWatch() (status int) {
	instance, _ := instances.LoadBuiltin("ta051")
	config := models.Config{Threads: 1, Checkpoint: os.Args[len(os.Args)-1], CheckpointEvery: 10 * time.Millisecond}
	if _, err := tui.Watch(context.Background(), instance, config); err != nil {
		fmt.Fprintln(os.Stderr, "error:", err)
		return exitFailure
	}
	return exitResult
}

// loseCheckpoints starts a search, waits for a text on its terminal, and takes its checkpoint's folder away.
func loseCheckpoints(t *testing.T, started, role string, args ...string) *terminal {
	t.Helper()
	process := play(role, append(args, "--checkpoint", "folder/saved")...)
	process.Dir = t.TempDir()
	folder := filepath.Join(process.Dir, "folder")
	check(t, os.Mkdir(folder, 0o700))
	tm := openTerminal(t, 160, 120, process)
	tm.press("", started)
	check(t, os.Rename(folder, folder+".moved"))
	return tm
}

const (
	unsaved        = "cannot write folder/saved"
	unsavedWarning = "; the search continues"
)

func TestTheLogReportsAFailedSaveOnce(t *testing.T) {
	tm := loseCheckpoints(t, "method tuned", "fathom", "solve", "ta051", "-t", "1", "--checkpoint-every", "1ms")
	tm.press("", "warning: "+unsaved)
	check(t, tm.process.Process.Signal(syscall.SIGINT))
	tm.wantExit(exitFailure, "sequence", "fathom: "+unsaved)
	tm.await("single warning", func(screen string) bool { return strings.Count(screen, unsavedWarning) == 1 })
}

func TestWatchReportsAFailedSaveOnTheDashboardAndAfterIt(t *testing.T) {
	tm := loseCheckpoints(t, "RUNNING", "watch")
	tm.press("", "1 warning", unsaved, unsavedWarning)
	tm.press("q")
	tm.wantExit(exitFailure, "warning: "+unsaved, "error: "+unsaved)
}

func TestTheDashboardShowsThatTheLastSaveFailed(t *testing.T) {
	tm := loseCheckpoints(t, "PAUSED", "fathom", "bakery", "--paused")
	tm.press(" ", "OPTIMAL", unsaved)
	tm.press("q")
	tm.wantExit(exitFailure, "objective  605", "fathom: "+unsaved)
}

func TestTheDashboardSavesAndResumes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "saved")
	tm := openTerminal(t, 100, 30, play("fathom", "ta051", "--checkpoint", path))
	tm.press("", "ta051", "by beam")
	tm.press("q", "interrupt")
	check(t, tm.process.Wait())
	openTerminal(t, 200, 50, play("fathom", "ta051", "--resume", path, "--paused")).press("", "by checkpoint")
}

func TestAFailedWriteStillPrintsTheResult(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "gone")
	check(t, os.Mkdir(folder, 0o700))
	tm := openTerminal(t, 200, 50, play("fathom", "bakery", "--paused", "-o", filepath.Join(folder, "out.csv")))
	tm.press("", "bakery")
	check(t, os.Remove(folder))
	tm.press(" ", "605")
	tm.press("q", "objective  605", "cannot write")
	_ = tm.process.Wait()
	if tm.process.ProcessState.ExitCode() != exitFailure {
		t.Error(tm.process.ProcessState)
	}
}
