//go:build linux || darwin

// Command screenshot runs a program in a real terminal, and draws its screen as SVG.
//
//	go run ./tools/screenshot [flags] [fathom's arguments]
//
// With no arguments it makes the README's picture again.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

var (
	output = flag.String("o", "docs/dashboard.svg", "the `file` to write")
	width  = flag.Int("width", 120, "columns")
	height = flag.Int("height", 36, "rows")
	light  = flag.Bool("light", false, "use a light theme")
	binary = flag.String("binary", "", "a built fathom (default: build this checkout)")
	script = flag.String("keys", "4s + 3s", "keys to press and times to wait, with spaces between; keys may hold Go's escapes")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "screenshot:", err)
		os.Exit(1)
	}
}

func run() error {
	if *binary == "" {
		folder, err := os.MkdirTemp("", "screenshot")
		if err != nil {
			return err
		}
		defer func() { _ = os.RemoveAll(folder) }()
		*binary = filepath.Join(folder, "fathom")
		if text, err := exec.Command("go", "build", "-o", *binary, ".").CombinedOutput(); err != nil {
			return errors.New(string(text))
		}
	}
	fathom := exec.Command(*binary, flag.Args()...)
	fathom.Env = append(os.Environ(), "TERM=xterm-256color", "CI=")
	terminal, err := pty.StartWithSize(fathom, &pty.Winsize{Cols: uint16(*width), Rows: uint16(*height)})
	if err != nil {
		return err
	}
	screen, copied := vt.NewEmulator(*width, *height), make(chan struct{})
	go func() { _, _ = io.Copy(io.Discard, screen) }()
	go func() { _, _ = io.Copy(screen, terminal); close(copied) }()
	err = play(terminal)
	// Killed, it has no time to leave the screen.
	_, _ = fathom.Process.Kill(), fathom.Wait()
	if <-copied; err != nil {
		return err
	}
	return os.WriteFile(*output, draw(screen, *light), 0o644)
}

func play(terminal io.Writer) error {
	for step := range strings.FieldsSeq(*script) {
		if wait, err := time.ParseDuration(step); err == nil {
			time.Sleep(wait)
		} else if keys, err := strconv.Unquote(`"` + step + `"`); err != nil {
			return fmt.Errorf("%s: %w", step, err)
		} else if _, err := io.WriteString(terminal, keys); err != nil {
			return err
		}
		time.Sleep(60 * time.Millisecond)
	}
	return nil
}
