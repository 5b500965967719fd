//go:build linux || darwin

package main

import (
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"

	"github.com/fathom/fathom/internal/format/termsvg"
)

const (
	timeout  = 30 * time.Second       // for a text to show
	reaction = 150 * time.Millisecond // for a key to have its effect
)

var namedKeys = map[string]string{
	"enter": "\r", "esc": "\x1b", "tab": "\t", "space": " ",
	"up": "\x1b[A", "down": "\x1b[B", "right": "\x1b[C", "left": "\x1b[D", "home": "\x1b[H", "end": "\x1b[F",
	"pgup": "\x1b[5~", "pgdown": "\x1b[6~",
}

func plainText(screen termsvg.Screen) string { return ansi.Strip(strings.Join(screen.Lines, "\n")) }

// A terminal is a program on a pty, and its screen.
type terminal struct {
	program *exec.Cmd
	pty     *os.File

	mu     sync.Mutex
	screen *vt.Emulator
}

func startTerminal(program *exec.Cmd, width, height int) (*terminal, error) {
	program.Env = append(os.Environ(), "TERM=xterm-256color", "CI=")
	file, err := pty.StartWithSize(program, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)})
	if err != nil {
		return nil, err
	}
	t := &terminal{program: program, pty: file, screen: vt.NewEmulator(width, height)}
	go func() { _, _ = io.Copy(io.Discard, t.screen) }() // its answers to queries
	go func() { _, _ = io.Copy(t, file) }()
	return t, nil
}

func (t *terminal) close() { _, _ = t.program.Process.Kill(), t.program.Wait() }

func (t *terminal) Write(output []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.screen.Write(output)
}

func (t *terminal) snap() termsvg.Screen {
	t.mu.Lock()
	defer t.mu.Unlock()
	return termsvg.NewScreen(termsvg.Size{Columns: t.screen.Width(), Rows: t.screen.Height()}, t.screen.Render())
}

// play begins once the program has drawn something.
func (t *terminal) play(script string) (pictures []termsvg.Screen, err error) {
	if err := t.await(""); err != nil {
		return nil, err
	}
	for step := range strings.FieldsSeq(script) {
		if step == "snap" {
			time.Sleep(reaction)
			pictures = append(pictures, t.snap())
		} else if err := t.do(step); err != nil {
			return nil, fmt.Errorf("%s: %w", step, err)
		}
	}
	if pictures == nil {
		pictures = []termsvg.Screen{t.snap()}
	}
	return pictures, nil
}

func (t *terminal) do(step string) error {
	if wait, err := time.ParseDuration(step); err == nil && step != "0" {
		time.Sleep(wait)
		return nil
	}
	if text, found := strings.CutPrefix(step, "await:"); found {
		return t.await(strings.ReplaceAll(text, "_", " "))
	}
	defer time.Sleep(reaction)
	if size, found := strings.CutPrefix(step, "size:"); found {
		return t.resize(size)
	}
	if text, found := strings.CutPrefix(step, "click:"); found {
		return t.click(strings.ReplaceAll(text, "_", " "))
	}
	keys, named := namedKeys[step]
	if !named {
		var err error
		keys, err = strconv.Unquote(`"` + step + `"`)
		if err != nil {
			return err
		}
	}
	_, err := t.pty.WriteString(keys)
	return err
}

func (t *terminal) await(text string) error {
	for deadline := time.Now().Add(timeout); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		if screen := plainText(t.snap()); strings.TrimSpace(screen) != "" && strings.Contains(screen, text) {
			return nil
		}
	}
	return fmt.Errorf("no %q in\n%s", text, plainText(t.snap()))
}

func (t *terminal) click(text string) error {
	for y, line := range strings.Split(plainText(t.snap()), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			_, err := fmt.Fprintf(t.pty, "\x1b[<0;%d;%dM\x1b[<0;%[1]d;%[2]dm", ansi.StringWidth(before)+1, y+1)
			return err
		}
	}
	return fmt.Errorf("no %q in\n%s", text, plainText(t.snap()))
}

func (t *terminal) resize(size string) error {
	var width, height uint16
	if _, err := fmt.Sscanf(size, "%dx%d", &width, &height); err != nil {
		return err
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	t.screen.Resize(int(width), int(height))
	return pty.Setsize(t.pty, &pty.Winsize{Cols: width, Rows: height})
}
