// Package textfile reads text as people save it, and places errors in it.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// MaxBytes is far above any instance that can be solved, and stops an endless stream.
const MaxBytes = 128 << 20

// An Error is a fault in a file.
type Error struct {
	File  string
	Line  int // from 1, or 0 if the fault is in no one line
	Cause string
	// Choices is how many instances the file holds, if the fault is that none was chosen.
	Choices int
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.File + ": " + e.Cause
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}

// A File is decoded text, with \n for every line end.
type File struct {
	Name string
	Text string
}

// Errorf returns an [Error] at a line of the file.
func (f *File) Errorf(line int, format string, args ...any) error {
	return &Error{File: f.Name, Line: line, Cause: fmt.Sprintf(format, args...)}
}

// Choose returns the [Error] of a file that holds several of something.
func (f *File) Choose(line, count int, what string) error {
	return &Error{f.Name, line, fmt.Sprintf("the file holds %d %s; choose one with --index, from 1 to %[1]d", count, what), count}
}

// Open reads the text at path, or stdin if path is "-".
func Open(path string, stdin io.Reader) (*File, error) {
	name, data, err := Bytes(path, stdin)
	if err != nil {
		return nil, err
	}
	return Decode(name, data)
}

// Bytes is [Open] for a file that may not be text. It returns the name for messages too.
func Bytes(path string, stdin io.Reader) (name string, data []byte, err error) {
	name, size := "stdin", int64(0)
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return "", nil, &Error{File: path, Cause: Reason(err)}
		}
		defer func() { _ = file.Close() }()
		if info, err := file.Stat(); err == nil {
			size = info.Size()
		}
		name, stdin = path, file
	}
	if size <= MaxBytes {
		data, err = io.ReadAll(io.LimitReader(stdin, MaxBytes+1))
	}
	if err != nil {
		return "", nil, &Error{File: name, Cause: Reason(err)}
	} else if max(size, int64(len(data))) > MaxBytes {
		return "", nil, &Error{File: name, Cause: fmt.Sprintf("the file is larger than the limit of %d MiB", MaxBytes>>20)}
	}
	return name, data, nil
}

// Reason is a file system error without the operation and the path.
func Reason(err error) string {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err.Error()
	}
	return err.Error()
}

// fence is a line that comes along when text is copied from Markdown.
var fence = regexp.MustCompile("(?m)^```\\w*[ \\t]*$")

// Decode reads UTF-8 or UTF-16, with or without a byte-order mark. What is
// neither is taken for Windows-1252: digits read the same in any code page, so
// at worst a name is misspelt.
func Decode(name string, data []byte) (f *File, err error) {
	f = &File{Name: name}
	if data, err = sniff(data).NewDecoder().Bytes(data); err != nil {
		return nil, f.Errorf(0, "the text cannot be decoded: %v", err)
	}
	f.Text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(string(data))
	f.Text = strings.TrimRight(f.Text, "\x1a\x00") // end marks from old editors
	if strings.Contains(f.Text, "```") {
		f.Text = fence.ReplaceAllString(f.Text, "")
	}
	if at := strings.IndexByte(f.Text, 0); at >= 0 {
		return nil, f.Errorf(1+strings.Count(f.Text[:at], "\n"), "this is binary data, not text")
	}
	if strings.TrimSpace(f.Text) == "" {
		return nil, f.Errorf(1, "the file is empty")
	}
	return f, nil
}

func sniff(data []byte) encoding.Encoding {
	asciiPairs := func(zero int) bool {
		return len(data) >= 4 && data[zero] == 0 && data[zero+2] == 0 && data[1-zero] != 0 && data[3-zero] != 0
	}
	switch {
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}) || asciiPairs(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}) || asciiPairs(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data) || mostlyUTF8(data) || bytes.HasPrefix(data, []byte("\ufeff")):
		return unicode.UTF8
	}
	return charmap.Windows1252
}

// mostlyUTF8 holds for UTF-8 with a stray byte, and next to never for a code page.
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
