package instance_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

var alone = engine.Settings{Threads: 1}

func open(t *testing.T, source string) *tuitest.Rig {
	t.Helper()
	return tuitest.Open(t, source, models.Tuned, alone, 0)
}

func file(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "orders.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEveryProblemShowsItsStatementAndItsTable(t *testing.T) {
	for source, texts := range map[string][]string{
		"bakery": {"Every job visits", "cake"}, "paintshop": {"if first", "to yellow"}, "bicycle": {"comes after"},
		"kacem": {"release", "weight"}, "wu-wang": {"size"},
	} {
		r := open(t, source)
		r.Want("7", texts...)
		r.WantWhole(source)
	}
}

func TestWhatIf(t *testing.T) {
	r := open(t, `{"problem":"flowshop","times":[[5,10],[7,20]],"job_names":["bun","pie"]}`)
	r.Want("7 right e", "What if? bun, machine 2", "It is 10.")
	r.Want("x enter", "not a number")
	r.Want("ctrl+u - 1 1 enter", "negative")
	r.Want("ctrl+u - 6 enter", "*4", "bun, machine 2 from 10 to 4", "Press r")
	r.Want("1 r", "fathom  edited stdin", "The optimum moves from 50 to 41: 9 better.")
	if notes := r.State().Run.Instance.Labels().Account.Notes; !strings.Contains(strings.Join(notes, ""), "10 to 4") {
		t.Errorf("the result's notes would not tell of the change: %q", notes)
	}
	r.Want("7 down e 4 0 enter r", "2 changes", "from 50 to 61: 11 worse")
	r.WantWhole("with changes")
	r.Want("u", "as it was")
	r.Want("r", "OPTIMAL")
	if state := r.State(); state.Now.Objective != 50 || strings.Contains(r.Text(), "What if") {
		t.Errorf("not back at the original:\n%s", r.Text())
	}
}

func TestAChangeMayLeaveNoSchedule(t *testing.T) {
	r := open(t, `{"problem":"assembly","times":[[4,null],[3,5]],"precedences":[[1,2]]}`)
	r.Want("7 e - enter r", "Now: there is no schedule. Before: the optimum is 5.")
	r.Want("right e + 1 enter", "no value to add to")
	r.Want("ctrl+u 2 enter r", "from 5 to 3")
}

func TestDatesAreShownAndTypedAsDates(t *testing.T) {
	r := open(t, file(t, "1 machine\njob,duration (h),release,due,floor\n"+
		"A,3,2026-03-16 08:00,2026-03-16 10:00,7\nB,2,2026-03-16 09:00,2026-03-16 18:00,9\n"))
	r.Resize(120, 36)
	r.Want("7", "2026-03-16 09:00", "times in hours", "floor", "→ due")
	r.Want("right right e s o o n enter", "write it like 2026-03-16 08:00")
	r.Want("ctrl+u 2 0 2 6 - 0 3 - 1 6 space 9 : 1 0 enter", "steps of 1 hours")
	r.Want("backspace backspace 0 0 enter r", "*2026-03-16 09:00", "from 1 to 2")
	r.Want("e 2 0 2 6 - 0 3 - 1 6 enter", "*2026-03-17 00:00")
	r.Want("e - 2 enter", "*2026-03-16 22:00")
}

func TestEveryWarningCanBeReachedOnTheSmallestScreen(t *testing.T) {
	text := "1 machine\njob,processing,due,floor,room,shelf\n"
	for job := range 12 {
		text += fmt.Sprintf("j%d,3,%d,%d,7,8\n", job, 100+job, job*job)
	}
	r := open(t, file(t, text))
	r.Want("7", "warning")
	seen := r.Keys("v") + r.Keys("end")
	for _, name := range []string{`"floor"`, `"room"`, `"shelf"`, "→ processing"} {
		if !strings.Contains(seen, name) {
			t.Errorf("no %s in\n%s", name, seen)
		}
	}
}

func TestASmallTableLeavesRoomForItsWarning(t *testing.T) {
	r := open(t, file(t, "1 machine\njob,processing,due,floor,room\nA,3,4,7,1\nB,2,9,8,5\nC,2,9,6,2\n"))
	r.Want("7", "weight", `"floor"`)
}

