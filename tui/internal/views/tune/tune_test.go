package tune_test

import (
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func TestSweepAndAdopt(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Tuned, engine.Settings{Threads: 1, Strategy: engine.Pool}, 0)
	r.Keys("5 m")
	r.Await("sweep", func() bool { return strings.Contains(r.Text(), "m sweeps") })
	r.WantWhole("a sweep")
	if strings.Contains(r.Text(), "···") || strings.Count(r.Text(), "*") < 2 {
		t.Errorf("not every cell is measured, or none is the best:\n%s", r.Text())
	}
	r.Want("down right enter r", "Run 2 against run 1")
	r.Want("v", "current  --threads 1 --strategy pool --depth 3 --pool 512", "1.00×")
	r.Await("second run", r.State().Ended)
	if s := r.State().Now.Settings; s.Depth != 3 || s.Pool != 512 || !strings.Contains(r.Text(), "  2  pool") {
		t.Errorf("%+v in\n%s", s, r.Text())
	}
}

func TestWithoutAPoolTheSweepIsOfStrategiesAndShowsThemAll(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Paper, engine.Settings{Threads: 1, Strategy: engine.Donate}, 0)
	r.Want("5 m", "Sweep: strategy × depth", "* best")
	for _, strategy := range engine.Strategies() {
		r.Want("", "│ "+string(strategy)+" ")
	}
}

func TestAGapIsNotDrawnBeforeItWasKnown(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Paper, engine.Settings{Threads: 1}, 0)
	now := *r.State().Now
	now.History = nil // as in a solve that ends before the first sample
	r.Keys("5")
	r.Send(shell.Task(func() { r.State().Now = &now }))
	if !strings.Contains(r.Text(), "The gap closed too soon") {
		t.Error(r.Text())
	}
}

func TestARunIsCreditedToTheSettingsThatItMostlyHad(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		settings := engine.Settings{Threads: 1, Strategy: engine.Pool, Depth: 2, Pool: 128, Speed: 1}
		r := tuitest.New(t, tuitest.Plan(t, "bakery", models.Paper, settings, 0), shell.Options{})
		r.Pass(2 * time.Second)
		r.Keys("5 ]")
		r.Pass(time.Second)
		r.Keys("space")
		r.Keys("}") // while paused, so this run never searches with it
		r.Want("r", "1  pool            1     ~2   128", "2  pool            1      3   256", "~ changed during")
	})
}

func TestASweepIsKeptWhileAnotherAxisIsShown(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Paper, engine.Settings{Threads: 1, Strategy: engine.Pool}, 0)
	r.Want("5 m", "m sweeps", "* best")
	swept := r.Text()
	if text := r.Keys("x"); !strings.Contains(text, "Sweep: threads") || strings.Contains(text, "* best") {
		t.Errorf("the threads have not been swept, in\n%s", text)
	}
	if text := r.Keys("x x x"); text != swept {
		t.Errorf("got\n%s\nwant\n%s", text, swept)
	}
}

func TestRunsNameTheRuleInWhichTheyDifferOnASmallScreen(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Textbook, engine.Settings{Threads: 1}, 0)
	r.Resize(80, 24)
	r.Want("6 down enter r 5", "+position-bound")
}

func TestRunsAreComparedInWordsOnAnyScreen(t *testing.T) {
	r := tuitest.Open(t, "bakery", models.Textbook, engine.Settings{Threads: 1}, 0)
	r.Keys("6 down enter r 5")
	r.Await("parting", func() bool { return strings.Contains(r.Text(), "The trees part after") })
	r.WantWhole("a comparison")
	r.Resize(80, 24)
	r.Want("", "Run 2 against run 1", "muffins", "Gap over time", "│   1  ", "│   2  ")
	t.Chdir(t.TempDir())
	for name, want := range map[string]string{"r.csv": ",0,605,605 run 2,bakery,textbook,1,", "r.txt": "trees part"} {
		r.Want("w ctrl+u "+strings.Join(strings.Split(name, ""), " ")+" enter", "wrote "+name)
		data, _ := os.ReadFile(name)
		if !strings.Contains(strings.ReplaceAll(string(data), "\n", " "), want) {
			t.Errorf("no %q in\n%s", want, data)
		}
	}
	if text := r.Keys("m"); strings.Contains(text, "Run 2 against") {
		t.Errorf("the sweep has no room in\n%s", text)
	}
	r.Want("v", "Run 2 against run 1")
}

func TestTheSessionIsSavedWithItsRunsAndSweeps(t *testing.T) {
	t.Chdir(t.TempDir())
	settings := engine.Settings{Threads: 1, Strategy: engine.Pool}
	r, end := tuitest.Record(t, tuitest.Plan(t, "bakery", models.Textbook, settings, 0), nil)
	r.Await("end", r.State().Ended)
	r.Keys("6 down enter r")
	r.Await("end", r.State().Ended)
	r.Want("5 x x x m", "Sweep: method × threads", "m sweeps")
	r.Want("w", "▶ the sweep", "the bounds over time, of all runs")
	r.Want("up enter", "wrote bakery-session.rec")
	end()
	file, err := recording.Open("bakery-session.rec")
	if err != nil || len(file.Runs()) != 2 || len(file.Sweeps()) != 1 || len(file.Sweeps()[0].Cells) != 15 {
		t.Fatal(file, err)
	}
	synctest.Test(t, func(t *testing.T) {
		r := tuitest.Replay(t, file)
		r.Want("E 5", "Sweep: method × threads", "│ textbook", "The best cell")
		r.Want("v", "Run 2 against run 1", "The trees part after")
		r.WantWhole("a recorded sweep")
		r.Want("m", "cannot be steered")
		if text := r.Keys("w"); !strings.Contains(text, "▶ the sweep") || strings.Contains(text, "the session") {
			t.Error(text)
		}
	})
}

func TestASweepOfMethodsIsWrittenAndAdopted(t *testing.T) {
	t.Chdir(t.TempDir())
	r := tuitest.Open(t, "bakery", models.Tuned, engine.Settings{Threads: 1, Strategy: engine.Pool}, 0)
	r.Want("5 x x x m", "Sweep: method × threads", "│ textbook", "m sweeps")
	r.Want("w enter", "wrote bakery-sweep.svg")
	r.Want("w ctrl+u s . c s v enter", "wrote s.csv")
	figure, _ := os.ReadFile("bakery-sweep.svg")
	table, _ := os.ReadFile("s.csv")
	if !strings.Contains(string(figure), "speed-up") || strings.Count(string(table), ",605,605,bakery,paper\n") != 5 {
		t.Errorf("%s\n%s", figure, table)
	}
	r.Want("down right", "chosen   --threads 2 --method paper")
	r.Keys("enter")
	if s := r.State(); s.Run.Options.Method != models.Paper || s.Now.Settings.Threads != 2 || s.Now.Settings.Pool == 0 {
		t.Errorf("%+v with %+v", s.Run.Options, s.Now.Settings)
	}
}
