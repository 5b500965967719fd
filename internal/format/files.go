package format

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"iter"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Seconds returns a duration in seconds, rounded to a tenth of a millisecond for output files.
func Seconds(d time.Duration) float64 { return math.Round(d.Seconds()*1e4) / 1e4 }

// Cell formats a value for CSV, or returns "" for nil.
func Cell[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}

// EscapeFormula keeps a spreadsheet from interpreting a user's text as a formula. In many countries a
// spreadsheet splits CSV at semicolons, so each of those can start a cell too.
func EscapeFormula(text string) string {
	parts := strings.Split(Text(text), ";")
	for i, part := range parts {
		start := strings.TrimLeftFunc(part, func(r rune) bool { return unicode.IsSpace(r) || i > 0 && r == '"' })
		if strings.IndexAny(start, "=+-@") == 0 {
			parts[i] = "'" + part
		}
	}
	return strings.Join(parts, ";")
}

// CSV writes records as UTF-8. Unless they are all ASCII, it begins with a byte order mark, without
// which Excel assumes a legacy code page.
func CSV(records iter.Seq[[]string]) []byte {
	const byteOrderMark = "\ufeff"
	out := bytes.NewBufferString(byteOrderMark)
	writer := csv.NewWriter(out)
	for record := range records {
		_ = writer.Write(record) // a buffer cannot fail
	}
	writer.Flush()
	if text := out.Bytes()[len(byteOrderMark):]; utf8.RuneCount(text) == len(text) {
		return text
	}
	return out.Bytes()
}
