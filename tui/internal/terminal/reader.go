package terminal

import (
	"bytes"
	"io"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/fathom/fathom/internal/format/pattern"
)

const (
	esc = 0x1b
	// escapeDelay is how long an ESC waits for the rest of a sequence, before it counts as the key.
	escapeDelay = 50 * time.Millisecond
	// lateDelay is how long a slow connection may take over the rest of a sequence that could also be keys.
	lateDelay = time.Second
	// maxSequence is longer than any sequence for a key or the mouse.
	maxSequence = 64
)

var (
	// unfinished matches the start of a CSI or SS3 sequence, or of a function key on the Linux console.
	unfinished = pattern.New(`^\x1b(\[(\[|[0-?]*[ -/]*)|O)?$`)
	// lateRest matches what may follow the ESC of a mouse report or a special key.
	lateRest = pattern.New(`^(\[([<0-9A-DFHMZ]|$)|O[A-DP-S])`)
)

// A sequenceReader ends each read at the end of an escape sequence or a UTF-8 character. Bubble Tea takes
// the pieces of one that two reads split for keys, and it reads only 256 bytes at a time.
//
// It holds back only what needs more input, since Bubble Tea reads only once the terminal has some.
type sequenceReader struct {
	source io.Reader
	// await reports whether the source has input within a time.
	await func(time.Duration) bool
	// escape reports the escape key. Bubble Tea would take an ESC before another key for Alt.
	escape func()

	held    []byte
	heldAt  time.Time
	guessed bool // held begins with an ESC that has been passed on as the key
}

func (r *sequenceReader) Read(p []byte) (int, error) {
	// After a full buffer, Bubble Tea would keep the last keys until more arrive.
	p = p[:len(p)-1]
	for {
		n, err := r.source.Read(p[:len(p)-len(r.held)])
		if n == 0 {
			return 0, err
		}
		input := r.join(p[:n])
		whole := wholeLength(input)
		r.held, r.heldAt = input[whole:], time.Now()
		r.guessed = r.guessed && whole == 0
		if r.guessed && string(r.held) == "\x1b[" && !r.await(escapeDelay) {
			r.held = nil
			return copy(p, "["), nil // it was typed, just after the escape key
		}
		if string(r.held) == "\x1b" && !r.await(escapeDelay) {
			r.guessed = true
			return copy(p, input), nil
		}
		if whole > 0 || !r.await(0) {
			return copy(p, input[:whole]), nil
		}
	}
}

// join puts what was held before new input, unless the input cannot be its rest.
func (r *sequenceReader) join(input []byte) []byte {
	late := time.Since(r.heldAt) > lateDelay
	switch held := string(r.held); {
	case held == "\x1b" && r.guessed && (late || !lateRest.Match(input)):
	case held == "\x1b" && input[0] != '[' && input[0] != 'O':
		r.escape()
	case late && (held == "\x1b[" || held == "\x1bO"): // those were alt+[ and alt+O
	case len(held) > 1 && input[0] < ' ':
	default:
		return slices.Concat(r.held, input)
	}
	r.guessed = false
	return slices.Clone(input)
}

// wholeLength returns the length of the input without an unfinished sequence or character at its end.
func wholeLength(input []byte) int {
	if at := bytes.LastIndexByte(input, esc); at >= 0 && len(input)-at < maxSequence {
		const x10Report = len("\x1b[Mbxy") // the mouse of a terminal without SGR reports, such as GNU screen 4
		switch tail := input[at:]; {
		case bytes.HasPrefix(tail, []byte("\x1b[M")) && len(tail) == x10Report:
			return len(input) // its coordinates are not UTF-8
		case bytes.HasPrefix(tail, []byte("\x1b[M")) && len(tail) < x10Report, unfinished.Match(tail):
			return at
		}
	}
	for at := len(input) - 1; at >= max(0, len(input)-utf8.UTFMax); at-- {
		if utf8.RuneStart(input[at]) && !utf8.FullRune(input[at:]) {
			return at
		}
	}
	return len(input)
}
