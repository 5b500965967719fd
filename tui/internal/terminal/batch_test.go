package terminal

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"unicode/utf16"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/tui/internal/view"
)

// A recorder notes its input as the dashboard would decode it, and quits on ctrl+c.
type recorder struct {
	got   []string
	turns int
}

func (*recorder) Init() tea.Cmd { return nil }
func (*recorder) View() string  { return "" }

func (r *recorder) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case Wheel:
		r.got, r.turns = append(r.got, "wheel"), r.turns+len(msg)
	case tea.MouseMsg:
		r.got = append(r.got, msg.String())
	case tea.KeyMsg:
		if msg.Type == tea.KeyCtrlC {
			return r, tea.Quit
		}
		if msg.Paste {
			r.got = append(r.got, "paste:"+string(msg.Runes))
			break
		}
		for _, key := range view.KeysOf(msg) {
			r.got = append(r.got, string(key))
		}
	}
	return r, nil
}

// console returns the messages that Bubble Tea's key_windows.go makes of text, on a German keyboard: one for
// each UTF-16 unit. AltGr is a press of Ctrl and one of Alt, which have no character, and sets Alt on the key.
func console(text string) (messages []tea.Msg) {
	key := func(r rune, alt bool) tea.Msg { return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune{r}, Alt: alt} }
	for _, unit := range utf16.Encode([]rune(text)) {
		switch r := rune(unit); {
		case r == '\n':
			messages = append(messages, tea.KeyMsg{Type: tea.KeyEnter})
		case strings.ContainsRune(`[]{}\@`, r):
			messages = append(messages, key(0, false), key(0, true), key(r, true))
		default:
			messages = append(messages, key(r, false))
		}
	}
	return messages
}

// replay gives a batcher bursts of messages, with a pause after each.
func replay(t *testing.T, pause time.Duration, bursts ...[]tea.Msg) string {
	model := new(recorder)
	synctest.Test(t, func(*testing.T) {
		program := tea.NewProgram(&batcher{Model: model, findsPastes: true},
			tea.WithInput(nil), tea.WithoutRenderer(), tea.WithoutSignalHandler())
		go func() {
			for _, burst := range bursts {
				for _, msg := range burst {
					program.Send(msg)
				}
				time.Sleep(pause)
			}
			time.Sleep(time.Second)
			program.Quit()
		}()
		_, _ = program.Run()
	})
	return strings.Join(model.got, "|")
}

func TestTheWindowsConsole(t *testing.T) {
	const repeat = 16 * time.Millisecond // Bubble Tea polls the console no faster
	for _, c := range []struct{ name, bursts, want string }{
		{"AltGr", "[|]|{|}", "[|]|{|}"},
		{"a bare Ctrl", "a|\x00|b", "a|b"},
		{"fast typing", "2|z|zv|f |q", "2|z|z|v|f| |q"},
		{"key repeat", "n|n|n|n|n|n", "n|n|n|n|n|n"},
		{"repeats that queued up", "++++++--", "+|+|+|+|+|+|-|-"},
		{"an emoji", "😀", "😀"},
		{"a paste", `C:\q 😀.csv` + "\n", `paste:C:\q 😀.csv` + "\n"},
		{"a paste in pieces", "squar|e|s\n|q", "paste:squares\nq"},
	} {
		var bursts [][]tea.Msg
		for burst := range strings.SplitSeq(c.bursts, "|") {
			bursts = append(bursts, console(burst))
		}
		if got := replay(t, repeat, bursts...); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
	if got := replay(t, 3*pasteGap, console("ta021"), console("\n")); got != "paste:ta021|enter" {
		t.Errorf("a key after a paste: %q", got)
	}
}

func TestABurstOfTheWheelIsOneMessageInItsPlace(t *testing.T) {
	turn, click := tea.MouseMsg{Button: tea.MouseButtonWheelDown}, tea.MouseMsg{Button: tea.MouseButtonLeft}
	sideways := tea.MouseMsg{Button: tea.MouseButtonWheelLeft}
	burst := []tea.Msg{console("2")[0], turn, sideways, turn, click, turn, tea.KeyMsg{Type: tea.KeyUp}, turn, turn}
	if got := replay(t, 0, burst); got != "2|wheel|left press|wheel|up|wheel" {
		t.Errorf("%q", got)
	}
}
