package tui

import (
	"math"
	"strings"
)

// bar draws a share of width cells, to an eighth of a cell. Anything above zero shows.
func bar(share float64, width int) string {
	eighths := int(math.Ceil(min(max(share, 0), 1) * float64(8*max(0, width))))
	drawn := strings.Repeat("█", eighths/8)
	if eighths%8 > 0 {
		drawn += string([]rune("▏▎▍▌▋▊▉")[eighths%8-1])
	}
	return fit(drawn, max(0, width))
}

// spark draws one column of a sparkline. Zero is blank.
func spark(value, largest float64) string {
	if value <= 0 {
		return " "
	}
	return string([]rune("▁▂▃▄▅▆▇")[min(int(value/largest*7), 6)])
}
