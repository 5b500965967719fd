package screencast

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"

	"github.com/fathom/fathom/internal/format/termsvg"
)

var small, large = termsvg.Size{Columns: 80, Rows: 4}, termsvg.Size{Columns: 120, Rows: 6}

// markup would run a script, make a request or change the page if it were not escaped.
const markup = `</title></script><img src=x onerror=document.title=1><!-- ${data} &lt; '"`

// countingReplay has a moment each second, and an incumbent at every nth. Its screens say what they are of.
func countingReplay(moments, nth int) Replay {
	r := Replay{Title: markup + "\u2028\x1b[2J", Views: []string{"Search", "Tree", markup}, View: 1}
	for i := range moments {
		r.Moments = append(r.Moments, Moment{At: time.Duration(i) * time.Second})
		if i%nth == nth-1 {
			r.Moments[i].Incumbent = fmt.Sprint(moments - i)
		}
	}
	r.Draw = func(at time.Duration, view int, size termsvg.Size) (string, error) {
		return fmt.Sprintf("\x1b[32mview %d at %v in %d\x1b[m\n%s\nTree  ╭─⣿█ 日本 \x1b[1mxx\x1b[m\n%s",
			view, at, size.Columns, markup, strings.Repeat("#", 3-int(at.Seconds())%3)), nil
	}
	return r
}

func TestFramesAreBoundedAndKeepTheEndsAndTheIncumbents(t *testing.T) {
	for _, c := range []struct{ moments, nth, frames, minIncumbents int }{
		{1, 1, 1, 1}, {30, 7, 30, 4}, {31, 7, 30, 4}, {31, 1, 30, 30}, {100_000, 9999, 30, 10}, {100_000, 7, 30, 10},
	} {
		r := countingReplay(c.moments, c.nth)
		frames, incumbents := r.frames(30), 0
		for i, frame := range frames {
			if frame.Incumbent != "" {
				incumbents++
			}
			if i > 0 && frame.At <= frames[i-1].At {
				t.Errorf("%+v: frame %d is out of order", c, i)
			}
		}
		if len(frames) != c.frames || incumbents < c.minIncumbents {
			t.Errorf("%+v: %d frames, with %d incumbents", c, len(frames), incumbents)
		}
		if last := r.Moments[c.moments-1]; frames[0] != r.Moments[0] || frames[len(frames)-1] != last {
			t.Errorf("%+v: the frames are %v", c, frames)
		}
		if best := r.Moments[c.moments/c.nth*c.nth-1]; !slices.Contains(frames, best) {
			t.Errorf("%+v: the last incumbent is missing from %v", c, frames)
		}
	}
}

func TestAPageStoresARowOnce(t *testing.T) {
	data := pageData{rowIndex: map[string]int{}}
	first := data.addRows(termsvg.NewScreen(small, "a\nb"))
	second := data.addRows(termsvg.NewScreen(small, "c\na\nb"))
	if got := fmt.Sprint(first, second, len(data.Rows)); got != "[0 1 2 2] [3 0 1 2] 4" {
		t.Errorf("the rows and their number are %s", got)
	}
}

func TestAnAsciicastShowsEachScreenOnATerminal(t *testing.T) {
	r := countingReplay(5, 2)
	cast, err := r.Asciicast(small)
	if err != nil {
		t.Fatal(err)
	}
	lines := bytes.Split(bytes.TrimSpace(cast), []byte("\n"))
	var header struct {
		Version, Width, Height int
		Title                  string
	}
	err = json.Unmarshal(lines[0], &header)
	if want := "{2 80 4 " + markup + `\u2028\x1b[2J}`; err != nil || fmt.Sprint(header) != want {
		t.Errorf("the header is %v, want %s: %v", header, want, err)
	}
	terminal := vt.NewEmulator(small.Columns, small.Rows)
	var shown, markers []string
	for _, line := range lines[1:] {
		var seconds float64
		var code, data string
		if err := json.Unmarshal(line, &[]any{&seconds, &code, &data}); err != nil {
			t.Fatal(err)
		}
		if code == "m" {
			markers = append(markers, fmt.Sprint(seconds, " ", data))
			continue
		}
		_, _ = terminal.WriteString(data)
		shown = append(shown, terminal.Render())
	}
	for i, moment := range r.Moments {
		text, _ := r.Draw(moment.At, 1, small)
		if shown[i+1] != text {
			t.Errorf("frame %d is\n%q, want\n%q", i, shown[i+1], text)
		}
	}
	if want := []string{"0.9 incumbent 4", "2.7 incumbent 2"}; !slices.Equal(markers, want) {
		t.Errorf("the markers are %q, want %q", markers, want)
	}
}

func TestAScreenThatCannotBeDrawnIsAnError(t *testing.T) {
	r, corrupt := countingReplay(3, 2), errors.New("corrupt")
	r.Draw = func(time.Duration, int, termsvg.Size) (string, error) { return "", corrupt }
	_, page := r.Page(small)
	_, cast := r.Asciicast(small)
	_, animation := r.Animation(small)
	if !errors.Is(page, corrupt) || !errors.Is(cast, corrupt) || !errors.Is(animation, corrupt) {
		t.Errorf("the errors are %v, %v and %v", page, cast, animation)
	}
}
