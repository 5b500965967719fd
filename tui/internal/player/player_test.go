package player_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func openLesson(t *testing.T, name string) (*tuitest.Rig, *lesson.Lesson) {
	t.Helper()
	taught, err := lesson.Read(lesson.Builtin(name), "")
	if err != nil {
		t.Fatal(err)
	}
	return tuitest.New(t, taught.Pages[0].Search.Plan(nil), shell.Options{Lesson: taught}), taught
}

// enterUntil is a student who answers nothing: enter hurries, takes the order as listed, and picks the next open node.
func enterUntil(t *testing.T, r *tuitest.Rig, text string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); {
		if strings.Contains(r.Text(), text) {
			return
		}
		r.Keys("enter")
	}
	t.Fatalf("no %q in\n%s", text, r.Text())
}

func TestEveryLessonCanBeTakenWithEnterAlone(t *testing.T) {
	for _, name := range lesson.All() {
		if testing.Short() && (name == "columns" || name == "multiproc") {
			continue // their searches are slow under the race detector
		}
		t.Run(name, func(t *testing.T) {
			r, taught := openLesson(t, name)
			for i, page := range taught.Pages {
				enterUntil(t, r, fmt.Sprintf("%d of %d  %s", i+1, len(taught.Pages), page.Heading))
				r.WantWhole(page.Heading)
				if text := r.Text(); strings.Contains(text, ".lesson:") {
					t.Errorf("a fault in\n%s", text)
				}
			}
			enterUntil(t, r, "That was the lesson")
		})
	}
}

func TestALessonHidesMarksAndScoresItsAnswers(t *testing.T) {
	r, _ := openLesson(t, "bound")
	enterUntil(t, r, "Your guess")
	r.Want("", "Order:")
	r.Want("p i e , m u f", "Cost:  743")
	enterUntil(t, r, "6 of 12")
	r.Want("", "Type a number", "for you to work out", "= ?")
	if strings.Contains(r.Text(), "602") {
		t.Errorf("the answer shows in\n%s", r.Text())
	}
	r.Want("n", "The search waits for your answer")
	r.Want("6 0 2 enter", "Right: 602")
	r.Want("enter", "Choose an open node")
	r.Want("right right enter", `No. The answer is: "muffins"`)
	r.Want("backspace", "6 of 12", "Type a number")
	r.Want("1 enter", "No. The answer is: 602") // only the first answer counts
	r.Want("enter", "7 of 12")
	r.Want("backspace", "6 of 12", "Type a number")
	r.Paste("62\n")
	r.Want("ctrl+b 0 enter", "Right: 602")
	enterUntil(t, r, "8 of 12")
	r.Want("", "7 expanded, 3 open")
	enterUntil(t, r, "9 of 12")
	r.Want("", "1  prune")
	r.Want("1", "Right: prune")
	enterUntil(t, r, "743. To be sure")
	r.Want("", "★ 605")
	enterUntil(t, r, "That was the lesson, with 2 of 5 right")
	r.Want("", "2 Tree")
}

func TestALessonWaitsWhileTheStudentEditsTheInstance(t *testing.T) {
	r, _ := openLesson(t, "bound")
	enterUntil(t, r, "4 of 12")
	r.Want("", "at least 571")
	r.Want("7 e 9 9 enter r", "This search is your own", "99")
	r.Want("backspace", "4 of 12", "at least 571", "○ 571")
}

func TestTheCursorKeysMoveInTheTreeWhileANumberIsTyped(t *testing.T) {
	r, _ := openLesson(t, "bound")
	r.Resize(120, 36)
	enterUntil(t, r, "6 of 12")
	r.Want("", "Type a number")
	r.Want("6", "Type a number: 6█")
	for _, key := range []string{"home", "end", "left", "right"} {
		before := r.Text()
		if after := r.Keys(key); after == before || !strings.Contains(after, "Type a number: 6█") {
			t.Fatalf("%s must select another node, and leave the answer as it is:\n%s", key, after)
		}
	}
}

func TestEscapeLeavesALesson(t *testing.T) {
	r, _ := openLesson(t, "pick")
	r.Want("", "1 of 6")
	r.Want("esc", "You have left the lesson", "2 Tree")
	r.Want("2 n", "1 expanded")
}

// bakery is paused at its root, with one bound and no incumbent.
func bakery(t *testing.T, threads int) *tuitest.Rig {
	t.Helper()
	taught, err := lesson.Read(lesson.Builtin("bound"), "")
	if err != nil {
		t.Fatal(err)
	}
	plan := taught.Pages[0].Search.Plan(nil)
	plan.Config.Settings.Threads = threads
	r := tuitest.New(t, plan, shell.Options{})
	r.Resize(120, 36)
	return r
}

func step(r *tuitest.Rig, to int) {
	for nodes := r.State().Now.Nodes; nodes < int64(to); nodes++ {
		r.Want("n", fmt.Sprintf(" %d expanded", nodes+1))
	}
}

func TestSteppingBackGivesTheEarlierTree(t *testing.T) {
	r := bakery(t, 1)
	r.Want("2 b", "no step yet")
	step(r, 7)
	r.Want("", "incumbent 605")
	r.Want("b", " 6 expanded", "no incumbent yet")
	r.Want("b b", " 4 expanded")
	r.Want("B", "step 4 of 4")
	r.Want("home", "step 0 of 4", " 0 expanded")
	r.Want("right right", "step 2 of 4", "expanded muffins", " 2 expanded")
	r.Want("esc", " 4 expanded")
	r.Want("B", "step 4 of 4")
	r.Want("left enter", " 3 expanded")
	step(r, 7)
	r.Want("", "incumbent 605")
}

func TestPredictingAsksMarksAndScores(t *testing.T) {
	r := bakery(t, 1)
	r.Want("p", "What is the lower bound of", "+ ?")
	r.Want("1 enter", "No. The answer", "0 of 1 right")
	r.Want("enter", "Which node does depth-first take next?")
	r.Want("right", `Enter takes "muffins"`)
	r.Want("enter", `Right: "muffins"`, "1 of 2 right")
	r.WantWhole("predicting")
	enterUntil(t, r, "Prune or keep?")
	enterUntil(t, r, "No more to predict")
	if now := r.State().Now; now.Objective != 605 || now.StoppedBy != engine.Finished {
		t.Errorf("the search ended with %d, %s", now.Objective, now.StoppedBy)
	}
}

func TestPredictingAndSteppingBackNeedOneThread(t *testing.T) {
	r := bakery(t, 2)
	r.Want("p", "needs one thread")
	r.Want("2 n", "1 expanded")
	r.Want("b", "No way back")
}

func TestAGuessStartsTheSearch(t *testing.T) {
	r := bakery(t, 1)
	r.Want("i", "Your guess", "bread, eclairs")
	r.Want("t o a s t", "toast")
	r.Want("enter", "Your guess")
	r.Want("ctrl+u m u tab c o o , p i e , e , c a ,", "Order: muffins, cookies, pie, eclairs, cake,", "Cost:  605")
	r.WantWhole("guessing")
	r.Want("enter", "The search starts from your 605")
	r.Await("incumbent", func() bool { return r.State().Now.Objective == 605 })
}

func TestPickingEveryNodeEndsWithAComparison(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Paper, engine.Settings{Threads: 1, Paused: true, Strategy: engine.Donate}, 0)
	r.Resize(120, 36)
	r.Want("2 n", "1 expanded")
	for range 100 {
		if !r.State().Ended() {
			r.Keys("c e")
		}
	}
	r.Want("", fmt.Sprintf("You took %d nodes; best-first takes", r.State().Now.Nodes))
}
