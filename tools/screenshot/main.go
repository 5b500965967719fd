//go:build linux || darwin

// Command screenshot runs a program in a real terminal, and draws its screen as SVG, PNG or text.
//
//	go run ./tools/screenshot [flags] [--] [the program's arguments]
//
// With no arguments it makes docs/images/dashboard.svg again. PNG needs rsvg-convert.
//
// The script given with -keys has these steps, with blanks between:
//
//	2s           wait that long
//	await:TEXT   wait until the screen has the text, in which _ stands for a blank
//	size:80x24   resize the terminal
//	click:TEXT   click on the text, written likewise
//	snap         take a picture; several make a contact sheet
//	enter        a key by name: enter, esc, tab, space, up, down, left, right, home, end, pgup or pgdown
//	3z\r         anything else is typed, and may hold Go's escapes
//
// Without a snap, the picture is taken at the end.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/fathom/fathom/internal/format/palette"
	"github.com/fathom/fathom/internal/format/termsvg"
)

var (
	output  = flag.String("o", "docs/images/dashboard.svg", "the `file` to write: .svg, .png or .txt")
	width   = flag.Int("width", 120, "columns")
	height  = flag.Int("height", 36, "rows")
	scheme  = flag.String("theme", "dark", "dark, light, solarized-dark, solarized-light, windows, macos or macos-dark")
	columns = flag.Int("columns", 2, "pictures side by side on a contact sheet")
	binary  = flag.String("binary", "", "the program to run (default: build this checkout's fathom)")
	script  = flag.String("keys", "4s + 3s", "the `script` of keys, waits and pictures")
)

func main() {
	flag.Parse()
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "screenshot:", err)
		os.Exit(1)
	}
}

func run() error {
	colours, err := palette.Named(*scheme)
	if err != nil {
		return err
	}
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
	t, err := startTerminal(exec.Command(*binary, flag.Args()...), *width, *height)
	if err != nil {
		return err
	}
	defer t.close()
	pictures, err := t.play(*script)
	if err != nil {
		return err
	}
	return save(pictures, colours)
}

func save(screens []termsvg.Screen, colours palette.Theme) error {
	switch filepath.Ext(*output) {
	case ".txt":
		var text strings.Builder
		for _, screen := range screens {
			text.WriteString(plainText(screen) + "\n")
		}
		return os.WriteFile(*output, []byte(text.String()), 0o644)
	case ".png":
		convert := exec.Command("rsvg-convert", "-o", *output)
		convert.Stdin, convert.Stderr = bytes.NewReader(termsvg.Sheet(screens, *columns, colours)), os.Stderr
		return convert.Run()
	}
	return os.WriteFile(*output, termsvg.Sheet(screens, *columns, colours), 0o644)
}
