package textfile

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/pattern"
)

// The limits on a file. Each is above what any instance that can be solved needs.
const (
	MaxBytes      = 128 << 20
	MaxLines      = 1 << 20    // that are not blank; a spreadsheet has as many rows
	MaxCells      = 10_000_000 // cells or words, in the whole file
	MaxCellLength = 32_767     // characters, as in a spreadsheet

	maxLineCells  = 1 << 20
	maxBlankLines = 2 * MaxLines
	maxWordBytes  = 4 * MaxCellLength // in any encoding
)

// LongCell is the cause of an error about a cell that exceeds [MaxCellLength].
var LongCell = OverLimit("characters in one cell", MaxCellLength)

// OverLimit words the cause of an error about a limit.
func OverLimit(what string, limit int) string {
	return fmt.Sprintf("there are more %s than the limit of %s", what, format.Int(limit))
}

// hasOwnLimits matches the opening of a file whose reader limits it: a workbook, JSON, and Cicirello's
// layout for so many jobs that it needs millions of lines.
var hasOwnLimits = pattern.New(`^(PK\x03\x04|\x{FFFD}+\x11|[\x{FEFF}\x{FFFD}\s\x00]*\{)|(?i)problem\W*size\W*\d{4}`)

// A counter is a writer that fails as soon as a text exceeds a limit, so that a vast file is rejected
// before it has been stored or split. It sees the bytes before they are decoded.
type counter struct {
	name           string
	opened, exempt bool

	feeds, returns, filledLines, cells int
	// A spreadsheet may export a million empty rows, which count only if something follows them.
	emptyCells int
	// These are of the current line.
	separators, words, wordBytes int
}

func (c *counter) Write(data []byte) (int, error) {
	const chunk = 1 << 16 // between checks, within a line
	for part := range slices.Chunk(data, chunk) {
		if err := c.count(part); err != nil {
			return 0, err
		}
	}
	return len(data), nil
}

func (c *counter) count(data []byte) error {
	if !c.opened {
		c.opened, c.exempt = true, hasOwnLimits.Match(data[:min(len(data), 1000)])
	}
	if c.exempt {
		return nil
	}
	for _, b := range data {
		switch b {
		case 0: // half of a character of UTF-16
		case '\n', '\r':
			if err := c.endLine(b); err != nil {
				return err
			}
		case ',', ';', '\t', '|':
			c.separators++
			fallthrough
		case ' ':
			if c.wordBytes > maxWordBytes {
				return c.check()
			}
			c.wordBytes = 0
		default:
			if c.wordBytes == 0 {
				c.words++
			}
			c.wordBytes++
		}
	}
	return c.check()
}

func (c *counter) endLine(end byte) error {
	if c.words > 0 {
		c.filledLines++
		c.cells, c.emptyCells = c.cells+c.emptyCells+max(c.separators, c.words), 0
	} else {
		c.emptyCells += c.separators
	}
	err := c.check()
	if end == '\n' {
		c.feeds++
	} else {
		c.returns++
	}
	c.separators, c.words, c.wordBytes = 0, 0, 0
	return err
}

func (c *counter) check() error {
	line := 1 + max(c.feeds, c.returns)
	var cause string
	switch {
	case c.wordBytes > maxWordBytes:
		cause = LongCell
	case max(c.separators, c.words) > maxLineCells:
		cause = OverLimit("cells or words on one line", maxLineCells)
	case c.filledLines > MaxLines:
		cause = OverLimit("lines", MaxLines)
	case line-c.filledLines > maxBlankLines:
		cause = OverLimit("blank lines", maxBlankLines)
	case c.cells > MaxCells:
		cause = OverLimit("cells or words", MaxCells)
	default:
		return nil
	}
	return &Error{File: c.name, Line: line, Cause: cause}
}
