package textfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/fathom/fathom/internal/format/pattern"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// fence matches the code fence that comes along when text is copied from Markdown.
var fence = pattern.New("(?m)^```\\w*[ \\t]*$")

// FindEncoding returns the encoding with a WHATWG label.
func FindEncoding(label string) (encoding.Encoding, error) {
	found, err := htmlindex.Get(label)
	if err != nil || found == encoding.Replacement {
		return nil, fmt.Errorf("no encoding is called %s; try utf-8, cp1250, cp1251, cp1252, shift_jis, gbk or euc-kr",
			Quote(label))
	}
	return found, nil
}

// Decode reads UTF-8 or UTF-16, with or without a byte-order mark. Anything else is assumed to be
// Windows-1252, with a note: digits read the same in any code page, so at worst a name is misspelt.
func Decode(name string, data []byte) (*File, error) { return DecodeAs(name, data, "") }

// DecodeAs is [Decode] with the label of an encoding, if the user gave one. A byte-order
// mark still comes first, as it does on the web.
func DecodeAs(name string, data []byte, label string) (*File, error) {
	f := &File{Name: name}
	if bytes.HasPrefix(data, []byte("fathom recording ")) {
		return nil, f.Errorf(0, "this is a recording, which 'fathom replay' opens")
	}
	chosen, marked := sniff(data)
	if label != "" {
		named, err := FindEncoding(label)
		if err != nil {
			return nil, f.Errorf(0, "%v", err)
		}
		if !marked {
			chosen = named
		} else if canonical, _ := htmlindex.Name(named); !strings.HasPrefix(canonical, "utf") {
			f.Notef("--encoding does nothing here, since a byte-order mark says that the file is Unicode")
		}
	}
	if chosen != unicode.UTF8 || !utf8.Valid(data) {
		var err error
		if data, err = chosen.NewDecoder().Bytes(data); err != nil {
			return nil, f.Errorf(0, "the text cannot be decoded: %v", err)
		}
	}
	f.Text = string(data)
	if strings.Contains(f.Text, "\r") || strings.Contains(f.Text, "\ufeff") { // a replacer always copies
		f.Text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(f.Text)
	}
	f.Text = strings.TrimRight(f.Text, "\x1a\x00") // end marks from old editors
	if strings.Contains(f.Text, "```") {
		f.Text = fence.ReplaceAllString(f.Text, "")
	}
	if at := strings.IndexByte(f.Text, 0); at >= 0 {
		return nil, f.Errorf(f.lineAt(at), "this is binary data, not text")
	}
	if strings.TrimSpace(f.Text) == "" {
		return nil, f.Errorf(1, "the file is empty")
	}
	f.noteDoubtfulLetters(label == "" && chosen == charmap.Windows1252)
	return f, nil
}

func (f *File) lineAt(offset int) int { return 1 + strings.Count(f.Text[:offset], "\n") }

func (f *File) noteDoubtfulLetters(guessed bool) {
	if guessed {
		at := max(0, strings.IndexFunc(f.Text, func(r rune) bool { return r >= utf8.RuneSelf }))
		f.Notef("line %d is not UTF-8, so the file was read as Windows-1252; "+
			"if names look wrong, pass --encoding with its code page, such as cp1251", f.lineAt(at))
	} else if at := strings.IndexRune(f.Text, utf8.RuneError); at >= 0 {
		f.Notef("line %d has a letter that could not be decoded; pass --encoding with the file's code page",
			f.lineAt(at))
	}
}

// sniff detects the encoding from the bytes, and whether a byte-order mark confirms it.
func sniff(data []byte) (found encoding.Encoding, marked bool) {
	littleEndian := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	bigEndian := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	asciiPairs := func(zero int) bool {
		return len(data) >= 4 && data[zero] == 0 && data[zero+2] == 0 && data[1-zero] != 0 && data[3-zero] != 0
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		return littleEndian, true
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		return bigEndian, true
	case bytes.HasPrefix(data, []byte("\ufeff")):
		return unicode.UTF8, true
	case asciiPairs(1):
		return littleEndian, false
	case asciiPairs(0):
		return bigEndian, false
	case utf8.Valid(data) || mostlyUTF8(data):
		return unicode.UTF8, false
	}
	return charmap.Windows1252, false
}

// FromUTF16 returns a stream in UTF-8 that may have been in UTF-16.
func FromUTF16(stream *bufio.Reader) io.Reader {
	opening, _ := stream.Peek(4) // a failure shows again at the first read
	if found, _ := sniff(opening); found != unicode.UTF8 && found != charmap.Windows1252 {
		return found.NewDecoder().Reader(stream)
	}
	return stream
}

// mostlyUTF8 is true for UTF-8 with a stray byte, and almost never for a code page.
func mostlyUTF8(data []byte) bool {
	balance := 0
	for _, r := range string(data) {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance > 0
}
