package workbook

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
)

// richText is a string that may be split into runs of different fonts.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

// escaped is how a workbook holds the UTF-16 code units that XML cannot, such as a carriage return.
var escaped = pattern.New(`(_x[[:xdigit:]]{4}_)+`)

func (t richText) String() string {
	text := t.Plain + strings.Join(t.Runs, "")
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(codes string) string {
		var units []uint16
		for ; codes != ""; codes = codes[len("_x0000_"):] {
			unit, _ := strconv.ParseUint(codes[2:6], 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}

func (b *book) readStrings(name string) error {
	if name == "" {
		return nil
	}
	p, err := b.measure(name)
	if err != nil {
		return err
	}
	return p.eachElement(func(decoder *xml.Decoder, start xml.StartElement) error {
		if start.Name.Local != "si" {
			return nil
		}
		var text richText
		if err := decoder.DecodeElement(&text, &start); err != nil {
			return err
		}
		b.strings = append(b.strings, text.String())
		return nil
	})
}

type cellXML struct {
	Place   string   `xml:"r,attr"`
	Style   int      `xml:"s,attr"`
	Type    string   `xml:"t,attr"`
	Formula *string  `xml:"f"`
	Value   *string  `xml:"v"`
	Inline  richText `xml:"is"`
}

// lacksValue is true for a formula that was never evaluated. One whose result is an empty text has a value.
func (c cellXML) lacksValue() bool {
	return c.Formula != nil && c.Inline.String() == "" && (c.Value == nil || *c.Value == "" && c.Type != "str")
}

// A content is what a cell holds.
type content struct {
	text    string
	numeric bool    // it is stored as a number, a date or a time
	value   float64 // as a formula sees it, or NaN if it is not a number
	unit    string  // see Doubt
}

func (b *book) content(c cellXML) (found content, err error) {
	found.value = math.NaN()
	var stored string
	if c.Value != nil {
		stored = strings.TrimSpace(*c.Value)
	}
	var format numberFormat
	if c.Style >= 0 && c.Style < len(b.formats) {
		format = b.formats[c.Style]
	}
	switch {
	case c.lacksValue():
		found.text, found.numeric = "="+*c.Formula, true
	case c.Value == nil || *c.Value == "":
		found.text = c.Inline.String()
	case c.Type == "s":
		index, err := strconv.Atoi(stored)
		if err != nil || index < 0 || index >= len(b.strings) {
			return found, fmt.Errorf("the text of cell %s is missing", textfile.Quote(c.Place))
		}
		found.text = b.strings[index]
	case c.Type == "b":
		found.text = strings.ToUpper(strconv.FormatBool(flag(stored).isSet()))
	case c.Type == "d":
		found.text, found.numeric = format.writeISO(stored), true
	case c.Type == "" || c.Type == "n":
		serial, err := strconv.ParseFloat(stored, 64)
		if err != nil || math.IsNaN(serial) || math.IsInf(serial, 0) {
			return found, fmt.Errorf("cell %s should hold a number", textfile.Quote(c.Place))
		}
		return content{format.write(stored, serial, b.epoch1904), true, serial, format.unknownUnit}, nil
	default: // a formula's text, or an error such as #REF!
		found.text = richText{Plain: *c.Value}.String()
	}
	return found, nil
}

// isFigure is true for a number, a date or a time, even one that was typed as text, such as "4 h".
func (c content) isFigure() bool {
	text := strings.TrimSpace(c.text)
	_, isSpan := times.ParseSpan(text)
	isMoment, _ := times.LooksLikeMoment(text)
	return c.numeric || isSpan || isMoment || number.IsTyped(text)
}
