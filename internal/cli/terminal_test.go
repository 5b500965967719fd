//go:build linux || darwin

package cli

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/term"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
)

func TestMain(m *testing.M) {
	if os.Getenv(roleVariable) == "" {
		_ = os.Setenv("LC_ALL", "C.UTF-8") // whatever the developer's locale
	}
	streams := Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}
	switch os.Getenv(roleVariable) {
	case "fathom":
		os.Exit(Run(os.Args[1:], streams))
	case "slow":
		os.Exit(playSlow(streams))
	case "watch":
		os.Exit(playWatch())
	case "server":
		os.Exit(playServer())
	case "faulty":
		os.Exit(watchWrapped(streams, func(sound models.Instance) models.Instance { return faultyInstance{sound} }))
	case "undescribed":
		os.Exit(watchWrapped(streams, func(sound models.Instance) models.Instance { return undescribed{sound} }))
	}
	// Under nohup a hang-up is ignored, and the processes that the tests start would inherit that.
	if signal.Ignored(syscall.SIGHUP) {
		signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	}
	os.Exit(m.Run())
}

func watchWrapped(streams Streams, wrap func(models.Instance) models.Instance) (status int) {
	instance, _ := instances.LoadBuiltin("ta021")
	settings := engine.Settings{Threads: 2, Paused: true}
	plan := session.Plan{Instance: wrap(instance), Config: engine.Config{Settings: settings}}
	j := &job{request: new(request), streams: streams, watched: true}
	return exitStatus(commands[0], j.run(plan), os.Stderr)
}

type (
	faultyInstance struct{ models.Instance }
	faulty         struct{ models.Model }
)

func (f faultyInstance) NewModel(options models.Options) (models.Model, error) {
	model, err := f.Instance.NewModel(options)
	return faulty{model}, err
}

func (faulty) NewWalker(*engine.Host) engine.Walker { panic("a fault in the model") }

// A terminal runs fathom in a real pty, and never answers a query.
type terminal struct {
	t        *testing.T
	process  *exec.Cmd
	pty, tty *os.File
	before   *term.State

	mu     sync.Mutex
	screen *vt.Emulator
	raw    bytes.Buffer
}

func openTerminal(t *testing.T, width, height int, process *exec.Cmd) *terminal {
	t.Helper()
	tm := &terminal{t: t, process: process, screen: vt.NewEmulator(width, height)}
	var err error
	tm.pty, tm.tty, err = pty.Open()
	check(t, err)
	tm.resize(width, height)
	tm.before, err = term.GetState(tm.tty.Fd())
	check(t, err)
	process.Stdin, process.Stdout, process.Stderr = tm.tty, tm.tty, tm.tty
	process.SysProcAttr = &syscall.SysProcAttr{Setsid: true, Setctty: true}
	check(t, process.Start())
	go func() { _, _ = io.Copy(io.Discard, tm.screen) }()
	go func() { _, _ = io.Copy(tm, tm.pty) }()
	t.Cleanup(func() { _, _, _ = process.Process.Kill(), tm.tty.Close(), tm.pty.Close() })
	return tm
}

func (tm *terminal) Write(output []byte) (int, error) {
	tm.mu.Lock()
	defer tm.mu.Unlock()
	tm.raw.Write(output)
	return tm.screen.Write(output)
}

func (tm *terminal) resize(width, height int) {
	tm.mu.Lock()
	defer tm.mu.Unlock()
	tm.screen.Resize(width, height)
	check(tm.t, pty.Setsize(tm.pty, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}))
}

func (tm *terminal) await(what string, holds func(screen string) bool) {
	tm.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		tm.mu.Lock()
		screen := tm.screen.String()
		done := holds(screen)
		tm.mu.Unlock()
		if done {
			return
		}
		if time.Now().After(deadline) {
			tm.t.Fatalf("no %s in\n%s", what, screen)
		}
	}
}

