package lesson_test

import (
	"context"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/internal/input/textfile"
)

func read(text string) (*lesson.Lesson, error) {
	file, err := textfile.Decode("my.lesson", []byte(text))
	if err != nil {
		return nil, err
	}
	return lesson.Read(file, "testdata")
}

func play(t *testing.T, text string) (script string, err error) {
	t.Helper()
	taught, err := read(text)
	if err != nil {
		t.Fatal(err)
	}
	script, _, err = taught.Rehearse(context.Background())
	return script, err
}

func contents(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestTheSearchBearsOutEveryBuiltInLesson(t *testing.T) {
	for _, name := range lesson.All() {
		t.Run(name, func(t *testing.T) {
			taught, err := lesson.Read(lesson.Builtin(name), "")
			if err != nil {
				t.Fatal(err)
			}
			if taught.Pages[0].View != "instance" || taught.Title != lesson.Title(name) || taught.Notes != nil {
				t.Errorf("%q opens on %s, with the notes %q", taught.Title, taught.Pages[0].View, taught.Notes)
			}
			if _, flaws, err := taught.Rehearse(context.Background()); err != nil || flaws != nil {
				t.Error(err, flaws)
			}
		})
	}
}

func TestALessonExplainsEachWordBeforeItUsesIt(t *testing.T) {
	said := regexp.MustCompile(`(?m)^(?:say|then): (.*(?:\n  .*)*)`)
	figure := regexp.MustCompile(`\{[^}]*\}`)
	words := []string{
		"bound", "node", "root", "incumbent", "prun", "expand", "thread", "pool", "optimal", "heuristic", "relaxation",
	}
	for _, name := range lesson.All() {
		texts := said.FindAllString(lesson.Builtin(name).Text, -1)
		for _, word := range words {
			use := regexp.MustCompile(`(?i)\b` + word)
			for _, text := range texts {
				if text = figure.ReplaceAllString(text, ""); !use.MatchString(text) {
					continue
				}
				if !regexp.MustCompile(`(?i)\*(lower |upper |linear )?` + word).MatchString(text) {
					t.Errorf("%s does not explain %q in\n%s", name, word, text)
				}
				break
			}
		}
	}
}

// The figures here were worked out from the sample's tables, and not taken from a run.
var sampleSays = []string{
	"4 cars on 2 machines have 24 orders.\nA cost is a sum; * and { } are plain.\n",
	"van, taxi, bus, coupé: 10 + 13 + 18 + 19 = 60, and the bus ends at 18.\n",
	`What is the lower bound of "taxi"?`,
	"2 threads at depth 2 prove 47. Is that below 60?\nChoices: yes | no\nAnswer: yes.\n",
	"What is the least tardiness?\nAnswer: 2.\nYou had 3 of 3.\n",
}

func TestTheStoredSamplePlaysHoweverItIsSaved(t *testing.T) {
	sample := contents(t, "testdata/format-1.lesson")
	for form, text := range map[string]string{
		"as stored":       sample,
		"from Notepad":    "\ufeff" + strings.ReplaceAll(sample, "\n", "\r\n"),
		"with tabs":       strings.ReplaceAll(sample, "\n  ", "\n\t"),
		"trailing blanks": strings.ReplaceAll(sample, "\n", "  \n"),
		"in capitals": strings.NewReplacer("[page]", "[Page]", "say:", "Say:", "until: end",
			"UNTIL: End").Replace(sample),
	} {
		script, err := play(t, text)
		if err != nil {
			t.Errorf("%s: %v", form, err)
		}
		for _, want := range sampleSays {
			if !strings.Contains(script, want) {
				t.Errorf("%s: no %q in\n%s", form, want, script)
			}
		}
	}
}

func TestTheManualsLessonPlays(t *testing.T) {
	_, text, _ := strings.Cut(contents(t, "../../../../docs/teaching/lessons.md"), "```text\n")
	text, _, _ = strings.Cut(text, "```")
	if script, err := play(t, text); err != nil || !strings.Contains(script, "The optimum is 35") {
		t.Errorf("%v in\n%s", err, script)
	}
}

const (
	head   = "format: 1\ntitle: T\n"
	search = head + "[search]\ninstance: bakery\nrules: machine-bound\n"
	page   = search + "[page]\n"
)

func TestAMistakeIsNamedWithItsLine(t *testing.T) {
	for _, c := range []struct {
		text  string
		line  int
		cause string
	}{
		{"Dear class,", 1, `begins with "format: 1"`},
		{"format: 2\nvideo: yes", 1, "reads lessons of format 1"},
		{"format: 1", 1, `no "title"`},
		{head, 1, "no [search]"},
		{head + "[slide]", 3, "expected [search] or [page]"},
		{head + "[page]\nsay: x", 3, "a [search] must come before"},
		{search, 3, "no [page] follows"},
		{head + "[search]\n[page]\nsay: x", 3, `needs an "instance"`},
		{head + "[search]\ninstance: lost.csv\n[page]\nsay: x", 4, "lost.csv"},
		{head + "[search]\ndata:\n  job,a,b\n  x,1,2\n  y,3,-4\n[page]\nsay: x", 7, "-4"},
		{head + "[search]\ninstance: bakery\nrules: magic\n[page]\nsay: x", 5, "magic"},
		{search + "method: paper\n[page]\nsay: x", 6, "not both"},
		{search + "threads: 0\n[page]\nsay: x", 6, "whole number"},
		{search + "start: guess\n[page]\nsay: x", 6, "no guess"},
		{search + "start: bread, toast\n[page]\nsay: x", 6, "toast"},
		{search + "threads: 2\n[page]\nask: next", 8, "one thread"},
		{search + strings.Repeat("[page]\n", 20_000), 505, "up to 500 pages"},
		{page, 6, `nothing to "say"`},
		{page + "say:", 7, "no value"},
		{page + "shout: x", 7, `no key "shout"`},
		{page + "say: x\nsay: y", 8, "twice"},
		{page + "say: x\nand more", 8, "indent"},
		{page + "say: x\n  until: end", 8, "is indented"},
		{page + "say: x\n  {nodez}", 8, "no such figure"},
		{page + "say: {gone.nodes}", 7, `called "gone"`},
		{page + "say: {guess}", 7, "ask: order"},
		{page + "say: {end toast}", 7, "no job"},
		{page + "say: 3 * 4", 7, "no partner"},
		{page + "say: x\nuntil: noon", 8, "until cannot be"},
		{page + "say: x\nview: map", 8, "one of instance"},
		{page + "say: x\nthen: y", 8, `no "ask"`},
		{page + "say: x\nask: number\nanswer: many", 9, "not a number"},
		{page + "say: x\nask: choice\nchoices: a | b\nanswer: c", 10, "not one of the choices"},
		{page + "say: x\nhide: 2", 8, "goes only with"},
		{page + "ask: bound\nhide: 0", 8, "hide cannot be"},
		{page + "say: x\nexpect: {nodes}", 8, "two values"},
	} {
		_, err := read(c.text)
		where := fmt.Sprintf("my.lesson:%d: ", c.line)
		if err == nil || !strings.HasPrefix(err.Error(), where) || !strings.Contains(err.Error(), c.cause) {
			t.Errorf("%q: got %v, want %s… %s", c.text, err, where, c.cause)
		}
	}
}

func TestWhatTheSearchDoesNotBearOutIsAFault(t *testing.T) {
	for entries, want := range map[string]string{
		"say: {incumbent}":                              ":7: {incumbent}: the search has no schedule yet",
		"say: x\nnode: toast":                           `:6: the tree has no node "toast"`,
		"say: x\nuntil: 2 nodes\nexpect: {nodes} > 2":   ":9: expected {nodes} > 2, but the two are 2 and 2",
		"say: x\nuntil: 2 nodes\nexpect: {nodes} != 2":  ":9: expected {nodes} != 2",
		"say: x\nuntil: 1 node\nexpect: {node} = bread": ":9: expected {node} = bread",
		"until: 1 node\nask: bound\nhide: 9":            ":6: the working of the root has no term 9",
		"until: end\nask: next":                         ":6: no node is open",
	} {
		if _, err := play(t, page+entries); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", entries, err, want)
		}
	}
}

