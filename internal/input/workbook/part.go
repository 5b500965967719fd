package workbook

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/textfile"
)

// A part is one XML file in the archive, which is known to be within the limits.
type part struct {
	file       *zip.File
	filledRows int
}

// measure finds a part and counts its elements. It checks the part's checksum too, which a reader that
// stopped early would not.
func (b *book) measure(name string) (part, error) {
	p := part{file: b.parts[strings.ToLower(name)]}
	if p.file == nil {
		return p, fmt.Errorf("the part %s is missing", textfile.Quote(name))
	}
	// The archive's reader limits a part to the size that it declares.
	if p.file.UncompressedSize64 > uint64(b.bytesLeft) {
		return p, limitError(fmt.Sprintf("it unpacks to more than the limit of %d MiB", textfile.MaxBytes>>20))
	}
	b.bytesLeft -= int64(p.file.UncompressedSize64)
	err := p.unpack(func(text io.Reader) (err error) {
		p.filledRows, err = b.census.count(text)
		return err
	})
	return p, err
}

// unpack passes the part to read, in UTF-8.
func (p part) unpack(read func(io.Reader) error) error {
	packed, err := p.file.Open()
	if err != nil {
		return err
	}
	defer func() { _ = packed.Close() }()
	return read(textfile.FromUTF16(bufio.NewReaderSize(packed, 1<<16)))
}

// decode passes the part's tokens to read.
func (p part) decode(read func(*xml.Decoder) error) error {
	return p.unpack(func(text io.Reader) error {
		raw := xml.NewDecoder(&surrogateJoiner{source: bufio.NewReaderSize(text, 1<<16)})
		raw.CharsetReader = func(label string, decoded io.Reader) (io.Reader, error) {
			if !strings.HasPrefix(strings.ToLower(label), "utf") {
				return nil, errors.New("a workbook must be in UTF-8 or UTF-16")
			}
			return decoded, nil
		}
		return read(xml.NewTokenDecoder(&fallbacks{raw: raw}))
	})
}

// surrogatePair is a character outside the basic plane, as some Java libraries wrongly escape it.
var surrogatePair = pattern.New(`&#(5[56]\d{3}|x[dD][89abAB]\w\w);&#(5[67]\d{3}|x[dD][c-fC-F]\w\w);`)

// A surrogateJoiner rewrites such pairs, which the XML parser would turn into two replacement characters.
type surrogateJoiner struct {
	source  *bufio.Reader
	pending []byte
}

func (j *surrogateJoiner) Read(into []byte) (n int, err error) {
	if len(j.pending) == 0 {
		j.pending, err = j.source.ReadSlice('<')
		if len(j.pending) == 0 {
			return 0, err
		}
		if bytes.Contains(j.pending, []byte(";&#")) {
			j.pending = []byte(surrogatePair.ReplaceAllStringFunc(string(j.pending), joinSurrogates))
		}
	}
	n = copy(into, j.pending)
	j.pending = j.pending[n:]
	return n, nil
}

func joinSurrogates(references string) string {
	var units []rune
	for _, code := range surrogatePair.FindStringSubmatch(references)[1:] {
		unit, _ := strconv.ParseInt(strings.Replace(code, "x", "0x", 1), 0, 32)
		units = append(units, rune(unit))
	}
	if !utf16.IsSurrogate(units[0]) {
		return references
	}
	return string(utf16.DecodeRune(units[0], units[1]))
}

// fallbacks replaces each mc:AlternateContent by its fallback, as ECMA-376 tells a reader to do that
// knows none of the extensions.
type fallbacks struct {
	raw      *xml.Decoder
	inChoice int // the number of choices that are open
}

func (f *fallbacks) Token() (xml.Token, error) {
	for {
		token, err := f.raw.RawToken()
		name, step := "", 0
		switch tag := token.(type) {
		case xml.StartElement:
			name, step = tag.Name.Local, 1
		case xml.EndElement:
			name, step = tag.Name.Local, -1
		}
		switch {
		case name == "Choice":
			f.inChoice += step
		case err != nil || f.inChoice == 0 && name != "AlternateContent" && name != "Fallback":
			return token, err
		}
	}
}

func (b *book) unmarshal(name string, value any) error {
	p, err := b.measure(name)
	if err != nil {
		return err
	}
	if err := p.decode(func(decoder *xml.Decoder) error { return decoder.Decode(value) }); err != nil {
		return fmt.Errorf("the part %s is damaged (%w)", textfile.Quote(name), err)
	}
	return nil
}

// eachElement calls visit at the start of each element. It fails unless the whole part is well formed.
func (p part) eachElement(visit func(*xml.Decoder, xml.StartElement) error) error {
	return p.decode(func(decoder *xml.Decoder) error {
		for empty := true; ; {
			token, err := decoder.Token()
			if start, ok := token.(xml.StartElement); ok {
				empty, err = false, visit(decoder, start)
			}
			if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
				return fmt.Errorf("the XML is damaged (%s)", syntax.Msg)
			}
			switch {
			case errors.Is(err, io.EOF) && empty:
				return fmt.Errorf("the part %s is empty", textfile.Quote(p.file.Name))
			case errors.Is(err, io.EOF):
				return nil
			case err != nil:
				return err
			}
		}
	})
}
