package format

import (
	"encoding/json"
	"strconv"
	"strings"

	"github.com/fathom/fathom/engine"
)

// Places says how many decimal places were scaled away to make a value whole. Its
// methods put them back.
type Places int

// split returns the digits on either side of the point, without trailing zeros.
func (p Places) split(value int64) (whole, fraction string) {
	digits, negative := strings.CutPrefix(strconv.FormatInt(value, 10), "-")
	digits = strings.Repeat("0", max(0, int(p)+1-len(digits))) + digits
	whole, fraction = digits[:len(digits)-int(p)], strings.TrimRight("."+digits[len(digits)-int(p):], "0")
	if negative {
		whole = "-" + whole
	}
	return whole, strings.TrimSuffix(fraction, ".")
}

// Plain is for files: 1234.5.
func (p Places) Plain(value int64) string {
	whole, fraction := p.split(value)
	return whole + fraction
}

// Append adds Plain to a buffer.
func (p Places) Append(out []byte, value int64) []byte {
	if p == 0 {
		return strconv.AppendInt(out, value, 10)
	}
	return append(out, p.Plain(value)...)
}

// JSON is Plain as a JSON number.
func (p Places) JSON(value int64) json.Number { return json.Number(p.Plain(value)) }

// Known is JSON, or nil for [engine.Infinity].
func (p Places) Known(value int64) *json.Number {
	if value == engine.Infinity {
		return nil
	}
	return new(p.JSON(value))
}

// Show is for people: 1 234.5, or a dash for [engine.Infinity].
func (p Places) Show(value int64) string {
	if value == engine.Infinity {
		return "-"
	}
	whole, fraction := p.split(value)
	return group(whole) + fraction
}
