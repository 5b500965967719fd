package terminal

import (
	"slices"
	"time"
	"unicode/utf16"

	tea "github.com/charmbracelet/bubbletea"
)

// Wheel is the message for the turns of the mouse wheel in one interval, so that they cost one redraw.
type Wheel []tea.MouseMsg

const (
	wheelInterval = 40 * time.Millisecond
	// The characters of a paste follow each other within keyGap. Typed ones and a key's repeats do not.
	keyGap = 10 * time.Millisecond
	// A paste ends after pasteGap, since a long one arrives in pieces.
	pasteGap = 100 * time.Millisecond
	// A busy machine may deliver a few typed keys together, so a paste needs minPaste characters, repeats aside.
	minPaste = 4
)

type (
	wheelDue struct{}
	keysDue  struct{}
)

// A batcher holds input back briefly, to give a model a burst of it as one message. It keeps the input's order.
type batcher struct {
	tea.Model
	// findsPastes is for the Windows console, where Bubble Tea passes a paste on as single keys.
	findsPastes bool

	wheel   Wheel
	keys    []tea.KeyMsg
	lastKey time.Time
}

func (b *batcher) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.MouseMsg:
		return b, b.point(msg)
	case tea.KeyMsg:
		return b, b.press(msg)
	case wheelDue:
		return b, b.flushWheel()
	case keysDue:
		if b.keys != nil && b.wait() > 0 {
			return b, b.awaitKeys()
		}
		return b, b.flushKeys()
	}
	return b, b.deliver(msg)
}

func (b *batcher) deliver(msg tea.Msg) (command tea.Cmd) {
	b.Model, command = b.Model.Update(msg)
	return command
}

// point drops what no model uses, such as a drag or a touchpad's sideways scrolling.
func (b *batcher) point(mouse tea.MouseMsg) tea.Cmd {
	switch {
	case mouse.Action != tea.MouseActionPress:
	case mouse.Button == tea.MouseButtonLeft:
		return tea.Batch(b.flushWheel(), b.flushKeys(), b.deliver(mouse))
	case mouse.Button == tea.MouseButtonWheelUp || mouse.Button == tea.MouseButtonWheelDown:
		if b.wheel = append(b.wheel, mouse); len(b.wheel) == 1 {
			return tea.Batch(b.flushKeys(), tea.Tick(wheelInterval, func(time.Time) tea.Msg { return wheelDue{} }))
		}
	}
	return nil
}

func (b *batcher) press(key tea.KeyMsg) tea.Cmd {
	scrolled := b.flushWheel()
	if _, isText := character(key); !b.findsPastes || !isText {
		return tea.Batch(scrolled, b.flushKeys(), b.deliver(key))
	}
	if b.hold(key) {
		return tea.Batch(scrolled, b.awaitKeys())
	}
	return scrolled
}

// hold adds a key to the burst, and reports whether it began one.
func (b *batcher) hold(key tea.KeyMsg) (first bool) {
	r, _ := character(key)
	if r == 0 { // a modifier, which the console also sends within a paste
		return false
	}
	b.lastKey = time.Now()
	if last := len(b.keys) - 1; last >= 0 && utf16.IsSurrogate(r) {
		// The console sends a character beyond 16 bits, such as an emoji, in two halves.
		if high, _ := character(b.keys[last]); utf16.IsSurrogate(high) {
			b.keys[last].Runes = []rune{utf16.DecodeRune(high, r)}
			return false
		}
	}
	b.keys = append(b.keys, key)
	return len(b.keys) == 1
}

// character returns what a single key would be in pasted text.
func character(key tea.KeyMsg) (r rune, isText bool) {
	switch {
	case key.Type == tea.KeyEnter:
		return '\n', true
	case key.Type == tea.KeyTab:
		return '\t', true
	case key.Type == tea.KeyRunes && len(key.Runes) == 1 && !key.Paste:
		return key.Runes[0], true
	}
	return 0, false
}

// heldText returns the held keys as text, and whether they are too many to have been typed.
func (b *batcher) heldText() (text []rune, pasted bool) {
	for _, key := range b.keys {
		r, _ := character(key)
		text = append(text, r)
	}
	return text, len(slices.Compact(slices.Clone(text))) >= minPaste
}

// wait returns how much longer the held keys wait for another.
func (b *batcher) wait() time.Duration {
	if _, pasted := b.heldText(); pasted {
		return pasteGap - time.Since(b.lastKey)
	}
	return keyGap - time.Since(b.lastKey)
}

func (b *batcher) awaitKeys() tea.Cmd {
	return tea.Tick(b.wait(), func(time.Time) tea.Msg { return keysDue{} })
}

func (b *batcher) flushWheel() tea.Cmd {
	wheel := b.wheel
	if b.wheel = nil; wheel == nil {
		return nil
	}
	return b.deliver(wheel)
}

func (b *batcher) flushKeys() tea.Cmd {
	keys := b.keys
	if text, pasted := b.heldText(); pasted {
		keys = []tea.KeyMsg{{Type: tea.KeyRunes, Runes: text, Paste: true}}
	}
	b.keys = nil
	var commands []tea.Cmd
	for _, key := range keys {
		commands = append(commands, b.deliver(key))
	}
	return tea.Batch(commands...)
}
