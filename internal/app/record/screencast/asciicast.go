package screencast

import (
	"bytes"
	"encoding/json"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/termsvg"
)

// Asciicast returns one view in asciinema's format, version 2, with a marker at each new incumbent.
func (r Replay) Asciicast(size termsvg.Size) ([]byte, error) {
	frames := r.frames(maxFrames)
	screens, err := r.screens(frames, size)
	if err != nil {
		return nil, err
	}
	lines := []any{struct {
		Version int               `json:"version"`
		Width   int               `json:"width"`
		Height  int               `json:"height"`
		Title   string            `json:"title"`
		Env     map[string]string `json:"env"`
	}{2, size.Columns, size.Rows, format.Text(r.Title), map[string]string{"TERM": "xterm-256color"}}}
	event := func(at time.Duration, code, data string) {
		lines = append(lines, []any{float64(at.Milliseconds()) / 1000, code, data})
	}
	event(0, "o", ansi.HideCursor+ansi.EraseEntireScreen)
	step, shown := interval(frames), termsvg.NewScreen(size, "")
	for i, screen := range screens {
		at := time.Duration(i) * step
		if update := repaint(shown, screen); update != "" {
			event(at, "o", update)
		}
		if frames[i].Incumbent != "" {
			event(at, "m", "incumbent "+frames[i].Incumbent)
		}
		shown = screen
	}
	event(time.Duration(len(frames))*step+finalPause, "o", ansi.ShowCursor)

	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	for _, line := range lines {
		if err := encoder.Encode(line); err != nil {
			return nil, err
		}
	}
	return out.Bytes(), nil
}

// repaint returns the output that turns one screen into the next, by writing the rows that differ.
func repaint(shown, next termsvg.Screen) string {
	var out strings.Builder
	for y, line := range next.Lines {
		if line != shown.Lines[y] {
			out.WriteString(ansi.CursorPosition(1, y+1) + ansi.EraseEntireLine + line)
		}
	}
	return out.String()
}
