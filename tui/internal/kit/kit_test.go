package kit

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/format"
)

func drawn(width, height int, ascii bool, draw func(Canvas)) string {
	screen := Screen{ASCII: ascii}
	draw(screen.Blank(Size{width, height}))
	return screen.String()
}

func TestNothingLeavesItsCanvas(t *testing.T) {
	got := drawn(12, 4, false, func(c Canvas) {
		inner := c.Panel("A long title", Plain.Text("note"))
		inner.Write(-2, 0, Plain.Text("a line that is too long"))
		inner.Sub(6, 1, 99, 99).Fill(Plain.Glyph("#"))
		inner.Lines(nil, nil, Plain.Text("below"))
	})
	if want := "╭ A long … ╮\n│ line th… │\n│       ## │\n╰──────────╯"; got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTextStaysText(t *testing.T) {
	var screen Screen
	c := screen.Blank(Size{20, 2})
	c.Write(0, 0, Plain.Text("a\x1b[2J\u202e"))
	c.Write(0, 1, Line{{Text: "a\x1b\a\u009bb"}}) // made by hand, so not spelled out
	if got := strings.Fields(screen.Render()); len(got) != 2 || got[0] != `a\x1b[2J\u202e` || got[1] != "ab" {
		t.Errorf("%q", got)
	}
}

func TestWideCharactersKeepTheirRowWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		row := drawn(9, 1, false, func(c Canvas) {
			for range 3 {
				part := c.Sub(random.IntN(9), 0, random.IntN(9), 1)
				part.Write(random.IntN(6)-3, 0, Plain.Text("工e\u0301場😀"))
			}
		})
		if ansi.StringWidth(row) != 9 {
			t.Fatalf("%q", row)
		}
	}
}

func TestStylesEndWithTheirRow(t *testing.T) {
	var screen Screen
	screen.Blank(Size{4, 2}).Write(1, 0, Selected.Text("a b"))
	if got, want := screen.Render(), " \x1b[m\x1b[1;7ma b\x1b[m\n    "; got != want {
		t.Errorf("%q, want %q", got, want)
	}
}

func TestASCIIKeepsEveryCell(t *testing.T) {
	got := drawn(12, 1, true, func(c Canvas) { c.Write(0, 0, Plain.Text("Zoë → 工 ■·⣀")) })
	if want := "Zoe > ?? #._"; got != want {
		t.Errorf("%q, want %q", got, want)
	}
}

func TestAValueAxisHasRoundTicksOnRows(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 5000 {
		scale := math.Pow10(random.IntN(13))
		low := math.Floor((random.Float64() - 0.2) * scale)
		high, rows := low+math.Floor(random.Float64()*math.Pow10(random.IntN(13))), 3+random.IntN(40)
		axis := ValueAxis(low, high, rows, func(at float64) string { return strconv.FormatFloat(at, 'f', -1, 64) })
		if !axis.Contains(low) || !axis.Contains(high) || len(axis.Ticks) < 2 {
			t.Fatalf("%v to %v in %d rows: %+v", low, high, rows, axis)
		}
		step := axis.Ticks[1].At - axis.Ticks[0].At
		for _, tick := range axis.Ticks {
			row := axis.fraction(tick.At) * float64(rows-1)
			if step != format.WholeStep(step) || math.Mod(tick.At, step) != 0 ||
				math.Abs(row-math.Round(row)) > 0.01 {
				t.Fatalf("%v to %v in %d rows: %+v", low, high, rows, axis)
			}
		}
	}
}

func TestAPlot(t *testing.T) {
	got := drawn(26, 5, true, func(c Canvas) {
		plot := c.Plot(TimeAxis(4*time.Second, 20), CountAxis(20_000, 3), 0)
		plot.Bar(1, 2, 10_000, Plain)
		plot.Curve(Plain, func(at float64) (float64, bool) { return 20_000, at > 2e9 })
	})
	want := "20 k +          ----------\n" +
		"10 k + ==                 \n" +
		"   0 + ##                 \n" +
		"     ++---------+--------+\n" +
		"      0        2 s     4 s"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestABarIsNeverWronglyEmptyOrFull(t *testing.T) {
	for share, want := range map[float64]string{0: "····", 0.001: "▪···", 0.5: "■■··", 0.999: "■■■·", 1: "■■■■"} {
		if got := Bar(share, 4, Plain).String(); got != want {
			t.Errorf("%v: %s", share, got)
		}
	}
}

func TestATableDropsOptionalColumnsFirst(t *testing.T) {
	table := Table{Columns: []Column{{Title: "n", Right: true}, {Title: "extra", Optional: true}, {Title: "name"}}}
	table.Add(Plain.Text("100"), Plain.Text("x"), Plain.Text("bread"))
	if got := drawn(10, 2, false, func(c Canvas) { table.Draw(c) }); got != "  n  name \n100  bread" {
		t.Errorf("%q", got)
	}
}

func TestWrapKeepsANumberWhole(t *testing.T) {
	if lines := Plain.Wrap("it costs 33 623 now", 12); lines[1].String() != "33 623 now" {
		t.Errorf("%v", lines)
	}
}

func TestATimeAxisHasATickPastZero(t *testing.T) {
	for until := time.Millisecond; until < 100*time.Hour; until += until / 7 {
		if axis := TimeAxis(until, 18); len(axis.Ticks) < 2 {
			t.Errorf("%v: %v", until, axis.Ticks)
		}
	}
}

func TestWrapKeepsNamesFlagsAndDatesWhole(t *testing.T) {
	for width := 16; width < 40; width++ {
		text := ""
		for _, line := range Plain.Wrap("pass WO-500 --date-order for 2027-03-15 06:00, or 1 200", width) {
			text += line.String() + "\n"
		}
		for _, whole := range []string{"WO-500", "--date-order", "2027-03-15 06:00", "1 200"} {
			if width > len(whole) && !strings.Contains(text, whole) {
				t.Errorf("%s is broken in\n%s", whole, text)
			}
		}
	}
}
