// Package format writes numbers, times and users' text for people to read. It lies below the models,
// and knows only the engine.
package format

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// Int groups the digits in threes: 33 623.
func Int[T int | int64](value T) string { return group(strconv.FormatInt(int64(value), 10)) }

func group(digits string) string {
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + " " + digits[at:]
	}
	return digits
}

// Short formats a count in at most six cells: 9 731, 41.2 M.
func Short[T int | int64 | float64](count T) string {
	value := float64(count)
	if value < 9999.5 {
		return Int(int64(math.Round(value)))
	}
	unit := 0
	for value /= 1000; value >= 999.5; value /= 1000 {
		unit++
	}
	return fmt.Sprintf("%s %c", threeDigits(value), "kMGTPE"[min(unit, 5)])
}

func threeDigits(value float64) string {
	switch {
	case value < 9.995:
		return fmt.Sprintf("%.2f", value)
	case value < 99.95:
		return fmt.Sprintf("%.1f", value)
	}
	return fmt.Sprintf("%.0f", value)
}

// RoundStep returns the smallest of 1, 2 or 5 times a power of ten that is no less than least, which must
// be positive. It is the distance between the ticks of an axis.
func RoundStep(least float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

// WholeStep is [RoundStep] for an axis whose ticks are whole numbers.
func WholeStep(least float64) float64 { return RoundStep(max(least, 1)) }

// Gap formats a fraction as a percentage, and never shows a non-zero gap as zero.
func Gap(fraction float64) string {
	if fraction > 0 && fraction < 0.00005 {
		return "<0.01 %"
	}
	return fmt.Sprintf("%.2f %%", 100*fraction)
}

// Percent formats a fraction as a whole percentage.
func Percent(fraction float64) string { return fmt.Sprintf("%.0f %%", 100*fraction) }

// Clock formats a time as 0:12.4, or from an hour on as 1:02:03.
func Clock(d time.Duration) string {
	seconds := int(d / time.Second)
	if seconds >= 3600 {
		return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	}
	return fmt.Sprintf("%d:%02d.%d", seconds/60, seconds%60, d%time.Second/(100*time.Millisecond))
}

// Duration formats a time in its natural unit, to about two digits.
func Duration(d time.Duration) string {
	switch {
	case d < time.Second:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	case d < 9950*time.Millisecond:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d < 2*time.Minute:
		return fmt.Sprintf("%.0f s", d.Seconds())
	case d < 2*time.Hour:
		return fmt.Sprintf("%.0f min", d.Minutes())
	}
	return fmt.Sprintf("%.0f h", d.Hours())
}

// Nanoseconds is [Duration] for a time that may be far under a millisecond.
func Nanoseconds(nanoseconds float64) string {
	switch {
	case nanoseconds < 1e3:
		return fmt.Sprintf("%.0f ns", nanoseconds)
	case nanoseconds < 1e6:
		return fmt.Sprintf("%.1f µs", nanoseconds/1e3)
	case nanoseconds < 1e9:
		return fmt.Sprintf("%.1f ms", nanoseconds/1e6)
	}
	return Duration(time.Duration(nanoseconds))
}

// Bytes formats a size in binary units.
func Bytes(bytes int64) string {
	switch {
	case bytes >= 1<<30:
		return strings.TrimSuffix(fmt.Sprintf("%.1f", float64(bytes)/(1<<30)), ".0") + " GiB"
	case bytes >= 1<<20:
		return fmt.Sprintf("%d MiB", bytes>>20)
	}
	return fmt.Sprintf("%d KiB", bytes>>10)
}

// IsUnsafe reports whether a character could control a terminal or reorder a line.
func IsUnsafe(r rune) bool {
	return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp) ||
		r == 0xfffe || r == 0xffff
}

// Text makes a user's text safe to show, by escaping unsafe characters: \x1b.
func Text(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if IsUnsafe(r) {
			safe.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}