// press sends keys, and waits for the texts to show.
func (tm *terminal) press(keys string, texts ...string) {
	tm.t.Helper()
	_, err := tm.pty.WriteString(keys)
	check(tm.t, err)
	for _, text := range texts {
		tm.await(text, func(screen string) bool { return strings.Contains(screen, text) })
	}
}

func (tm *terminal) awaitMainScreen() {
	tm.t.Helper()
	tm.await("main screen", func(string) bool { return !tm.screen.IsAltScreen() && !tm.screen.CursorHidden() })
	tm.await("autowrap", func(string) bool {
		return bytes.Count(tm.raw.Bytes(), []byte("\x1b[?7l")) == bytes.Count(tm.raw.Bytes(), []byte("\x1b[?7h"))
	})
}

// wantExit also requires that the terminal is as it was.
func (tm *terminal) wantExit(status int, texts ...string) {
	tm.t.Helper()
	defer time.AfterFunc(patience, func() { _ = tm.process.Process.Kill() }).Stop()
	_ = tm.process.Wait()
	if tm.process.ProcessState.ExitCode() != status {
		tm.t.Errorf("%v, want status %d", tm.process.ProcessState, status)
	}
	if after, err := term.GetState(tm.tty.Fd()); err == nil && *after != *tm.before {
		tm.t.Error("the terminal's modes are not restored")
	}
	tm.awaitMainScreen()
	tm.press("", texts...)
}

func TestKeysAndResize(t *testing.T) {
	tm := openTerminal(t, 80, 24, play("fathom", "ta031", "-t", "2", "--depth", "3", "--pool", "8k"))
	tm.press("", "RUNNING", "Bounds", "Progress", "Threads", "Pool", "Pruned by", "Events", "q quit")
	tm.press(" ", "PAUSED", "paused")
	tm.press("+", "threads 3", "threads 2 → 3")
	tm.press("--", "threads 1 ")
	tm.press("]", "depth 4")
	tm.press("[[", "depth 2")
	tm.press("}", "pool 16k")
	tm.press("{{", "pool 4k")
	tm.press("s", "strategy donate")
	tm.press("\x1b[C\x1b[A", "strategy best")
	tm.press("\r<", "100 000/s")
	tm.press("3", "enter expand")
	tm.press("?", "pause or resume")
	tm.press("?1 ", "Progress", "RUNNING")
	tm.resize(60, 20)
	tm.press("", "needs 80×24")
	tm.resize(140, 40)
	tm.press("", "╰"+strings.Repeat("─", 138)+"╯")
	tm.press("q")
	tm.wantExit(exitResult, "objective", "sequence")
}

func TestATeachersOwnLesson(t *testing.T) {
	file := filepath.Join(t.TempDir(), "mine.lesson")
	check(t, os.WriteFile(file, []byte(`format: 1
title: Mine
[search]
instance: bakery
rules: machine-bound
[page] Guess
until: 1 node
view: working
node: muffins
ask: bound
[page] End
view: tree
until: end
speed: full
say: The optimum is {incumbent}.
`), 0o600))
	tm := openTerminal(t, 80, 24, play("fathom", "lesson", file))
	tm.press("", "1 of 2", "method textbook", "Type a number")
	tm.press("571\r", "Right: 571")
	tm.press("\r", "2 of 2", "The optimum is 605.")
	tm.press("\r", "That was the lesson, with 1 of 1 right", "2 Tree")
	tm.press("q")
	tm.wantExit(exitResult, "objective  605", `You finished the lesson "Mine", with 1 of 1 right.`)
}