func TestTheGraphFollowsTheChosenTask(t *testing.T) {
	r := open(t, `{"problem":"assembly","times":[[1],[2],[3]],"precedences":[[1,3]],"job_names":["cut","oil","sew"]}`)
	r.Want("7", "cut ─▶sew")
	r.Want("v right e", "What if? sew")
}

func TestALargeLineScrolls(t *testing.T) {
	const tasks, workers = 5000, 100
	random, times := rand.New(rand.NewPCG(1, 1)), make([][]int64, tasks)
	var arcs []assembly.Arc
	for task := range times {
		for range workers {
			times[task] = append(times[task], 1+random.Int64N(99))
		}
		if task > 0 {
			arcs = append(arcs, assembly.Arc{Before: task - 1, After: task})
		}
	}
	line, err := assembly.New(times, arcs, models.Labels{})
	if err != nil {
		t.Fatal(err)
	}
	paused := engine.Config{Settings: engine.Settings{Threads: 1, Paused: true}}
	r := tuitest.New(t, session.Plan{Instance: line, Config: paused}, shell.Options{})
	r.Want("7 end"+strings.Repeat(" L", 20), "to 5 000 of 5 000", "worker 100")
	r.Want("e", "only a table of up to")
	r.Want("v up", "4998 ─▶4999 ─▶5000")
	r.WantWhole("a large line")
}

// A purse is an outside model: take one coin, the larger the better.
type purse []int64

func (purse) Root() int        { return -1 }
func (purse) Label(int) string { return "take" }
func (p purse) Children(taken int) []int {
	if taken >= 0 {
		return nil
	}
	return []int{0, 1}
}
func (p purse) Bound(int) int64               { return p[0] + p[1] }
func (p purse) Value(taken int) (int64, bool) { return p[max(taken, 0)], taken >= 0 }

type tabulatedPurse struct{ purse }

func (p tabulatedPurse) Table() models.Table {
	return models.Table{
		Noun: "coin", Rows: 2, Names: []string{"penny", "crown"}, Columns: []models.TableColumn{{Title: "worth"}},
		Cell: func(row, _ int) int64 { return p.purse[row] },
		With: func(cell func(row, column int) int64, _ models.Labels) (models.Instance, error) {
			return models.Maximise("purse", tabulatedPurse{purse{cell(0, 0), cell(1, 0)}}), nil
		},
	}
}

func TestAnOutsideModel(t *testing.T) {
	show := func(tree models.Tree[int]) *tuitest.Rig {
		plan := session.Plan{Instance: models.Maximise("purse", tree), Config: engine.Config{Settings: alone}}
		r := tuitest.New(t, plan, shell.Options{})
		r.Want("7", "OPTIMAL")
		return r
	}
	show(purse{1, 60}).Want("e down v", "greatest value", "gives no table")
	r := show(tabulatedPurse{purse{1, 60}})
	r.Want("down e + 4 0 enter r", "crown", "from 60 to 100: 40 better")
	r.Want("1", "fathom  edited purse", "edited on the dashboard: crown, worth from 60 to 100")
}

func TestTheHeaderSaysHowATableWasRead(t *testing.T) {
	open(t, file(t, "job,M1,M2\nA,1,2\nB,3,4\n")).Want("1", `a row for each job; columns: "job" = name`)
}

// The file has the setup from the row's job to the column's, and so must the screen.
func TestSetupsRunAsInTheFile(t *testing.T) {
	r := open(t, file(t, "job,processing,due,A,B\nA,1,2,0,7\nB,3,4,9,0\n"))
	r.Want("7 L e", "What if? A, to B", "It is 7.")
}

func TestWhatIfAnEditChangesTheUnit(t *testing.T) {
	r := open(t, "hike")
	r.Want("7 right e 1 8 . 5 enter r", "The optimum moves from 79 to 79.5: 0.5 better.")
}

func TestASymmetricTableStaysSymmetric(t *testing.T) {
	r := open(t, "tour")
	r.Want("7 right right right e 4 enter r", "The optimum moves from 23 to 24")
}
