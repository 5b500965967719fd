package termsvg

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/internal/format/palette"
	"github.com/fathom/fathom/internal/format/svg"
)

// A span is the frames from one up to another, exclusive.
type span struct{ from, to int }

// Animation shows screens of one size in a loop, each for the interval, and the last for the pause as well.
// A row is written once for as long as it stays the same. A viewer that does not animate, or whose user
// wants less motion, shows the last screen.
func Animation(screens []Screen, interval, pause time.Duration, theme palette.Theme) []byte {
	count, shown := len(screens), map[span]string{}
	for y := range screens[0].Rows {
		for from, to := 0, 1; to <= count; to++ {
			if line := screens[from].Lines[y]; to == count || screens[to].Lines[y] != line {
				shown[span{from, to}] += placedRow(line, y)
				from = to
			}
		}
	}
	period := time.Duration(count)*interval + pause
	percent := func(frame int) float64 { return 100 * float64(frame) * float64(interval) / float64(period) }
	byTime := func(a, b span) int { return cmp.Or(a.from-b.from, a.to-b.to) }
	var style, body strings.Builder
	for _, s := range slices.SortedFunc(maps.Keys(shown), byTime) {
		name, still, end := fmt.Sprintf("f%d-%d", s.from, s.to), "", 100.0
		if s.to < count {
			still, end = ` visibility="hidden"`, percent(s.to)
		}
		// Of two keyframes at the same time, the later wins.
		fmt.Fprintf(&style, "#%s{animation:%[1]s %gs step-end infinite}@keyframes %[1]s{"+
			"0%%{visibility:hidden}%.4[3]g%%{visibility:visible}%.4g%%{visibility:hidden}}\n",
			name, period.Seconds(), percent(s.from), end)
		fmt.Fprintf(&body, "<g id=%q%s>\n%s</g>\n", name, still, shown[s])
	}
	css := CSS("svg", theme) + style.String() + "@media (prefers-reduced-motion){g{animation:none!important}}\n"
	width, height := screens[0].Pixels()
	return svg.Document(width, height, font, "<style>\n"+css+"</style>\n"+screens[0].background()+body.String())
}
