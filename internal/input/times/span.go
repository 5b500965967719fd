package times

import (
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
)

// A Span is a length of time that names its own units: the sum of its parts.
type Span struct {
	Parts    []Part
	Negative bool
	Colons   bool // it was written h:mm or h:mm:ss, and so could be a clock time
	Seconds  bool // it was written h:mm:ss
}

// A Part is a number, still as it was written, of some unit.
type Part struct {
	Number string
	Unit   Unit
}

var (
	colonSpan = pattern.New(`^(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?:\s*(?i:h|hrs?))?$`)
	spanPart  = pattern.New(`^(\d+(?:[.,]\d+)*|[.,]\d+)[\s\pZ]*` +
		`((?i:(?:working|business) )?\pL+)\.?[\s\pZ,]*(?i:and\s+)?`)
	// The minutes of 1h30 need no unit.
	bareMinutes = pattern.New(`^[0-5]\d$`)
	// ISO 8601's durations, without the years and months that have no fixed length.
	isoSpan = pattern.New(`^P((?:[\d.,]+[WD])*)(?:T((?:[\d.,]+[HMS])+))?$`)
)

// ParseSpan reads "4 h", "1h30", "2 days 3 hours", "1:30", "1 day, 2:00:00" or "PT1H30M".
func ParseSpan(text string) (span Span, ok bool) {
	if iso := isoSpan.FindStringSubmatch(text); iso != nil {
		text = iso[1] + iso[2]
	}
	text, span.Negative = strings.CutPrefix(strings.Replace(text, "−", "-", 1), "-")
	for text != "" {
		if colons := colonSpan.FindStringSubmatch(text); colons != nil {
			span.Colons, span.Seconds = len(span.Parts) == 0, colons[3] != ""
			span.Parts = append(span.Parts, Part{colons[1], Hours}, Part{colons[2], Minutes})
			if strings.Trim(colons[3], "0.,") != "" {
				span.Parts = append(span.Parts, Part{colons[3], Seconds})
			}
			// Python's "-1 day, 23:00:00" negates only the days, where others negate it all.
			return span, span.Colons || !span.Negative
		}
		if len(span.Parts) == 1 && span.Parts[0].Unit == Hours && bareMinutes.MatchString(text) {
			span.Parts = append(span.Parts, Part{text, Minutes})
			return span, true
		}
		part := spanPart.FindStringSubmatch(text)
		if part == nil {
			return span, false
		}
		unit, known := UnitNamed(part[2])
		if !known {
			return span, false
		}
		span.Parts, text = append(span.Parts, Part{part[1], unit}), text[len(part[0]):]
	}
	return span, len(span.Parts) > 0
}

// Unit is the one in which a result should give such spans: the finest, but minutes for h:mm:ss.
func (s Span) Unit() (finest Unit) {
	if s.Colons {
		return Minutes
	}
	for _, part := range s.Parts {
		finest = Finer(finest, part.Unit)
	}
	return finest
}

// AsMinutesAndSeconds reads a span that was written 1:30 as m:ss, where its column says so.
func (s Span) AsMinutesAndSeconds() Span {
	if s.Colons && !s.Seconds {
		s.Parts = []Part{{s.Parts[0].Number, Minutes}, {s.Parts[1].Number, Seconds}}
	}
	return s
}
