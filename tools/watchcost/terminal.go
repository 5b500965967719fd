//go:build linux || darwin

package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"

	"github.com/creack/pty"
)

// A terminal is a dashboard on a pty. Its output is searched as bytes, since an emulator
// would take a share of the cores that are being measured.
type terminal struct {
	program *exec.Cmd
	pty     *os.File
}

func startTerminal(program *exec.Cmd) (*terminal, error) {
	program.Env = append(os.Environ(), "TERM=xterm-256color", "CI=", "NO_COLOR=")
	file, err := pty.StartWithSize(program, &pty.Winsize{Cols: uint16(*width), Rows: uint16(*height)})
	return &terminal{program, file}, err
}

func (t *terminal) press(keys string) error {
	_, err := t.pty.WriteString(keys)
	return err
}

// await reads until one of the texts has been written, and returns that.
func (t *terminal) await(texts ...string) (string, error) {
	const overlap = 200 // bytes kept from one read to the next, for a text that spans both
	chunk := make([]byte, 1<<16)
	for seen := []byte(nil); ; seen = seen[max(0, len(seen)-overlap):] {
		count, err := t.pty.Read(chunk)
		seen = append(seen, chunk[:count]...)
		for _, text := range texts {
			if bytes.Contains(seen, []byte(text)) {
				return text, nil
			}
		}
		if err != nil {
			return "", fmt.Errorf("the dashboard ended with %q, before it showed any of %q", seen, texts)
		}
	}
}

// quit ends the dashboard as a user would.
func (t *terminal) quit() error {
	_ = t.press("q")                  // it may have ended already
	_, _ = io.Copy(io.Discard, t.pty) // a pty ends with an error
	_ = t.pty.Close()
	return t.program.Wait()
}