func TestOpenWriteAndTheMouse(t *testing.T) {
	folder := t.TempDir()
	check(t, os.WriteFile(folder+"/bad.txt", []byte("2 1\n3 x\n"), 0o600))
	process := play("fathom", "bakery", "-o", "first.json")
	process.Dir = folder
	tm := openTerminal(t, 100, 30, process)
	tm.press("", "OPTIMAL")
	tm.press("\x1b[<0;33;2M\x1b[<0;33;2m", "flow time 605")
	tm.press("o", "name or path")
	tm.press("bad.txt\r", "bad.txt:2:")
	tm.press("\x15kacem\r", "tardiness 32")
	tm.press("w", "kacem-result.json")
	tm.press("\r", "wrote kacem-result.json")
	tm.press("w\r", "That file exists")
	tm.press("\x03")
	tm.wantExit(exitInterrupted, "objective  32")
	for name, file := range map[string]string{"kacem": "kacem-result.json", "bakery": "first.json"} {
		if got := run("", "check", name, folder+"/"+file); got.status != exitResult {
			t.Errorf("%s: %+v", file, got)
		}
	}
}

func TestNoColor(t *testing.T) {
	process := play("fathom", "bakery")
	process.Env = append(process.Env, "NO_COLOR=1")
	tm := openTerminal(t, 80, 24, process)
	tm.press("4", "flow time 605")
	colour := regexp.MustCompile(`\x1b\[([\d;]*;)?([349]|10)\d(;[\d;]*)?m`)
	tm.await("screen without colour", func(string) bool { return !colour.MatchString(tm.raw.String()) })
}

func TestATerminalOfScreenInTheCLocale(t *testing.T) {
	process := play("fathom", "bakery", "--paused", "--threads", "1")
	process.Env = append(process.Env, "TERM=screen", "COLORTERM=", "NO_COLOR=", "LC_ALL=C")
	tm := openTerminal(t, 80, 24, process)
	tm.press("", "+ Bounds -")
	// The pieces of a split report would change the speed and the view.
	tm.press(strings.Repeat("\x1b[<65;42;12M", 100)+"+", "threads 2", "+ Bounds -", "speed full")
	tm.press("q")
	tm.wantExit(0, "6 jobs x 3 machines")
	tm.await("colour, no autowrap and only ASCII", func(string) bool {
		raw := tm.raw.String()
		return strings.Contains(raw, "\x1b[38;5;") && strings.Contains(raw, "\x1b[?7l") &&
			!strings.ContainsFunc(raw, func(r rune) bool { return r > '~' })
	})
}

func TestTheScreenStaysAfterTheProof(t *testing.T) {
	tm := openTerminal(t, 120, 36, play("fathom", "bakery"))
	tm.press("", "OPTIMAL", "605")
	tm.press("q")
	tm.wantExit(exitResult, "optimal")
}

func TestNothingIsAskedOfTheTerminal(t *testing.T) {
	for _, args := range [][]string{{"--version"}, {"bakery"}} {
		tm := openTerminal(t, 80, 24, play("fathom", args...))
		tm.press("", "fathom")
		tm.await("start without a query", func(string) bool {
			return !strings.Contains(tm.raw.String(), "\x1b]11;?") && !strings.Contains(tm.raw.String(), "\x1b[6n")
		})
	}
}

var stopSignals = []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP}

func TestSignalsRestoreTheTerminal(t *testing.T) {
	for _, stop := range append(stopSignals, nil) {
		tm := openTerminal(t, 80, 24, play("fathom", "ta031"))
		tm.press("", "RUNNING", "best 6")
		if stop == nil {
			tm.press("\x03")
		} else {
			check(t, tm.process.Process.Signal(stop))
		}
		tm.wantExit(exitInterrupted, "interrupted", "sequence")
	}
}

func TestAPanicRestoresTheTerminal(t *testing.T) {
	tm := openTerminal(t, 200, 60, play("faulty"))
	tm.press("", "PAUSED")
	tm.press(" ")
	tm.wantExit(exitFailure, "a fault in the model", "sequence")
}

