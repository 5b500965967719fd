package cli

import (
	"os"
	"regexp"
	"strings"
	"testing"
	"time"
)

func TestAWorkerRunsOnlyItsOwnProgram(t *testing.T) {
	m := newPythonModel(t, t.TempDir())
	coordinator := play("fathom", "--program", m.command, "--listen", "127.0.0.1:0", "--threads", "1", "--paused")
	coordinator.Env = append(coordinator.Env, tokenVariable+"=secret", "TMPDIR="+t.TempDir())
	tm := openTerminal(t, 200, 36, coordinator)
	var url string
	tm.await("address", func(screen string) bool {
		url = regexp.MustCompile(`nats://127.0.0.1:\d+`).FindString(screen)
		return url != "" && strings.Contains(screen, "Machines")
	})
	if bare := startChild(t, "secret", "fathom", "work", url); !bare.endsWithin(patience) ||
		!strings.Contains(bare.stderr.String(), "only its own program knows") {
		t.Error("a worker without --program was not refused")
	}
	startChild(t, "secret", "fathom", "work", url, "--threads", "1", "--program", m.command)
	tm.press("", "1 worker, 1 thread")
	tm.press(" ", "optimal")
	tm.press("q")
	tm.wantExit(0, "objective  280")
}

func TestTheDashboardRunsTheEditedProgram(t *testing.T) {
	m := newPythonModel(t, t.TempDir())
	m.edit("print('hello')")
	tm := openTerminal(t, 120, 36, play("fathom", "--program", m.command, "--threads", "1"))
	tm.press("", "optimal")
	tm.press("1", "hello")
	m.edit("def (")
	tm.press("r", "SyntaxError")
	m.edit("bound = lambda s: weak(s) // (s[0] < 3)")
	tm.press("r", "ZeroDivisionError")
	m.edit(manualsBound(t))
	tm.press("5r", "version 1, best 280", "failed", "version 3, best 280")
	tm.press("q")
	tm.wantExit(0, "objective  280")

	m.edit("bound = lambda s: weak(s) // (s != (4, 780, 115))")
	openTerminal(t, 120, 36, play("fathom", "--program", m.command, "-t1")).
		wantExit(1, "ZeroDivisionError", "solution   take map")
}

func TestNoProcessOutlivesAKilledFathom(t *testing.T) {
	m := newPythonModel(t, t.TempDir())
	m.edit("import os, subprocess, time\ndef children(s):\n" +
		"  print('pids', os.getpid(), subprocess.Popen(['sleep', '60']).pid, 'end'); time.sleep(60)")
	tm := openTerminal(t, 120, 36, play("fathom", "solve", "--program", m.command))
	var pids []string
	tm.await("pids", func(screen string) bool {
		pids = regexp.MustCompile(`pids (\d+) (\d+) end`).FindStringSubmatch(screen)
		return pids != nil
	})
	check(t, tm.process.Process.Kill())
	for _, pid := range pids[1:] {
		for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
			if command, _ := os.ReadFile("/proc/" + pid + "/cmdline"); len(command) == 0 {
				break
			} else if time.Now().After(deadline) {
				t.Fatalf("%q is still running", command)
			}
		}
	}
}
