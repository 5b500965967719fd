package terminal

import (
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	tea "github.com/charmbracelet/bubbletea"
)

// A link delivers pieces of input, with a delay before each.
type link struct {
	pieces []string
	delay  time.Duration
}

func (l *link) Read(p []byte) (int, error) {
	if len(l.pieces) == 0 {
		return 0, io.EOF
	}
	time.Sleep(l.delay)
	n := copy(p, l.pieces[0])
	if l.pieces[0] = l.pieces[0][n:]; l.pieces[0] == "" {
		l.pieces = l.pieces[1:]
	}
	return n, nil
}

func (l *link) await(limit time.Duration) bool { return len(l.pieces) > 0 && l.delay <= limit }

// reads returns what each read of Bubble Tea's size gives, empty ones aside.
func reads(delay time.Duration, pieces ...string) (got []string) {
	source := &link{pieces, delay}
	reader, buffer := sequenceReader{source: source, await: source.await}, make([]byte, 256)
	reader.escape = func() { got = append(got, "\x1b") }
	for {
		n, err := reader.Read(buffer)
		if err != nil {
			return got
		}
		if n > 0 {
			got = append(got, string(buffer[:n]))
		}
	}
}

const wheelDown = "\x1b[<65;40;12M"

func TestNoReadSplitsASequence(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, whole := range []string{
			wheelDown, "\x1b[Ma\xc8\xc8", "\x1b[A", "\x1bOB", "\x1b[1;5C", "\x1b[6~", "\x1b[200~", "é", "工", "😀",
		} {
			var single []string
			for at := range len(whole) {
				single = append(single, whole[at:at+1])
			}
			if got := reads(escapeDelay/2, single...); !slices.Equal(got, []string{whole}) {
				t.Errorf("%q byte by byte: %q", whole, got)
			}
			for at := 1; at < len(whole); at++ {
				want := []string{whole}
				if whole[:at] == "\x1b" { // which nothing can tell from the key
					want = []string{"\x1b", whole}
				}
				if got := reads(lateDelay/2, whole[:at], whole[at:]); !slices.Equal(got, want) {
					t.Errorf("%q with a pause after %d: %q", whole, at, got)
				}
			}
		}
	})
}

func TestKeysAreNotTakenForASequence(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, c := range []struct {
			delay      time.Duration
			sent, want string
		}{
			{lateDelay / 4, "\x1b [ < 2 \x1b \x1b q", "\x1b [ < 2 \x1b \x1b q"},
			{escapeDelay / 2, "\x1b 2 \x1b \x1b q", "\x1b 2 \x1b \x1b q"},
			{0, "\x1bb \xe9 q", "\x1bb \xe9q"},
			{2 * lateDelay, "\x1b[ q \x1bO w \x1b [2", "q w \x1b [2"},
			{0, "\x1b[<65;4 \x03", "\x03"},
		} {
			if got := strings.Join(reads(c.delay, strings.Split(c.sent, " ")...), " "); got != c.want {
				t.Errorf("%q gives %q, want %q", c.sent, got, c.want)
			}
		}
	})
}

func TestBubbleTeaFindsNoKeyInABurstOfWheelReports(t *testing.T) {
	const reports = 300
	source := &link{pieces: []string{strings.Repeat(wheelDown, reports) + "\x03"}}
	model := new(recorder)
	input := tea.WithInput(&sequenceReader{source: source, await: source.await})
	if _, err := tea.NewProgram(&batcher{Model: model}, input, tea.WithoutRenderer()).Run(); err != nil {
		t.Fatal(err)
	}
	if model.turns != reports || slices.ContainsFunc(model.got, func(got string) bool { return got != "wheel" }) {
		t.Errorf("%d turns in %q", model.turns, model.got)
	}
}
