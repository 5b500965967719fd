package shell_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
	"github.com/fathom/fathom/tui/internal/view"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// comparedWidth has room for the whole of each tree.
const comparedWidth = 160

// A liveScreen is one view of a live dashboard, and where that is in its recording.
type liveScreen struct {
	run  int
	at   time.Duration
	view view.Key
	rows []string
}

// rates matches the rate and its chart, which depend on when samples were taken: a recording takes its own.
var rates = regexp.MustCompile(`rate +\S+/s *|(?m:││ +([\d ]* [┤│]|└┬|0  ).*│$)`)

// sharedRows leave out the title, the time line's rows and the keys, in which a replay differs.
func sharedRows(screen string, timeLineRows int) []string {
	rows := strings.Split(rates.ReplaceAllString(screen, ""), "\n")
	return append(rows[1:len(rows)-2-timeLineRows], rows[len(rows)-2])
}

var curveDots = regexp.MustCompile(`\p{Braille}`)

func (s liveScreen) sameRow(a, b string) bool {
	switch s.view {
	case "2": // the tree pans as little as it can, so the way to a moment matters
		return slices.Equal(strings.Fields(a), strings.Fields(b))
	case "5": // a recording's gap curve also has a point for each step
		return curveDots.ReplaceAllString(a, " ") == curveDots.ReplaceAllString(b, " ")
	}
	return a == b
}

func captureViews(r *tuitest.Rig) (screens []liveScreen) {
	r.State().ReadOnly = true // which hides the advice on steering
	defer func() { r.State().ReadOnly = false }()
	for i := range 7 {
		key := strconv.Itoa(i + 1)
		r.Keys(key)
		runs := must(r.Current().Recorded()).Runs()
		last := len(runs) - 1
		screens = append(screens, liveScreen{last, runs[last].Duration(), view.Key(key), sharedRows(r.Text(), 0)})
	}
	return screens
}

// Each script is what the user does between two moments that are compared: keys, and times to wait.
func TestAReplayedMomentDrawsWhatTheLiveDashboardDrew(t *testing.T) {
	slow := engine.Settings{Threads: 1, Strategy: engine.Best, Speed: 5, Paused: true}.Requested()
	for _, c := range []struct {
		source string
		method models.Method
		script []string
	}{
		{"bakery", models.Paper, []string{
			"n 1s n 1s n", "space 0.7s space", "6 down enter up ] n", "space 1m", "r n 1s n",
		}},
		{"bicycle", models.Paper, []string{"n 1s n", "space 2.1s space"}},
		{"hike", models.Textbook, []string{"n", "n 1s n", "space 1m"}},
	} {
		t.Run(c.source, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				r, _ := tuitest.Record(t, tuitest.Plan(t, c.source, c.method, slow, 0), nil)
				r.Resize(comparedWidth, 36)
				var screens []liveScreen
				for _, steps := range c.script {
					for step := range strings.FieldsSeq(steps + " 300ms") {
						if wait, err := time.ParseDuration(step); err == nil {
							r.Pass(wait + 3100*time.Microsecond)
						} else {
							r.Keys(step)
						}
					}
					screens = append(screens, captureViews(r)...)
				}
				wantReplayed(t, must(r.Current().Recorded()), screens)
			})
		})
	}
}

// wantReplayed goes through the screens, and then back, so that nothing may linger from a later moment.
func wantReplayed(t *testing.T, file *recording.File, screens []liveScreen) {
	const timeLineRows = 2
	still := must(shell.NewStill([]*recording.File{file}, false))
	backwards := slices.Clone(screens)
	slices.Reverse(backwards)
	for _, live := range slices.Concat(screens, backwards) {
		at := live.at
		for _, earlier := range file.Runs()[:live.run] {
			at += earlier.Duration() + time.Millisecond
		}
		if err := still.Draw(at, kit.Size{Width: comparedWidth, Height: 36 + timeLineRows}, live.view); err != nil {
			t.Fatal(err)
		}
		if got := sharedRows(still.Text(), timeLineRows); !slices.EqualFunc(got, live.rows, live.sameRow) {
			t.Fatalf("view %s of run %d at %v is\n%s\nand was live\n%s",
				live.view, live.run+1, live.at, strings.Join(got, "\n"), strings.Join(live.rows, "\n"))
		}
	}
}

// startRecording has a slow search write a file.
func startRecording(t *testing.T, name string) (r *tuitest.Rig, path string, end func()) {
	path = filepath.Join(t.TempDir(), name)
	settings := engine.Settings{Threads: 1, Strategy: engine.Best, Speed: 2}.Requested()
	r, end = tuitest.Record(t, tuitest.Plan(t, "bakery", models.Paper, settings, 0), must(recording.Create(path)))
	return r, path, end
}

// twoRuns is a finished session, in whose first run the depth was changed.
func twoRuns(t *testing.T, name string) *recording.File {
	r, path, end := startRecording(t, name)
	r.Pass(2 * time.Second)
	r.Keys("]")
	r.Pass(30 * time.Second)
	r.Keys("r")
	r.Pass(3 * time.Second)
	end()
	return must(recording.Open(path))
}

func wantText(t *testing.T, r *tuitest.Rig, keys string, texts ...string) {
	t.Helper()
	screen := r.Keys(keys)
	for _, text := range texts {
		if unwanted, negated := strings.CutPrefix(text, "!"); strings.Contains(screen, unwanted) == negated {
			t.Fatalf("after %q, wanted %q in\n%s", keys, text, screen)
		}
	}
}