func TestSignalsStillWriteTheResult(t *testing.T) {
	for _, stop := range stopSignals {
		path := t.TempDir() + "/result.json"
		tm := openTerminal(t, 120, 36, play("fathom", "solve", "ta031", "-o", path))
		tm.press("", "new best")
		check(t, tm.process.Process.Signal(stop))
		tm.wantExit(exitInterrupted, "sequence")
		saved, err := os.ReadFile(path)
		check(t, err)
		checked := run("", "check", "ta031", path)
		if parse(t, string(saved)).StoppedBy != "interrupt" || checked.status != exitResult {
			t.Errorf("after %v: %s", stop, saved)
		}
	}
}

func TestBenchShowsABarAndKeepsItsRowsOnAnInterrupt(t *testing.T) {
	tm := openTerminal(t, 80, 24, play("fathom", "bench", "bakery", "ta051"))
	tm.press("", "[##########          ] 1/2 ta051")
	tm.press("\x03", "605", "1 of 1 proved")
	_ = tm.process.Wait()
	if tm.process.ProcessState.ExitCode() != exitInterrupted {
		t.Error(tm.process.ProcessState)
	}
}

// underShell starts fathom from an interactive shell, which has job control.
func underShell(t *testing.T, command string) *terminal {
	t.Helper()
	bash, err := exec.LookPath("bash")
	if err != nil {
		t.Skip("there is no bash")
	}
	shell := exec.Command(bash, "--norc", "--noprofile", "-i")
	shell.Env = append(play("fathom").Env, "PS1=prompt> ", "HISTFILE=/dev/null", "FATHOM="+os.Args[0])
	tm := openTerminal(t, 80, 24, shell)
	tm.press("", "prompt>")
	tm.press(command+"\r", "OPTIMAL")
	return tm
}

// wantControl brings a stopped dashboard back, and requires that its keys and the mouse work.
func (tm *terminal) wantControl() {
	tm.t.Helper()
	tm.mu.Lock()
	tm.raw.Reset()
	tm.mu.Unlock()
	tm.press("fg\r")
	tm.await("mouse", func(string) bool { return strings.Contains(tm.raw.String(), "\x1b[?1002h") })
	tm.press("4", "flow time 605")
	tm.press("q", "objective  605")
	tm.press("echo status $?\r", "status 0")
}

func TestCtrlZSuspends(t *testing.T) {
	tm := underShell(t, `"$FATHOM" bakery`)
	tm.press("\x1a", "Stopped")
	tm.awaitMainScreen()
	tm.wantControl()
}

func TestKeysWorkAfterAStopFromOutside(t *testing.T) {
	file := t.TempDir() + "/pid"
	tm := underShell(t, `sh -c 'echo $$ > "$0"; exec "$FATHOM" bakery' `+file)
	text, err := os.ReadFile(file)
	check(t, err)
	pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
	check(t, err)
	check(t, syscall.Kill(pid, syscall.SIGSTOP))
	tm.press("", "Stopped")
	tm.wantControl()
}

func TestCtrlZWithoutAShellDoesNotHang(t *testing.T) {
	tm := openTerminal(t, 80, 24, play("fathom", "bakery"))
	tm.press("", "OPTIMAL")
	tm.press("\x1a")
	tm.await("return", func(string) bool { return strings.Count(tm.raw.String(), "\x1b[?1002h") > 1 })
	tm.press("4", "flow time 605")
	tm.press("q")
	tm.wantExit(exitResult)
}

// undescribed is an instance whose model panics when the dashboard asks it for words.
type (
	undescribed      struct{ models.Instance }
	undescribedModel struct{ models.Model }
)

func (u undescribed) NewModel(options models.Options) (models.Model, error) {
	model, err := u.Instance.NewModel(options)
	return undescribedModel{model}, err
}

func (undescribedModel) Describe(engine.Move) string { panic("a fault in drawing") }

func TestAPanicInTheDashboardRestoresTheTerminal(t *testing.T) {
	tm := openTerminal(t, 200, 100, play("undescribed"))
	tm.press("", "PAUSED")
	tm.press(" ")
	tm.wantExit(exitFailure, "a fault in drawing", "sequence")
}
