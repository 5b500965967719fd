package termsvg

import (
	"encoding/xml"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/internal/format/palette"
)

func TestRow(t *testing.T) {
	for _, c := range []struct{ name, line, want string }{
		{"words are stretched to their cells", "ab c  de",
			`<text x="0" y="14" textLength="36" class="fg">ab c</text>` +
				`<text x="54" y="14" textLength="18" class="fg">de</text>`},
		{"a no-break space is a blank", "≥\u00a0ab",
			`<text x="4" y="14" class="fg mid">≥</text><text x="18" y="14" textLength="18" class="fg">ab</text>`},
		{"wide characters and symbols are centred in theirs", "日★★ab",
			`<text x="9" y="14" class="fg mid">日</text><text x="22" y="14" class="fg mid">★</text>` +
				`<text x="31" y="14" class="fg mid">★</text><text x="36" y="14" textLength="18" class="fg">ab</text>`},
		{"letters that join stay together", "خبز",
			`<text x="0" y="14" textLength="27" class="fg" lengthAdjust="spacingAndGlyphs">خبز</text>`},
		{"lines join", "╶─╮", `<path class="fg" d="m4 9h19v1h-19zm18 0h1v9h-1z"/>`},
		{"blocks", "██▄▌", `<path class="fg solid" d="m0 0h18v18h-18zm18 9h9v9h-9zm9 -9h4v18h-4z"/>`},
		{"shades", "▓", `<path class="fg solid" fill-opacity="0.75" d="m0 0h9v18h-9z"/>`},
		{"braille", "⠀⢁", `<path class="fg" d="m10 1h2v2h-2zm4 13h2v2h-2z"/>`},
		{"styles end", "\x1b[1;2;91ma\x1b[22mb\x1b[39mc\x1b[38;5;4md\x1b[me",
			`<text x="4" y="14" class="c9 faint bold mid">a</text><text x="13" y="14" class="c9 mid">b</text>` +
				`<text x="22" y="14" class="fg mid">c</text><text x="31" y="14" class="c4 mid">d</text>` +
				`<text x="40" y="14" class="fg mid">e</text>`},
		{"reverse", "\x1b[7;32m日",
			`<path class="c2 solid" d="m0 0h18v18h-18z"/><text x="9" y="14" class="bg mid">日</text>`},
		{"fixed colours", "\x1b[38;5;16;48;5;75ma",
			`<path class="solid" fill="#5fafff" d="m0 0h9v18h-9z"/>` +
				`<text x="4" y="14" class="mid" fill="#000000">a</text>`},
		{"the cursor is placed", "xy\r日\x1b[5G\x1b]0;title\ab",
			`<text x="9" y="14" class="fg mid">日</text><text x="40" y="14" class="fg mid">b</text>`},
	} {
		if got := strings.ReplaceAll(Row(c.line), "\n", ""); got != c.want {
			t.Errorf("%s: %q is\n%s, want\n%s", c.name, c.line, got, c.want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const name = `</text><script>alert("&amp;")</script>]]>`
	screen := NewScreen(Size{Columns: 60, Rows: 2}, name+"\x00\u2028")
	var picture struct {
		Texts []string `xml:"g>g>text"`
	}
	err := xml.Unmarshal(Sheet([]Screen{screen}, 1, palette.Light), &picture)
	if err != nil || !slices.Equal(picture.Texts, []string{name}) {
		t.Errorf("the texts are %q, with the error %v", picture.Texts, err)
	}
}

func TestAnAnimationShowsEachRowForAsLongAsItStays(t *testing.T) {
	var screens []Screen
	for _, text := range []string{"title\none", "title\none", "title\ntwo"} {
		screens = append(screens, NewScreen(Size{Columns: 10, Rows: 2}, text))
	}
	animation := Animation(screens, time.Second, 2*time.Second, palette.Dark)
	var picture struct {
		Style  string `xml:"style"`
		Groups []struct {
			ID         string `xml:"id,attr"`
			Visibility string `xml:"visibility,attr"`
			Text       string `xml:"g>text"`
		} `xml:"g"`
	}
	if err := xml.Unmarshal(animation, &picture); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, g := range picture.Groups {
		times := regexp.MustCompile(g.ID + ` 5s .*\}(\d+%)\{visibility:visible\}(\d+%)`).
			FindStringSubmatch(picture.Style)
		if times == nil {
			t.Fatalf("%s is not animated in\n%s", g.ID, picture.Style)
		}
		got = append(got, strings.Join([]string{g.Text, times[1], times[2], g.Visibility}, " "))
	}
	if want := []string{"one 0% 40% hidden", "title 0% 100% ", "two 40% 100% "}; !slices.Equal(got, want) {
		t.Errorf("the rows are %q, want %q", got, want)
	}
}
