package kit

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

var token = regexp.MustCompile(`(?s)\x1b\[([\d;]*)([mXG])|.`)

// paint puts an encoded row over a row of #, as a terminal would that has autowrap off and gives
// each unusual rune that many columns.
func paint(encoded string, columns, unusualWidth int) []rune {
	row, x := []rune(strings.Repeat("#", columns)), 0
	for _, match := range token.FindAllStringSubmatch(encoded, -1) {
		n, _ := strconv.Atoi(match[1])
		r, _ := utf8.DecodeRuneInString(match[0])
		switch {
		case match[2] == "X":
			copy(row[x:], []rune(strings.Repeat(" ", max(n, 1))))
		case match[2] == "G":
			x = max(n, 1) - 1
		case r == '\r':
			x = 0
		case match[2] == "" && (r < utf8.RuneSelf || r == '│'):
			row[x], x = r, min(x+1, columns-1)
		case match[2] == "":
			for range unusualWidth {
				row[x], x = '?', min(x+1, columns-1)
			}
		}
	}
	return row
}

func TestADisagreementAboutWidthSpoilsOneLabel(t *testing.T) {
	for _, name := range []string{"किताबें छापना", "น้ำมันทำงาน", "👨‍👩‍👧‍👦", "🇮🇳🇹🇭", "1️⃣", "⚡", "工場"} {
		var screen Screen
		c := screen.Blank(Size{26, 1})
		c.Write(0, 0, Plain.Text("│ "+name))
		c.Write(16, 0, Concat(Strong.Text("12"), Plain.Text(" units │")))
		encoded := screen.Render()
		if got := ansi.StringWidth(encoded); got != c.Width {
			t.Errorf("Bubble Tea counts %d cells in %q", got, encoded)
		}
		for width := range 3 {
			got := string(paint(encoded, c.Width, width))
			if !strings.HasPrefix(got, "│ ") || !strings.HasSuffix(got, "12 units │") || strings.Contains(got, "#") {
				t.Errorf("%s at %d columns a rune: %q", name, width, got)
			}
		}
	}
}
