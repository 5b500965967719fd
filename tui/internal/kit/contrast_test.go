package kit_test

import (
	"math"
	"testing"

	"github.com/fathom/fathom/internal/format/palette"
	"github.com/fathom/fathom/tui/internal/gantt"
	"github.com/fathom/fathom/tui/internal/kit"
)

// contrast is the ratio of WCAG 2 between a style's text and its background, from 1 to 21.
func contrast(style kit.Style, depth kit.ColourDepth, theme palette.Theme) float64 {
	style = depth.Resolve(style)
	text, background, opacity := theme.Text, theme.Background, 1.0
	if style.Colour != 0 {
		text = theme.Colour(uint8(style.Colour))
	}
	if style.Ground != 0 {
		background = theme.Colour(uint8(style.Ground))
	}
	if style.Faint {
		opacity = palette.FaintOpacity
	}
	luminance := func(opacity float64) (sum float64) {
		for shift, weight := range map[int]float64{16: 0.2126, 8: 0.7152, 0: 0.0722} {
			level := (opacity*float64(text>>shift&0xff) + (1-opacity)*float64(background>>shift&0xff)) / 255
			if level <= 0.04045 {
				sum += weight * level / 12.92
			} else {
				sum += weight * math.Pow((level+0.055)/1.055, 2.4)
			}
		}
		return sum + 0.05
	}
	return max(luminance(opacity)/luminance(0), luminance(0)/luminance(opacity))
}

func TestEveryStyleIsLegibleInEveryTheme(t *testing.T) {
	for _, theme := range palette.Themes {
		want := func(minimum float64, depth kit.ColourDepth, styles ...kit.Style) {
			t.Helper()
			for _, style := range styles {
				if got := contrast(style, depth, theme); got < minimum {
					t.Errorf("%s, depth %d: %+v has contrast %.2f, want %v", theme.Name, depth, style, got, minimum)
				}
			}
		}
		want(3, kit.FixedColours, kit.Plain, kit.Muted, kit.Frame, kit.Selected, kit.Bound, kit.Pruned, kit.Setting)
		// These are the theme's own, and Solarized Light chose 2.9 for them.
		want(2.9, kit.FixedColours, kit.Incumbent, kit.Nodes, kit.Warning)
		want(2.2, kit.BasicColours, kit.Frame, kit.Muted)
		want(2.2, kit.NoColour, kit.Frame, kit.Muted)
		for thread := range 5 { // a bar of the Tree view that its thread has left
			left := kit.Series(thread)
			left.Faint = true
			want(2, kit.FixedColours, left)
			want(4.5, kit.FixedColours, left.Reversed())
		}
		for job, colours := 1, gantt.NewColours(kit.FixedColours); job <= 20; job++ {
			want(2, kit.FixedColours, colours.Job(job))              // a bar
			want(4.5, kit.FixedColours, colours.Job(job).Reversed()) // its label
		}
	}
}
