package cli

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/windows"
)

func TestMain(m *testing.M) {
	streams := Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}
	switch os.Getenv(roleVariable) {
	case "interrupted": // presses ctrl+c in its own console when its input closes
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			_ = windows.GenerateConsoleCtrlEvent(windows.CTRL_C_EVENT, 0)
		}()
		fallthrough
	case "fathom":
		os.Exit(Run(os.Args[1:], streams))
	case "console":
		fmt.Print(ownsConsole())
		os.Exit(0)
	}
	os.Exit(m.Run())
}

// inNewConsole gives a process a console of its own, as Explorer does, but with no window.
func inNewConsole(process *exec.Cmd) *exec.Cmd {
	process.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NO_WINDOW}
	return process
}

// startAndAwait starts a process, and returns the first line on its stderr that contains text.
func startAndAwait(t *testing.T, process *exec.Cmd, text string) string {
	t.Helper()
	stderr, err := process.StderrPipe()
	check(t, err)
	check(t, process.Start())
	t.Cleanup(func() { _, _ = process.Process.Kill(), process.Wait() })
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if strings.Contains(lines.Text(), text) {
			go func() { _, _ = io.Copy(io.Discard, stderr) }()
			return lines.Text()
		}
	}
	t.Fatalf("it never printed %q", text)
	return ""
}

func TestADoubleClickIsDistinguishedFromAShell(t *testing.T) {
	alone, inShell := play("console"), exec.Command("cmd", "/c", os.Args[0])
	inShell.Env = alone.Env
	for want, process := range map[string]*exec.Cmd{"true": alone, "false": inShell} {
		if got, err := inNewConsole(process).Output(); err != nil || string(got) != want {
			t.Errorf("%v: got %q, %v", process, got, err)
		}
	}
}

func TestCtrlCPrintsTheResultAndSavesACheckpoint(t *testing.T) {
	path := filepath.Join(t.TempDir(), "saved")
	process := inNewConsole(play("interrupted", "solve", "ta051", "-t1", "--json", "--checkpoint", path,
		"--time-limit", patience.String()))
	var stdout strings.Builder
	process.Stdout = &stdout
	stdin, err := process.StdinPipe()
	check(t, err)
	startAndAwait(t, process, "best")
	check(t, stdin.Close())
	if err := process.Wait(); process.ProcessState.ExitCode() != exitInterrupted {
		t.Errorf("it ended with %v", err)
	}
	if r := parse(t, stdout.String()); r.StoppedBy != "interrupt" || r.Objective == nil {
		t.Errorf("got %+v", r)
	}
	run("", "solve", "ta051", "--resume", path, "--time-limit", "10ms").want(t, 0, "objective", "")
}

func TestNoProcessOutlivesFathom(t *testing.T) {
	m := newPythonModel(t, t.TempDir())
	m.edit("import os, subprocess, time\ndef children(s):\n" +
		"  child = subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)'])\n" +
		"  print('pids', os.getpid(), child.pid); time.sleep(600)")
	process := play("fathom", "solve", "--program", m.command, "--program-timeout", "10m")
	var pids [2]uint32
	_, err := fmt.Sscanf(startAndAwait(t, process, "pids"), "pids %d %d", &pids[0], &pids[1])
	check(t, err)
	for _, pid := range pids {
		handle, err := windows.OpenProcess(windows.SYNCHRONIZE, false, pid)
		check(t, err)
		defer func() {
			state, err := windows.WaitForSingleObject(handle, uint32(patience.Milliseconds()))
			if _ = windows.CloseHandle(handle); state != windows.WAIT_OBJECT_0 {
				t.Errorf("process %d is still running: %v", pid, err)
			}
		}()
	}
	check(t, process.Process.Kill())
}

func TestFileNamesIgnoreCase(t *testing.T) {
	t.Chdir(t.TempDir())
	run("", "solve", "bakery", "-o", "plan.csv", "--trace", "PLAN.csv").want(t, 1, "", "named for --output too")
}

func TestAProgramInTheCurrentFolderNeedsAPath(t *testing.T) {
	binary := cppExample(t)
	t.Chdir(filepath.Dir(binary))
	run("", "solve", "--program", "hike").want(t, 1, "", "try --program ./hike")
	for _, command := range []string{"./hike", `.\hike.exe`} {
		run("", "solve", "--program", command).want(t, 0, "objective  280", "")
	}
}

func TestWildcardsAreExpanded(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "parts [1]")
	run("", "split", "ta011", "--parts", "2", "-o", folder).want(t, 0, "part-2", "")
	got := run("", "merge", "ta011", folder+`\part-*`)
	got.want(t, 0, "objective", "")
	if want := run("", "merge", "ta011", folder+`\part-1`, folder+`\part-2`); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	run("", "merge", "ta011", folder+`\none-*`).want(t, 1, "", "none-*")
	run("", "merge", "ta011", folder).want(t, 1, "", "is a directory; it was ignored")
}
