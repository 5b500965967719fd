package format

import (
	"fmt"
	"math"
	"strings"
	"time"
)

// Seconds gives a time as files hold it, to a tenth of a millisecond.
func Seconds(d time.Duration) float64 { return math.Round(d.Seconds()*1e4) / 1e4 }

// Cell gives a value for CSV, or nothing for nil.
func Cell[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}

// Inert keeps a spreadsheet from taking a user's text for a formula.
func Inert(text string) string {
	text = Text(text)
	if strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		return "'" + text
	}
	return text
}
