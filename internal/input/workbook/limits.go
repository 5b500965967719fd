package workbook

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/fathom/fathom/internal/input/textfile"
)

// A small file may unpack into a vast one, so all of a workbook's parts share these limits.
const (
	// maxCells is more than the filled cells of the largest workbook that fits in textfile.MaxBytes.
	maxCells     = 8_000_000
	maxTextBytes = 64 << 20  // of all cells, many of which may repeat one shared string
	maxMarkup    = 1_000_000 // XML elements other than rows, cells and their values
	maxDepth     = 64        // of XML elements; a spreadsheet nests about ten
	maxColumns   = 16384     // the width of a sheet
	maxCellBytes = 1 << 20   // of XML for one cell, or in one tag
)

// A limitError says that a workbook is too large, as opposed to damaged.
type limitError string

func (e limitError) Error() string { return string(e) }

func overLimit(what string, limit int) error { return limitError(textfile.OverLimit(what, limit)) }

// A census counts XML elements. It is some thirty times as fast as the XML parser and stores nothing, so
// it goes first, and rejects what would take the parser long or exhaust the memory.
type census struct {
	cells, markup int // in all parts so far
	part          partCensus
}

type partCensus struct {
	depth, rows, filledRows int
	rowCells                int
	rowFilled               bool
	cellDepth, cellBytes    int // of the open cell or shared string; its depth is 0 if there is none
}

// count returns the number of rows in a part that have a value.
func (c *census) count(part io.Reader) (filledRows int, err error) {
	c.part = partCensus{}
	scanner := bufio.NewScanner(part)
	scanner.Buffer(make([]byte, 1<<16), maxCellBytes)
	scanner.Split(splitXML)
	for scanner.Scan() {
		if err := c.add(scanner.Bytes()); err != nil {
			return 0, err
		}
	}
	if errors.Is(scanner.Err(), bufio.ErrTooLong) {
		return 0, overLimit("characters in one cell or tag", textfile.MaxCellLength)
	}
	return c.part.filledRows, scanner.Err()
}

func (c *census) add(token []byte) error {
	p := &c.part
	if p.cellDepth > 0 {
		p.cellBytes += len(token)
	}
	switch {
	case token[0] != '<' || len(token) < len("<a>"):
	case token[1] == '/':
		p.depth--
	case token[1] == '!' || token[1] == '?':
		c.markup++
	default:
		p.depth++
		c.open(localName(token))
		if token[len(token)-2] == '/' {
			p.depth--
		}
	}
	if p.depth < p.cellDepth {
		p.cellDepth, p.cellBytes = 0, 0
	}
	switch {
	case p.depth > maxDepth:
		return overLimit("levels of nested XML", maxDepth)
	case p.cellBytes > maxCellBytes:
		return limitError(textfile.LongCell)
	case p.rowCells > maxColumns:
		return overLimit("columns", maxColumns)
	case p.rows > textfile.MaxLines:
		return overLimit("rows", textfile.MaxLines)
	case c.cells > maxCells:
		return overLimit("cells", maxCells)
	case c.markup > maxMarkup:
		return overLimit("XML elements outside the cells", maxMarkup)
	}
	return nil
}

func (c *census) open(name []byte) {
	p := &c.part
	switch inCell := p.cellDepth > 0; {
	case inCell && (string(name) == "v" || string(name) == "t" || string(name) == "f" || string(name) == "is"):
		if !p.rowFilled && p.rows > 0 {
			p.filledRows, p.rowFilled = p.filledRows+1, true
		}
	case !inCell && string(name) == "c":
		p.rowCells++
		fallthrough
	case !inCell && string(name) == "si":
		c.cells, p.cellDepth = c.cells+1, p.depth
	case string(name) == "row":
		p.rows, p.rowCells, p.rowFilled = p.rows+1, 0, false
	default:
		c.markup++
	}
}

// localName returns the name in a start tag, without its namespace prefix.
func localName(tag []byte) []byte {
	start := 1
	for i := 1; i < len(tag); i++ {
		switch b := tag[i]; {
		case b == ':':
			start = i + 1
		case b <= ' ' || b == '/' || b == '>':
			return tag[start:i]
		}
	}
	return nil
}

// splitXML is a [bufio.SplitFunc] for tags, comments and the text between them.
func splitXML(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := tokenEnd(data)
	if end <= 0 && atEOF {
		end = len(data) // the parser reports what is left open
	}
	if end <= 0 {
		return 0, nil, nil
	}
	return end, data[:end], nil
}

// tokenEnd returns the length of the first token, or -1 if it is incomplete.
func tokenEnd(data []byte) int {
	if len(data) < 2 || data[0] != '<' {
		return bytes.IndexByte(data, '<')
	}
	if data[1] == '!' || data[1] == '?' {
		for _, pair := range [][2]string{{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}} {
			if rest, opens := bytes.CutPrefix(data, []byte(pair[0])); opens {
				if at := bytes.Index(rest, []byte(pair[1])); at >= 0 {
					return len(pair[0]) + at + len(pair[1])
				}
				return -1
			}
		}
	}
	var quote byte
	for i, b := range data {
		switch {
		case b == quote:
			quote = 0
		case quote != 0:
		case b == '"' || b == '\'':
			quote = b
		case b == '>':
			return i + 1
		}
	}
	return -1
}

// spend counts cells that are about to be stored, and the bytes of their text.
func (b *book) spend(cells, textBytes int) error {
	b.cells, b.textBytes = b.cells+cells, b.textBytes+textBytes
	switch {
	case b.cells > maxCells:
		return overLimit("cells", maxCells)
	case b.textBytes > maxTextBytes:
		return overLimit("bytes of text in the cells", maxTextBytes)
	}
	return nil
}
