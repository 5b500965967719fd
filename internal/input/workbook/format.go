package workbook

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/times"
)

// A numberFormat is the part of a cell's format that affects what its number means.
type numberFormat struct {
	date, time   bool
	timeIfSmall  bool   // a number too small for a date is a time
	hoursMinutes bool   // it shows h:mm, without seconds
	elapsedHours bool   // it shows hours past 24
	unit         string // which a format such as 0.0 "h" writes after the number
	unknownUnit  string // any other word that it writes
}

func (b *book) readFormats(part string) error {
	if part == "" {
		return nil
	}
	var styles struct {
		Custom []struct {
			ID   int    `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Cells []struct {
			Format int `xml:"numFmtId,attr"`
		} `xml:"cellXfs>xf"`
	}
	if err := b.unmarshal(part, &styles); err != nil {
		return err
	}
	custom := map[int]numberFormat{}
	for _, format := range styles.Custom {
		custom[format.ID] = parseFormat(format.Code)
	}
	for _, style := range styles.Cells {
		format, ok := custom[style.Format]
		if !ok {
			format = builtinFormat(style.Format)
		}
		b.formats = append(b.formats, format)
	}
	return nil
}

// builtinFormat knows the numbered formats of ECMA-376, the East Asian and Thai ones included. Some are
// a time in China and a date in Japan, so the size of the number decides.
func builtinFormat(id int) numberFormat {
	within := func(low, high int) bool { return low <= id && id <= high }
	return numberFormat{
		date: within(14, 17) || id == 22 || within(27, 31) || within(34, 36) || within(50, 58) ||
			within(71, 74) || id == 77 || id == 81,
		time:         within(18, 22) || within(32, 33) || within(45, 47) || within(75, 80),
		timeIfSmall:  within(34, 35) || within(52, 56) || within(71, 81),
		hoursMinutes: id == 18 || id == 20 || id == 32 || id == 75,
		elapsedHours: id == 46 || id == 79,
	}
}

var (
	// Text that a format writes as it is.
	literal = pattern.New(`"[^"]*"|\\.`)
	// Colours, conditions, locales and padding, which leave a number's meaning alone.
	ornament = pattern.New(`\[[^hms\]][^\]]*\]|\[magenta\]|[_*].|general|standard`)
	// Hours or seconds, also in Thai, or elapsed minutes. A bare m is a month.
	timeCode = pattern.New(`[hsชท]|\[m`)
)

func parseFormat(code string) numberFormat {
	code, _, _ = strings.Cut(strings.ToLower(code), ";")
	codes := ornament.ReplaceAllString(literal.ReplaceAllString(code, ""), "")
	format := numberFormat{time: timeCode.MatchString(codes)}
	format.hoursMinutes = strings.ContainsAny(codes, "hช") && !strings.ContainsAny(codes, "sท")
	format.elapsedHours = strings.Contains(codes, "[h")
	format.date = strings.ContainsAny(codes, "ydปว") || !format.time && strings.Contains(codes, "m")
	written := strings.NewReplacer(`"`, "", `\`, "").Replace(strings.Join(literal.FindAllString(code, -1), ""))
	if _, isUnit := times.UnitNamed(written); isUnit {
		format.unit = " " + strings.TrimSpace(written)
	} else if !format.date && !format.time && strings.ContainsFunc(written, unicode.IsLetter) {
		format.unknownUnit = strings.TrimSpace(written)
	}
	return format
}

const (
	secondsInDay = 24 * 60 * 60
	// A serial number counts days from about 1900. One below this is a length of time, and not a date.
	earliestDate = 10_000
	latestDate   = 2_900_000 // in the year 9839
)

// write formats a number with the meaning that the format gives it.
func (f numberFormat) write(stored string, serial float64, epoch1904 bool) string {
	isDate := (f.date || f.time) && serial >= earliestDate && serial <= latestDate
	seconds := int64(math.Round(serial * secondsInDay))
	switch {
	case isDate:
		// Day 0 of 1900 is put a day early, since spreadsheets count a 29 February in that year.
		epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
		if epoch1904 {
			epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
		}
		date := time.Unix(epoch.Unix()+seconds, 0).UTC()
		if !f.time && seconds%secondsInDay == 0 {
			return date.Format(time.DateOnly)
		}
		return date.Format(time.DateTime)
	case (f.time || f.timeIfSmall) && math.Abs(serial) < earliestDate:
		return f.clockText(serial)
	}
	return numberText(stored, serial) + f.unit
}

// writeISO formats a date or a time that is stored as ISO 8601 text, as in a Strict workbook. Its seconds
// may have twenty decimal places of noise.
func (f numberFormat) writeISO(stored string) string {
	day, clock, hasDay := strings.Cut(stored, "T")
	if !hasDay && strings.Contains(stored, ":") {
		day, clock = "", stored
	}
	if day == "" || day == "1899-12-30" { // a time alone, on day 0
		if parsed, err := time.Parse(time.TimeOnly, strings.TrimSuffix(clock, "Z")); err == nil {
			return f.clockText(parsed.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)).Seconds() / secondsInDay)
		}
	}
	for _, layout := range []string{"2006-01-02T15:04:05.999", "2006-01-02T15:04:05.999Z07:00"} {
		if parsed, err := time.Parse(layout, stored); err == nil {
			stored = parsed.Round(time.Millisecond).Format(layout)
		}
	}
	if day, clock, _ := strings.Cut(stored, "T"); !f.time && strings.Trim(clock, "0:.Z") == "" {
		return day
	}
	return stored
}

// clockText keeps the thousandths of a second that a spreadsheet does. It omits the seconds of what was
// typed as two fields, since a header may say that those are minutes and seconds.
func (f numberFormat) clockText(days float64) string {
	milliseconds := int64(math.Round(math.Abs(days) * secondsInDay * 1000))
	seconds := milliseconds / 1000
	text := fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	if milliseconds%1000 != 0 {
		text += fmt.Sprintf(".%03d0", milliseconds%1000) // with a fourth digit it cannot be taken for thousands
	} else if f.hoursMinutes || f.elapsedHours && days >= 1 {
		text = strings.TrimSuffix(text, ":00")
	}
	if days < 0 {
		return "-" + text
	}
	return text
}

// numberText keeps the 15 digits of a binary fraction that a spreadsheet shows. A whole
// number keeps them all, as it may be a job's name.
func numberText(stored string, value float64) string {
	if !strings.ContainsAny(stored, ".eE") {
		return stored
	}
	if value != math.Trunc(value) {
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 15, 64), 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
