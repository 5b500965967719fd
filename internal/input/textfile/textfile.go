// Package textfile reads text as people save it, and reports errors with their line.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
)

// An Error is an error in a file.
type Error struct {
	File  string
	Line  int // from 1, or 0 if the error has no particular line
	Cause string
	// Choices is how many instances the file holds, if the error is that none was chosen.
	Choices int
	// Example has the lines of a file that would be read, to be shown below the message.
	Example []string
}

// WithExample adds an example to the [Error] in err.
func WithExample(err error, example []string) error {
	if placed, ok := errors.AsType[*Error](err); ok {
		placed.Example = example
	}
	return err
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
	// Notes warn of whatever its readers have ignored or guessed.
	Notes []string
}

// Notef adds a warning, unless it is there already: a file may be read in several passes.
func (f *File) Notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(f.Notes, note) {
		f.Notes = append(f.Notes, note)
	}
}

// Fork returns a copy with notes of its own, for a reading that may be thrown away.
func (f *File) Fork() *File { return &File{Name: f.Name, Text: f.Text, Notes: slices.Clone(f.Notes)} }

// Errorf returns an [Error] at a line of the file.
func (f *File) Errorf(line int, format string, args ...any) error {
	return &Error{File: f.Name, Line: line, Cause: fmt.Sprintf(format, args...)}
}

// Choose returns the [Error] of a file that holds several of something.
// The message lists their names, if they have any.
func (f *File) Choose(line, count int, what string, names ...string) error {
	cause := fmt.Sprintf("the file holds %d %s; choose one with --index, from 1 to %[1]d", count, what)
	const maxNames = 20
	for i, name := range names[:min(len(names), maxNames)] {
		separator := ","
		if i == 0 {
			separator = ":"
		}
		cause += fmt.Sprintf("%s %d for %s", separator, i+1, Quote(name))
	}
	return &Error{File: f.Name, Line: line, Cause: cause, Choices: count}
}

// Open reads the text at path, or stdin if path is "-".
func Open(path string, stdin io.Reader) (*File, error) {
	name, data, err := Bytes(path, stdin)
	if err != nil {
		return nil, err
	}
	return Decode(name, data)
}

// Named is a reader that replaces stdin, under its own name.
type Named struct {
	io.Reader
	Name string
}

// Bytes is [Open] for a file that may not be text. It returns the name for messages too.
func Bytes(path string, stdin io.Reader) (name string, data []byte, err error) {
	name, size := "stdin", int64(0)
	if named, ok := stdin.(Named); ok {
		name = named.Name
	}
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
		data, err = readCounted(name, stdin, size)
	}
	if _, overLimit := errors.AsType[*Error](err); overLimit {
		return "", nil, err
	} else if err != nil {
		return "", nil, &Error{File: name, Cause: Reason(err)}
	}
	if max(size, int64(len(data))) > MaxBytes {
		cause := fmt.Sprintf("the file is larger than the limit of %d MiB", MaxBytes>>20)
		return "", nil, &Error{File: name, Cause: cause}
	}
	return name, data, nil
}

// readCounted reads up to one byte more than MaxBytes, and stops at any other limit. size is 0 if it is
// unknown.
func readCounted(name string, source io.Reader, size int64) ([]byte, error) {
	source = io.TeeReader(io.LimitReader(source, MaxBytes+1), &counter{name: name})
	if size == 0 {
		return io.ReadAll(source)
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead)) // growing it would take twice the memory
	_, err := data.ReadFrom(source)
	return data.Bytes(), err
}

// Reason is a file system error without the operation and the path.
func Reason(err error) string {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		if pathErr.Op == "read" {
			if info, err := os.Stat(pathErr.Path); err == nil && info.IsDir() {
				return "is a directory" // Windows says "Incorrect function."
			}
		}
		return strings.TrimSuffix(pathErr.Err.Error(), ".") // Windows writes a sentence
	}
	return err.Error()
}

// Quote puts a piece of a user's file into a message, truncated if it is long.
func Quote(text string) string { return quote(text, 40) }

// QuoteLine is [Quote] for a whole line, such as a title.
func QuoteLine(text string) string { return quote(text, 100) }

func quote(text string, maxLength int) string {
	if start := fmt.Sprintf("%.*s", maxLength, text); len(start) < len(text) {
		text = start + "…"
	}
	return strconv.Quote(text)
}

// List joins the items of a message, and counts those past the first few: "2, 3, 5, 8 and 4 more".
func List(items []string) string {
	const maxItems = 4
	last := len(items) - 1
	switch {
	case last < 1:
		return strings.Join(items, "")
	case last > maxItems:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:maxItems], ", "), len(items)-maxItems)
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

var bareWord = pattern.New(`^[\pL\pN_=.,:/+-]+$`)

// ShellWord quotes a flag's value, where a shell needs that, so that a message can be pasted.
func ShellWord(text string) string {
	if bareWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
