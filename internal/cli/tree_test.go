package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheTreesFormat(t *testing.T) {
	for args, want := range map[string]string{
		"t.dot": "digraph", "t": "digraph", "t.gv": "digraph", "t.SVG": "<svg", "t.jsonl": `{"id":0,`,
		"t.txt --tree-format jsonl": `{"id":0,`, "t.svg --tree-format dot": "digraph",
	} {
		folder, words := t.TempDir(), strings.Fields(args)
		path := filepath.Join(folder, words[0])
		got := run("", append([]string{"solve", "bakery", "--method", "paper", "--json", "--tree", path},
			words[1:]...)...)
		text := string(content(t, path))
		files, _ := os.ReadDir(folder)
		if got.status != exitResult || !strings.HasPrefix(text, want) || len(files) != 1 {
			t.Errorf("%s: %+v, and %d files, one with %.30s", args, got, len(files), text)
		}
		expanded := strings.Count(text, `"expanded"`) + strings.Count(text, `"solution"`)
		if nodes := parse(t, got.stdout).Nodes; want[0] == '{' && expanded != int(nodes) {
			t.Errorf("%d lines are expanded, of %d nodes", expanded, nodes)
		}
	}
}

func TestTheTreeStepByStep(t *testing.T) {
	t.Chdir(t.TempDir())
	const steps = " --method textbook --tree t.svg --tree-format steps"
	run("", strings.Fields("solve kacem"+steps)...).want(t, exitResult, "", "")
	run("", strings.Fields("solve bakery"+steps)...).want(t, exitResult, "", "")
	files, _ := filepath.Glob("t-*.svg")
	if len(files) != 12 {
		t.Fatalf("for 11 nodes there are %q", files)
	}
	size, _, _ := strings.Cut(string(content(t, files[0])), "\n")
	for step, want := range map[int]struct {
		caption      string
		open, pruned int
	}{
		0: {"no incumbent yet", 1, 0}, 1: {"no incumbent yet", 6, 0}, 7: {"incumbent 605", 3, 12},
		11: {"incumbent 605; no node is open", 0, 26},
	} {
		svg := string(content(t, files[step]))
		wantTexts(t, svg, size, fmt.Sprintf("Step %d of 11: %s<", step, want.caption))
		open, pruned := strings.Count(svg, `rx="6" fill="#fff3bf"`), strings.Count(svg, `rx="6" fill="#fde4df"`)
		if open != want.open || pruned != want.pruned {
			t.Errorf("step %d has %d open and %d pruned nodes", step, open, pruned)
		}
	}
	run("", "solve", "bakery", "--tree", "t.dot", "--tree-format", "steps").want(t, exitUsage, "", "ends in .svg")
}
