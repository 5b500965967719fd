package lesson

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/textfile"
)

// A place is a line of a lesson's file.
type place struct {
	file string
	line int
}

func (p place) errorf(format string, args ...any) error {
	return &textfile.Error{File: p.file, Line: p.line, Cause: fmt.Sprintf(format, args...)}
}

// A section is the head of the file, a [search] or a [page], with its entries in the file's order.
type section struct {
	place
	kind, label string
	entries     []*entry
}

// An entry is "key: value", with the indented lines below it.
type entry struct {
	place
	key   string
	lines []string // one for each line of the file, without the indentation
}

// keys are those that each kind of section takes. The head has no kind.
var keys = map[string][]string{
	"": {"format", "title"},
	"search": {
		"instance", "data", "name", "problem", "objective", "machines", "method", "rules",
		"strategy", "threads", "depth", "pool",
		"pace", "start",
	},
	"page": {"view", "until", "speed", "node", "say", "ask", "hide", "choices", "answer", "then", "expect"},
}

// longKeys may continue over several lines.
var longKeys = []string{"data", "rules", "start", "say", "choices", "then"}

var (
	sectionLine = pattern.New(`^\[\s*(\pL*)\s*\](.*)$`)
	entryLine   = pattern.New(`^(\pL+)\s*:(.*)$`)
)

// split returns the sections of a file, the head first.
func split(file *textfile.File) ([]*section, error) {
	sections := []*section{{place: place{file.Name, 1}}}
	var last *entry
	for i, raw := range strings.Split(file.Text, "\n") {
		at, text, current := place{file.Name, i + 1}, strings.TrimSpace(raw), sections[len(sections)-1]
		indented := strings.TrimLeftFunc(raw, unicode.IsSpace) != raw
		var err error
		switch heading := sectionLine.FindStringSubmatch(text); {
		case text == "":
			if last != nil {
				last.lines = append(last.lines, "")
			}
		case indented && last != nil && slices.Contains(longKeys, last.key):
			if last.key != "data" && (heading != nil || current.takes(text)) {
				return nil, at.errorf("%s is indented, so it would be part of the %q above; remove the indentation, "+
					"or break the lines elsewhere", textfile.Quote(text), last.key)
			}
			last.lines = append(last.lines, text)
		case text[0] == '#':
			last = nil
		case heading != nil:
			kind := strings.ToLower(heading[1])
			if kind == "" || keys[kind] == nil {
				return nil, at.errorf("expected [search] or [page], not [%s]", heading[1])
			}
			if len(sections) > maxSections {
				return nil, at.errorf("a lesson may have up to %d pages and searches; split it", maxSections)
			}
			sections = append(sections, &section{place: at, kind: kind, label: strings.TrimSpace(heading[2])})
			last = nil
		default:
			if last, err = current.add(at, text); err != nil {
				return nil, err
			}
		}
		if err := checkFormat(current, last); err != nil {
			return nil, err
		}
	}
	return sections, nil
}

// maxSections keeps a lesson quick to check, since that runs the search of every page.
const maxSections = 500

// Format is the version of the lesson file that this program writes and reads.
const Format = "1"

// checkFormat rejects a later format at its own line, before any of its keys can be reported as a mistake.
func checkFormat(s *section, e *entry) error {
	if s.kind == "" && e != nil && e.key == "format" && e.value() != Format {
		return e.errorf("the format is %s, and this fathom reads lessons of format %s", textfile.Quote(e.value()),
			Format)
	}
	return nil
}

// takes reports whether a line begins with one of the section's keys.
func (s *section) takes(text string) bool {
	parts := entryLine.FindStringSubmatch(text)
	return parts != nil && slices.Contains(keys[s.kind], parts[1])
}

func (s *section) add(at place, text string) (*entry, error) {
	parts := entryLine.FindStringSubmatch(text)
	switch {
	case parts == nil && s.kind == "" && len(s.entries) == 0:
		return nil, at.errorf(`a lesson begins with "format: %s", not with %s`, Format, textfile.Quote(text))
	case parts == nil:
		return nil, at.errorf(`expected "key: value", not %s; indent a line that continues the text above`,
			textfile.Quote(text))
	}
	key := strings.ToLower(parts[1])
	if !slices.Contains(keys[s.kind], key) {
		where := "a [" + s.kind + "]"
		if s.kind == "" {
			where = "the head of a lesson"
		}
		return nil, at.errorf("%s has no key %s; it takes %s",
			where, textfile.Quote(parts[1]), strings.Join(keys[s.kind], ", "))
	}
	if first := s.find(key); first != nil && key != "expect" {
		return nil, at.errorf("%q comes twice, here and on line %d", key, first.line)
	}
	e := &entry{at, key, []string{strings.TrimSpace(parts[2])}}
	s.entries = append(s.entries, e)
	return e, nil
}

// find returns nil if the section has no such entry.
func (s *section) find(key string) *entry {
	if i := slices.IndexFunc(s.entries, func(e *entry) bool { return e.key == key }); i >= 0 {
		return s.entries[i]
	}
	return nil
}

// value is all of the entry on one line.
func (e *entry) value() string { return strings.Join(strings.Fields(strings.Join(e.lines, " ")), " ") }

// words splits the entry at commas and blanks, in lower case.
func (e *entry) words() []string {
	return strings.Fields(strings.ToLower(strings.ReplaceAll(e.value(), ",", " ")))
}

// oneOf returns the word of a list that the entry gives, in any case.
func oneOf[T ~string](e *entry, words []T) (T, error) {
	var names []string
	for _, word := range words {
		if strings.EqualFold(e.value(), string(word)) {
			return word, nil
		}
		names = append(names, string(word))
	}
	return "", e.errorf("%s cannot be %s; it is one of %s", e.key, textfile.Quote(e.value()), strings.Join(names, ", "))
}
