package cli

import (
	"encoding/xml"
	"errors"
	"io"
	"os"
	"strings"
	"testing"
)

func runLine(line string) outcome { return run("", strings.Fields(line)...) }

// drawnText returns the text of an SVG file, which must be well formed.
func drawnText(t *testing.T, path string) (text string) {
	t.Helper()
	for decoder := xml.NewDecoder(strings.NewReader(string(content(t, path)))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text
		}
		check(t, err)
		if data, ok := token.(xml.CharData); ok {
			text += string(data)
		}
	}
}

func TestRecordingsAreComparedAndDrawn(t *testing.T) {
	t.Chdir(t.TempDir())
	runLine("solve bakery -t 1 --method textbook --record a&b.rec").want(t, 0, "605", "")
	runLine("solve bakery -t 1 --method textbook --enable position-bound --record c.rec").want(t, 0, "605", "")
	runLine("solve hike -t 1 --record hike.rec").want(t, 0, "optimal", "")
	words := func(line string) string { return strings.Join(strings.Fields(runLine(line).stdout), " ") }
	wantTexts(t, words("replay a&b.rec c.rec"), "nodes 11 10",
		`The trees part after 7 nodes: a&b.rec expands "muffins, cookies, eclairs", which c.rec leaves open`)
	wantTexts(t, words("replay c.rec hike.rec"), "are of different instances (bakery and hike)")
	if got := words("replay a&b.rec c.rec --json"); strings.Contains(got, "trees") {
		t.Errorf("the JSON has prose: %s", got)
	}

	runLine("replay a&b.rec c.rec -o b.svg").want(t, 0, "", "")
	wantTexts(t, drawnText(t, "b.svg"), "a&b.rec", "c.rec", "lower bound")
	runLine("replay c.rec -o t.svg --figure threads").want(t, 0, "", "")
	wantTexts(t, drawnText(t, "t.svg"), "bakery", "waiting for work")

	runLine("replay c.rec --figure threads").want(t, 0, "605", "--figure does nothing without -o FILE.svg")
	for line, want := range map[string]string{
		"replay c.rec -o x.svg --figure pie":   "expected one of bounds, dashboard, sweep, threads",
		"replay c.rec -o x.svg --figure sweep": "c.rec has no sweep to draw",
	} {
		got := runLine(line)
		if _, err := os.Stat("x.svg"); err == nil || got.status == 0 || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: %+v", line, got)
		}
	}
}

func TestARecordedSweepOfInstancesAndMethodsIsWrittenAndDrawn(t *testing.T) {
	t.Chdir(t.TempDir())
	swept := runLine("sweep bakery paintshop --method tuned,paper -t 1,2 --record s.rec -o live.csv")
	swept.want(t, 0, "Over 2 instances", "")
	if replayed := runLine("replay s.rec"); replayed.stdout != swept.stdout {
		t.Errorf("the sweep gave\n%s\nand its replay\n%s", swept.stdout, replayed.stdout)
	}
	runLine("replay s.rec -o s.svg -o s.csv").want(t, 0, "", "")
	if live, replayed := string(content(t, "live.csv")), string(content(t, "s.csv")); live != replayed {
		t.Errorf("the sweep wrote\n%s\nand its replay\n%s", live, replayed)
	}
	wantTexts(t, drawnText(t, "s.svg"), "bakery, tuned", "paintshop, paper", "speed-up over 1 thread")
}