func TestMovingThroughAReplay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := tuitest.Replay(t, twoRuns(t, "a.rec"))
		r.Pass(1020 * time.Millisecond)
		wantText(t, r, "space", "REPLAY", "paused 1×", "0:01.0 of", "run 1/2", "▲")
		wantText(t, r, "> >", "paused 5×")
		wantText(t, r, "J 9 9 enter", "the time line ends at")
		wantText(t, r, "ctrl+u 1 0 0 % enter", "OPTIMAL")
		wantText(t, r, "I", "no later incumbent")
		wantText(t, r, "U", "RUNNING", "incumbent      608")
		wantText(t, r, "I", "incumbent      605")
		wantText(t, r, "B home right right right right", "!0:00.0 of")
		wantText(t, r, "esc", "incumbent      605")
		wantText(t, r, "home b", "0:00.0 of", "This is the first frame", "!605")
		r.Click("0:00.0 of") // which is beside the line
		wantText(t, r, "", "0:00.0 of")
		r.Click("▲")
		wantText(t, r, "", "0:02.0 of", "threads 1   depth 4")
		r.Click("run 1/2")
		wantText(t, r, "", "run 2/2", "0:00.0 of")
		wantText(t, r, "?", "The replay", "REPLAY", "!next strategy")
		for _, keys := range tour {
			r.Keys(keys + " .")
			r.WantWhole("a replay after " + keys)
		}
	})
}

func TestAReplayRefusesToSteer(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := tuitest.Replay(t, twoRuns(t, "a.rec"))
		before := r.Keys("space . . . 1")
		for _, keys := range []string{
			"+", "]", "d", "}", "s", "a", "r", "o", "p", "i", "2 e", "3 enter", "6 enter", "7 e",
		} {
			wantText(t, r, keys, "cannot be steered", "!r again", "!enter switch", "!e edit", "!enter expand")
		}
		if after := r.Keys("1"); after != before {
			t.Errorf("the screen was\n%s\nand is\n%s", before, after)
		}
	})
}

func TestSeveralFilesOpenInTheTuneView(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := tuitest.Replay(t, twoRuns(t, "a.rec"), twoRuns(t, "b.rec"))
		wantText(t, r, "", "Runs", "file 1/2")
		wantText(t, r, "J 2 enter F", "file 2/2", "0:02.0 of")
		runs := r.State().Runs()
		if len(runs) != 4 || !runs[3].Current || filepath.Base(runs[3].Name) != "b.rec" {
			t.Fatalf("the runs are %+v", runs)
		}
		for _, run := range runs {
			if run.Elapsed > 2*time.Second || run.Elapsed < time.Second {
				t.Errorf("%s is at %v", run.Name, run.Elapsed)
			}
		}
		r.WantWhole("two files")
	})
}

func TestFollowingAGrowingFile(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		writer, path, end := startRecording(t, "growing.rec")
		writer.Pass(2 * time.Second)
		r := tuitest.Replay(t, must(recording.Open(path)))
		wantText(t, r, "", "FOLLOWING", "RUNNING")
		nodes := r.State().Now.Nodes
		if r.Pass(3 * time.Second); r.State().Now.Nodes <= nodes {
			t.Fatalf("it stays at %d nodes", nodes)
		}
		wantText(t, r, "b", "REPLAY")
		r.Pass(time.Minute)
		wantText(t, r, "", "RUNNING", "!quiet")
		wantText(t, r, "E", "FOLLOWING", "OPTIMAL")

		// A copy is a file whose writer was killed.
		data := must(os.ReadFile(path))
		killed := tuitest.Replay(t, must(recording.Read("killed", data)))
		cut := tuitest.Replay(t, must(recording.Read("cut", data[:len(data)-3])))
		end()
		for _, rig := range []*tuitest.Rig{r, killed, cut} {
			rig.Pass(time.Minute)
		}
		wantText(t, r, "", "REPLAY", "!quiet", "!cut off")
		wantText(t, killed, "", "quiet", "has not closed the file", "!FOLLOWING")
		wantText(t, cut, "", "cut off", "the last whole one", "!FOLLOWING")
		if err := os.Remove(path); err != nil {
			t.Fatal(err)
		}
		r.Pass(time.Second)
		wantText(t, r, "", "unreadable", "OPTIMAL")
	})
}

// A quick search finds its incumbents between its first frame and its last.
func TestAnIncumbentBetweenFramesSaysWhoseCountsItHas(t *testing.T) {
	path := filepath.Join(t.TempDir(), "quick.rec")
	plan := tuitest.Plan(t, "bakery", models.Textbook, engine.Settings{Threads: 1}.Requested(), 0)
	writer := must(recording.Create(path))
	run := must(plan.RecordCell(writer))
	<-run.Search.Done()
	run.FinishRecording()
	writer.Close()
	file := must(recording.Open(path))
	if run := file.Runs()[0]; len(run.Frames()) < 3 || run.CountedAt(run.Duration()-1) > 0 {
		t.Skip("the clock is too coarse, or the search was held up long enough for another frame")
	}
	synctest.Test(t, func(t *testing.T) {
		r := tuitest.Replay(t, file)
		wantText(t, r, "1 home I", "between frames", "Searching for a solution under")
		wantText(t, r, "E", "OPTIMAL", "!between frames")
	})
}
