package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/app/record/replayhook"
	"github.com/fathom/fathom/internal/app/record/screencast"
	"github.com/fathom/fathom/internal/format/termsvg"
	"github.com/fathom/fathom/internal/store/atomicfile"
)

var (
	minScreen     = termsvg.Size{Columns: 80, Rows: 24}
	defaultScreen = termsvg.Size{Columns: 120, Rows: 36}
	maxScreen     = termsvg.Size{Columns: 240, Rows: 80}
)

// screenFlags say how replay draws the dashboard into a file.
type screenFlags struct {
	set     *pflag.FlagSet
	options screencast.Options
	size    termsvg.Size // zero for the default
	used    bool
}

func (f *screenFlags) declare(set *pflag.FlagSet) {
	f.set = set
	set.StringVar(&f.options.View, "view", "",
		"the `VIEW` of a .cast or an animation, and the first of a page, by name or number")
	suggest(set, "view", "search", "tree", "pool", "schedule", "tune", "rules", "instance")
	parsedFlag(set, &f.size, "size", "", parseScreenSize,
		"draw the dashboard at this `SIZE` (default 120x36; a page also has 80x24)")
	parsedFlag(set, &f.options.Keys, "keys", "", parseKeys,
		"press these `KEYS` in that view before it plays, such as 'y' or 'z z down'")
}

func (f *screenFlags) warnUnused(stderr io.Writer) {
	for _, flag := range []string{"view", "size", "keys"} {
		if f.set.Changed(flag) && !f.used {
			printWarnings(stderr, "--"+flag+" does nothing without -o FILE.html, -o FILE.cast or --figure dashboard")
		}
	}
}

func parseScreenSize(text string) (termsvg.Size, error) {
	before, after, _ := strings.Cut(strings.NewReplacer("×", "x", "X", "x").Replace(text), "x")
	columns, _ := strconv.Atoi(before)
	rows, _ := strconv.Atoi(after)
	if columns < minScreen.Columns || columns > maxScreen.Columns || rows < minScreen.Rows || rows > maxScreen.Rows {
		return termsvg.Size{}, fmt.Errorf("expected columns and rows, from %dx%d to %dx%d",
			minScreen.Columns, minScreen.Rows, maxScreen.Columns, maxScreen.Rows)
	}
	return termsvg.Size{Columns: columns, Rows: rows}, nil
}

func parseKeys(text string) ([]string, error) {
	named := []string{"up", "down", "left", "right", "home", "end", "pgup", "pgdown", "enter", "esc"}
	keys := strings.Fields(text)
	for _, key := range keys {
		if utf8.RuneCountInString(key) > 1 && !slices.Contains(named, key) {
			return nil, fmt.Errorf("expected keys with blanks between them, each a character or one of %s",
				strings.Join(named, ", "))
		}
	}
	return keys, nil
}

func (r *replayRequest) savePage(path string) error {
	return r.saveScreens(path, func(replay screencast.Replay, size termsvg.Size) ([]byte, error) {
		if r.screens.set.Changed("size") {
			return replay.Page(size)
		}
		return replay.Page(minScreen, size)
	})
}

func (r *replayRequest) saveAsciicast(path string) error {
	return r.saveScreens(path, screencast.Replay.Asciicast)
}

func (r *replayRequest) saveAnimation(path string) error {
	return r.saveScreens(path, screencast.Replay.Animation)
}

func (r *replayRequest) saveScreens(path string, encode func(screencast.Replay, termsvg.Size) ([]byte, error)) error {
	if err := atomicfile.CheckWritable(path); err != nil {
		return err
	}
	r.screens.options.ASCII = r.ascii
	replay, err := replayhook.Screencast(r.files, r.screens.options)
	if errors.Is(err, screencast.ErrNoSuchView) {
		return usageError{err}
	} else if err != nil {
		return err
	}
	data, err := encode(replay, cmp.Or(r.screens.size, defaultScreen))
	if err != nil {
		return err
	}
	if !r.screens.used { // or an earlier output has warned
		for _, file := range r.files {
			r.warnUnfinished(file)
		}
	}
	r.screens.used = true
	return atomicfile.Replace(path, data)
}
