package cli

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestDecimalsComeOutInTheUsersUnits(t *testing.T) {
	// The second job first costs 0.5 × 1.25 + 1.5 × 0.75; the other way, 0.5 × 3.75.
	const table = "1 machine\njob;p;d;w\nfirst;2,5;3;1,5\nsecond;1,25;0;0,5\n"
	folder := t.TempDir()
	path := func(name string) string { return filepath.Join(folder, name) }
	got := run(table, "solve", "-", "-o", path("r.json"), "-o", path("r.csv"), "--trace", path("trace.csv"))
	got.want(t, exitResult, "objective  1.75", "")
	for name, want := range map[string]string{
		"r.json": `"objective": 1.75,`, "trace.csv": ",1.75,1.75,", "r.csv": "1,first,1,1.25,3.75,3,0.75\n",
	} {
		if text := string(content(t, path(name))); !strings.Contains(text, want) {
			t.Errorf("no %s in %s", want, text)
		}
	}
	if got := run(run(table, "convert", "-").stdout, "check", "-", path("r.json")); got.status != exitResult {
		t.Errorf("%+v", got)
	}
}

func TestTraceAndTree(t *testing.T) {
	const table = "job,M1,M2\n\"a\"\"];x\\\",3,1\n<b>\x1b[2J,1,4\n=1+1,2,2\n"
	trace, tree := filepath.Join(t.TempDir(), "trace.csv"), filepath.Join(t.TempDir(), "tree.dot")
	run(table, "solve", "-", "--trace", trace, "--tree", tree, "--disable", "shortest-first,neh,beam,local-search")
	rows := records(t, string(content(t, trace)))
	last := rows[len(rows)-1]
	if !slices.Equal(rows[0], []string{"seconds", "best", "bound", "nodes"}) || last[1] != "19" || last[2] != "19" {
		t.Error(rows)
	}
	dot := string(content(t, tree))
	if !strings.Contains(dot, "n0 -> n1;") || !strings.Contains(dot, `a\"];x\\`) || strings.Contains(dot, "\x1b") {
		t.Errorf("the tree is %s", dot)
	}
}

func TestOutputsAreCheckedFirst(t *testing.T) {
	instance := scratchFile(t, "shop.csv", []byte("job,M1\na,1\n"))
	twice := filepath.Join(t.TempDir(), "out.csv")
	for want, args := range map[string][]string{
		"it is the instance itself": {"-o", instance},
		"named for --output too":    {"-o", twice, "--trace", twice},
		"cannot write no/tree.dot":  {"--tree", "no/tree.dot"},
		"cannot write no/saved":     {"--checkpoint", "no/saved"},
	} {
		got := run("", append([]string{"solve", instance}, args...)...)
		if got.status != exitFailure || got.stdout != "" || !strings.Contains(got.stderr, want) {
			t.Errorf("%v: %+v", args, got)
		}
	}
}
