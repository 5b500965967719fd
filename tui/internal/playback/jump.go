package playback

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// A jumpDialog asks for a moment.
type jumpDialog struct {
	controls *Controls
	prompt   view.Prompt
}

// Draw implements [view.Component].
func (d *jumpDialog) Draw(c kit.Canvas) {
	end := d.controls.end()
	inner, note := c.Dialog(kit.Size{Width: 66, Height: 6}, "Jump to a moment, up to "+clock(end, end)).SplitBottom(1)
	d.prompt.Draw(inner, "to")
	examples := "1:30, 90 s, 1h 5min, 250 ms, 50 %; +10 s or -5 % from here"
	if len(d.controls.file().runs) > 1 {
		examples = "1:30, 90 s, 250 ms, 50 %; +10 s or -5 % from here; run 2"
	}
	note.Lines(kit.Muted.Text(examples))
}

// Press implements [view.Component].
func (d *jumpDialog) Press(key view.Key) bool {
	switch {
	case key.Is(view.Escape):
		d.controls.shell.Dismiss(d)
	case key.Is(view.Enter):
		if err := d.controls.jump(d.prompt.Text); err != nil {
			d.prompt.Fault = err.Error()
		} else {
			d.controls.shell.Dismiss(d)
		}
	default:
		d.prompt.Press(key)
	}
	return true
}

// Paste implements [view.Paster].
func (d *jumpDialog) Paste(text string) { d.prompt.Paste(text) }

// Keys implements [view.Component].
func (*jumpDialog) Keys() []view.Binding {
	return []view.Binding{view.Enter.Meaning("jump", ""), view.Escape}
}

// Terms implements [view.Component].
func (*jumpDialog) Terms() []view.Term { return nil }

// jump pauses at a moment that the user has typed.
func (p *Player) jump(typed string) error {
	text := strings.ToLower(strings.Join(strings.Fields(typed), ""))
	if digits, isRun := strings.CutPrefix(text, "run"); isRun {
		number, err := strconv.Atoi(digits)
		if runs := len(p.file().runs); err != nil || number < 1 || number > runs {
			return fmt.Errorf("this recording has %s", models.Count(runs, "run"))
		}
		p.playing = false
		p.chooseRun(number - 1)
		return nil
	}
	length, err := parseLength(strings.TrimLeft(text, "+-"), p.end())
	switch {
	case err != nil:
		return err
	case strings.HasPrefix(text, "+"):
		length = p.At + min(length, p.end())
	case strings.HasPrefix(text, "-"):
		length = p.At - length
	case length > p.end():
		return fmt.Errorf("the time line ends at %s", clock(p.end(), p.end()))
	}
	p.playing = false
	p.seek(length)
	return nil
}

var (
	clockPattern   = pattern.New(`^(?:(?:(\d+):)?(\d+):)?(\d*\.?\d+)$`)
	percentPattern = pattern.New(`^(\d*\.?\d+)%$`)
)

// parseLength reads a time as a clock shows it, with units, as seconds, or as a percentage of the whole.
func parseLength(text string, whole time.Duration) (time.Duration, error) {
	text = strings.NewReplacer(",", ".", "min", "m").Replace(text)
	if parts := percentPattern.FindStringSubmatch(text); parts != nil {
		percent, _ := strconv.ParseFloat(parts[1], 64)
		return time.Duration(math.Round(min(percent, 101) / 100 * float64(whole))), nil
	}
	if parts := clockPattern.FindStringSubmatch(text); parts != nil {
		text = "0" + parts[1] + "h0" + parts[2] + "m0" + parts[3] + "s"
	}
	length, err := time.ParseDuration(text)
	if err != nil {
		return 0, errors.New("type a time, such as 1:30 or 90 s, or a percentage")
	}
	return length, nil
}
