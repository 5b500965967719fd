package playback

import (
	"fmt"
	"time"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// The keys that a live search has too mean the nearest thing here. The others are letters or in the same
// place on most keyboards, and are free in every view.
var (
	playKey       = view.Bind("space", "play", "play or pause", " ")
	frameKeys     = view.BindPair("b n", "step", "a frame back or forward", []string{"b"}, []string{"n"})
	skipKeys      = view.BindPair(", .", "skip", "skip back or forward", []string{","}, []string{"."})
	speedKeys     = view.BindPair("< >", "speed", "slower or faster", []string{"<"}, []string{">"})
	incumbentKeys = view.BindPair("U I", "incumbent", "go by incumbents", []string{"U"}, []string{"I"})
	jumpKey       = view.Bind("J", "jump", "jump to a time or a run", "J")
	endKey        = view.Bind("E", "end", "the end, and follow it", "E")
	runKey        = view.Bind("R", "run", "the next run", "R")
	fileKey       = view.Bind("F", "file", "the next file", "F")
	focusKey      = view.Bind("B", "time line", "focus the time line", "B")

	stayKey   = view.Bind("enter", "stay", "stay here", "enter", "B")
	returnKey = view.Escape.Meaning("return", "return to where you were")
)

// skips is the number of presses of skipKeys that cross the time line.
const skips = 20

// Controls are the time line at the foot of the dashboard, and the keys that move through it.
type Controls struct {
	*Player
	// Unattended hides whether it plays, for screens that something else will play.
	Unattended bool

	state  *view.State
	shell  view.Shell
	origin *Position // set while the arrow keys are the time line's, to where that began
	drawn  targets
}

// NewControls returns the controls of a player.
func NewControls(player *Player, state *view.State, shell view.Shell) *Controls {
	return &Controls{Player: player, state: state, shell: shell}
}

// Focused reports whether the arrow keys are the time line's, and not the view's.
func (c *Controls) Focused() bool { return c.origin != nil }

func (c *Controls) warn(message string) { c.shell.Notify(kit.Warning.Text(message)) }

// Press implements [view.Component].
func (c *Controls) Press(key view.Key) bool {
	switch {
	case c.Focused() && c.pressFocused(key):
	case key.Is(focusKey):
		c.origin, c.playing = new(c.Position), false
	case key.Is(playKey):
		c.toggle()
	case key.Is(frameKeys.Binding):
		c.stepFrame(frameKeys.Direction(key))
	case key.Is(skipKeys.Binding, view.LeftRight.Binding):
		c.skip(skipKeys.Direction(key) + view.LeftRight.Direction(key))
	case key.Is(speedKeys.Binding, view.UpDown.Binding):
		c.speed = kit.Clamp(c.speed+speedKeys.Direction(key)-view.UpDown.Direction(key), 0, len(speeds)-1)
	case key.Is(incumbentKeys.Binding):
		if direction := incumbentKeys.Direction(key); !c.toIncumbent(direction) {
			c.warn("This run has no " + either(direction, "earlier", "later") + " incumbent.")
		}
	case key.Is(jumpKey):
		c.shell.Open(&jumpDialog{controls: c})
	case key.Is(endKey) || view.Ends.Direction(key) > 0:
		c.follow()
	case view.Ends.Direction(key) < 0:
		c.seek(0)
	case key.Is(runKey) && len(c.file().runs) == 1:
		c.warn("This recording has only one run.")
	case key.Is(runKey):
		c.chooseRun(view.Wrap(c.Run+1, len(c.file().runs)))
	case key.Is(fileKey) && !c.Compares():
		c.warn("Only one file is open. To compare several: fathom replay FILE FILE")
	case key.Is(fileKey):
		c.nextFile()
	default:
		return false
	}
	return true
}

func (c *Controls) pressFocused(key view.Key) bool {
	switch {
	case key.Is(stayKey):
		c.origin = nil
	case key.Is(returnKey):
		c.Move(*c.origin)
		c.origin = nil
	case key.Is(view.LeftRight.Binding):
		c.stepFrame(view.LeftRight.Direction(key))
	case key.Is(view.Page.Binding):
		c.skip(2 * view.Page.Direction(key))
	default:
		return false
	}
	return true
}

func either(direction int, backwards, forwards string) string {
	if direction < 0 {
		return backwards
	}
	return forwards
}

func (c *Controls) stepFrame(direction int) {
	if !c.step(direction) {
		c.warn("This is the " + either(direction, "first", "last") + " frame.")
	}
}

func (c *Controls) skip(count int) { c.seek(c.At + time.Duration(count)*(c.end()/skips+1)) }

// Hints are the keys for the last line of the screen. The view's keys go between the two parts.
func (c *Controls) Hints() (first, last []view.Binding) {
	play := playKey
	if c.playing {
		play = playKey.Meaning("pause", playKey.Does)
	}
	if c.Focused() {
		return []view.Binding{
			view.LeftRight.Meaning("step", ""), stayKey, returnKey, view.Ends.Binding, view.Page.Meaning("leap", ""),
			play, view.UpDown.Meaning("speed", ""),
		}, nil
	}
	first = []view.Binding{play, frameKeys.Binding}
	if c.playing {
		first[1] = speedKeys.Binding
	}
	if c.Compares() {
		first = append(first, fileKey)
	}
	if len(c.file().runs) > 1 {
		first = append(first, runKey)
	}
	return first, append([]view.Binding{skipKeys.Binding, incumbentKeys.Binding, jumpKey}, c.Keys()...)
}

// Keys implements [view.Component].
func (c *Controls) Keys() []view.Binding {
	keys := []view.Binding{
		playKey, speedKeys.Binding, frameKeys.Binding, skipKeys.Binding, incumbentKeys.Binding, jumpKey, endKey,
		focusKey,
	}
	if len(c.file().runs) > 1 {
		keys = append(keys, runKey)
	}
	if c.Compares() {
		keys = append(keys, fileKey)
	}
	return keys
}

// Terms implements [view.Component].
func (*Controls) Terms() []view.Term {
	return []view.Term{
		{Word: "REPLAY", Meaning: "This is a recording, so nothing can steer the search. " +
			"The status and the settings are those of the moment shown."},
		{Word: "FOLLOWING", Meaning: "The file is still being written, and its latest frame is shown."},
		{Word: "time line", Meaning: "At the foot; a click goes there. " + cursor.Text + " is the moment shown, " +
			glyphs[incumbentMark].Text + " a new incumbent, " + glyphs[settingMark].Text + " a changed setting and " +
			glyphs[phaseMark].Text + " a new phase. Its clock also counts the steps of a paused search."},
		{Word: "quiet", Meaning: "The writer has stopped without closing the file: it was killed or suspended, " +
			"or its disk is full. If it continues, so does the replay."},
		{Word: "cut off", Meaning: "The file ends within a frame. All the frames before that are shown."},
	}
}

// Badge is for the header: the mode, after what is wrong with the file, if anything is.
func (c *Controls) Badge() kit.Line {
	mode := kit.Setting.Bolder().Reversed().Text(" REPLAY ")
	f := c.file()
	if c.following() && f.growing() && f.quiet == 0 && f.fault == nil {
		mode = kit.Nodes.Bolder().Reversed().Text(" FOLLOWING ")
	}
	trouble, _ := f.trouble()
	return kit.Join(1, kit.Warning.Bolder().Text(trouble), mode)
}

// trouble says what is wrong with a file, in a few words and in a sentence. Both are empty if nothing is.
func (f file) trouble() (short, long string) {
	switch {
	case f.fault != nil:
		return "unreadable", f.fault.Error()
	case f.state.CutOff && (f.state.Closed || f.quiet > 0): // or else the writer is in the middle of it
		return "cut off", "The file was cut off within a frame. This is the last whole one."
	case f.quiet > 0:
		quiet := format.Duration(f.quiet)
		return "quiet " + quiet, fmt.Sprintf("The writer has been quiet for %s, and has not closed the file.", quiet)
	}
	return "", ""
}

// Advice explains the end of the file or counts that lag, or else says which keys to try until one has been used.
func (c *Controls) Advice(used bool) kit.Line {
	_, trouble := c.file().trouble()
	// An incumbent is shown with the counts of the frame before it, which in a short run may be the first.
	shown, counted := c.run().frames[c.run().frameAt(c.At)], c.run().CountedAt(c.At)
	switch atEnd := c.inLastRun() && c.At >= c.run().end(); {
	case trouble != "" && (atEnd || c.file().fault != nil):
		return kit.Warning.Text(trouble)
	case counted < shown/2:
		return kit.Muted.Text("between frames: the bound and the counts are those of the frame before")
	case used:
		return nil
	case c.Compares():
		return kit.Setting.Text("try: space plays them on one clock, F chooses the other views' file")
	}
	return kit.Setting.Text("try: a click on the time line, I for the next incumbent, ? explains")
}
