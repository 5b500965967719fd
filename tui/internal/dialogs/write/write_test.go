package write_test

import (
	"os"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func typed(name string) string {
	return "ctrl+u " + strings.Join(strings.Split(name, ""), " ") + " "
}

func TestEachViewOffersWhatItShows(t *testing.T) {
	t.Chdir(t.TempDir())
	r := tuitest.Open(t, "bakery", models.Textbook, engine.Settings{Threads: 1}, 3)
	for _, c := range []struct{ keys, file, want string }{
		{"1 w", "bakery-result.json", `"status"`},
		{"1 w " + typed("a.svg"), "a.svg", "bakery"},
		{"2 w " + typed("a.csv"), "a.csv", "job,"},
		{"1 w down", "bakery-bounds.svg", "lower bound"},
		{"1 w " + typed("b.json") + "down down", "b.svg", "waiting for work"},
		{"1 w down down down", "bakery-trace.csv", "seconds,best,bound"},
		{"2 w down", "bakery-tree.svg", "muffins"},
		{"2 w " + typed("a.dot"), "a.dot", "digraph"},
		{"3 w down", "bakery-nodes.csv", `,2,"muffins, `},
		{"6 w down", "bakery-rules.csv", "position-bound,bound,false,0"},
		{"7 w down", "bakery-instance.json", `"problem": "flowshop"`},
	} {
		r.Keys(c.keys + " enter")
		r.Await(c.file, func() bool { return strings.Contains(r.Text(), "wrote "+c.file) })
		if data, err := os.ReadFile(c.file); err != nil || !strings.Contains(string(data), c.want) {
			t.Errorf("%s: %v, no %q in\n%s", c.file, err, c.want, data)
		}
	}
	if data, _ := os.ReadFile("a.svg"); strings.Contains(string(data), "time (") {
		t.Error("a typed name in the Search view does not give the Gantt chart")
	}
	r.Want("1 w down "+typed("a.json")+"enter", "The name must end in .svg for the bounds over time.")
	r.Want("esc w "+typed("a.txt")+"enter", "The name must end in .json, .csv or .svg")
}
