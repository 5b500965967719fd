package cli

import (
	"encoding/json"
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
	results := json.NewDecoder(strings.NewReader(runLine("replay c.rec hike.rec a&b.rec --json").stdout))
	for _, want := range []string{"The trees part after 7", "different instances", "The trees part after 7"} {
		var result struct{ Status, Comparison string }
		if check(t, results.Decode(&result)); result.Status != "optimal" || !strings.Contains(result.Comparison, want) {
			t.Errorf("want %q in %+v", want, result)
		}
	}
	if results.More() {
		t.Error("the JSON has more than the results")
	}
	runLine("replay c.rec hike.rec -o runs.csv").want(t, 0, "", "")
	wantTexts(t, string(content(t, "runs.csv")), "c.rec,bakery,textbook", ",605,605", "hike.rec,hike", ",79,79")

	runLine("replay a&b.rec c.rec -o b.svg").want(t, 0, "", "")
	wantTexts(t, drawnText(t, "b.svg"), "a&b.rec", "c.rec", "lower bound")
	runLine("replay c.rec -o t.svg --figure threads").want(t, 0, "", "")
	wantTexts(t, drawnText(t, "t.svg"), "bakery", "waiting for work")

	run("Maximize\n x\nSubject To\n a: 3 x <= 1\nEnd\n", "solve", "-", "--record", "third.rec").want(t, 0, "1/3", "")
	runLine("replay third.rec -o third.svg").want(t, 0, "", "")
	if text := drawnText(t, "third.svg"); strings.Contains(text, "0.3333") {
		t.Errorf("the axis shows the rounding of a third: %s", text)
	}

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