func TestWhatAStudentWouldStumbleOverIsAFlaw(t *testing.T) {
	const pie = "until: 1 node\nnode: pie\nview: working\n"
	for entries, want := range map[string]string{
		pie + "ask: bound\nsay: It is {node-bound}.":                            "prints its own answer, 615",
		pie + "ask: number\nanswer: {term 1}\nsay: x":                           "the working prints the answer, 61",
		pie + "ask: number\nanswer: {term 1}\nsay: x\nhide: 1":                  "",
		"until: 1 node\nview: dots\nask: cut":                                   "dots have no labels",
		"until: end\nview: tree\nnode: root\nsay: x":                            "the optimum lies below the screen",
		"until: end\nview: tree\nnode: best\nsay: x\nexpect: {fate} = expanded": "",
		"view: working\nsay: x":                                                 "has no working",
		"until: 1 second\nsay: It climbs to {bound}.":                           "depends on the machine's speed",
	} {
		taught, err := read(page + entries)
		if err != nil {
			t.Fatal(err)
		}
		_, flaws, err := taught.Rehearse(context.Background())
		if err != nil || len(flaws) != min(1, len(want)) || !strings.Contains(strings.Join(flaws, ""), want) {
			t.Errorf("%q: got %q and %v, want %q", entries, flaws, err, want)
		}
	}
}

func TestALessonsTextCannotCommandTheTerminal(t *testing.T) {
	taught, err := read(page + "say: red \x1b[31m alert")
	if err != nil {
		t.Fatal(err)
	}
	if script, _, _ := taught.Rehearse(context.Background()); strings.Contains(script, "\x1b") {
		t.Errorf("%q", script)
	}
}

func FuzzRead(f *testing.F) {
	f.Add(contents(f, "testdata/format-1.lesson"))
	for _, name := range lesson.All() {
		f.Add(lesson.Builtin(name).Text)
	}
	outside := regexp.MustCompile(`(?i)instance\s*:.*(/|\.\.)`)
	f.Fuzz(func(t *testing.T, text string) {
		if outside.MatchString(text) {
			t.Skip("it names a file that is not the test's own")
		}
		taught, err := read(text)
		switch {
		case err != nil && !strings.HasPrefix(err.Error(), "my.lesson"):
			t.Errorf("the error names no file: %v", err)
		case err == nil && taught.Pages[0].Search == nil:
			t.Error("the first page has no search")
		}
	})
}
