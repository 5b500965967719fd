package playback

import (
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/recording"
)

const second = time.Second

// runOf has a frame for each second, and incumbents at some times.
func runOf(seconds int, incumbents ...time.Duration) (r run) {
	for i := range seconds + 1 {
		r.frames = append(r.frames, time.Duration(i)*second)
	}
	for _, at := range incumbents {
		r.marks = append(r.marks, recording.Mark{At: at, Event: engine.Event{Kind: engine.NewBest}})
	}
	return r
}

func closed(runs ...run) file { return file{state: recording.State{Closed: true}, runs: runs} }

func play(t *testing.T, index ...file) *Player {
	t.Helper()
	p, err := NewPlayer(index)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func wantAt(t *testing.T, p *Player, when string, want Position) {
	t.Helper()
	if p.Position != want {
		t.Fatalf("%s: at %+v, not %+v", when, p.Position, want)
	}
}

func TestRunsPlayInTurnAndThenStop(t *testing.T) {
	p := play(t, closed(runOf(10), runOf(3)))
	p.Advance(4 * second)
	wantAt(t, p, "playing", Position{At: 4 * second})
	p.Advance(time.Minute)
	p.Advance(2 * second)
	wantAt(t, p, "resting", Position{At: 10 * second})
	for range 5 {
		p.Advance(second)
	}
	wantAt(t, p, "at the end", Position{Run: 1, At: 3 * second})
	if p.Playing() {
		t.Error("it plays past the end")
	}
	p.toggle()
	wantAt(t, p, "playing again", Position{Run: 1})
	p.step(-1)
	wantAt(t, p, "before the first frame", Position{At: 10 * second})
}

func TestTheFirstSpeedSuitsTheLength(t *testing.T) {
	for end, want := range map[time.Duration]float64{3 * time.Millisecond: 0.001, time.Minute: 1, time.Hour: 20} {
		if p := play(t, closed(run{frames: []time.Duration{0, end}})); speeds[p.speed] != want {
			t.Errorf("%v plays at %v", end, speeds[p.speed])
		}
	}
}

func TestIncumbentsAreVisitedAtTheFramesThatShowThem(t *testing.T) {
	p := play(t, closed(runOf(10, second/2, 3*second/4, 4*second, 11*second)))
	for _, step := range [][2]int{{1, 1}, {1, 4}, {1, 10}, {1, -1}, {-1, 4}, {-1, 1}, {-1, -1}} {
		if moved := p.toIncumbent(step[0]); moved != (step[1] >= 0) || moved && p.At != time.Duration(step[1])*second {
			t.Fatalf("%v: at %v, moved %t", step, p.At, moved)
		}
	}
}

func TestFollowingKeepsToTheEndUntilTheUserLeavesIt(t *testing.T) {
	p := play(t, file{runs: []run{runOf(5)}})
	p.Update(Index{{runs: []run{runOf(8), runOf(4)}}})
	wantAt(t, p, "after a new run", Position{Run: 1, At: 4 * second})
	p.step(-1)
	p.Update(Index{{runs: []run{runOf(8), runOf(6)}}})
	wantAt(t, p, "paused", Position{Run: 1, At: 3 * second})
	p.toggle()
	p.Advance(time.Minute)
	p.Update(Index{{}})
	p.Update(Index{closed(runOf(2))})
	wantAt(t, p, "after a new writer", Position{At: 2 * second})
	if p.following() || p.Playing() {
		t.Error("it follows a closed file")
	}
}

func TestSeveralFilesShareAClock(t *testing.T) {
	p := play(t, closed(), closed(runOf(2)), closed(runOf(9), runOf(5)))
	wantAt(t, p, "at first", Position{File: 1, At: 9 * second})
	p.seek(4 * second)
	p.nextFile()
	wantAt(t, p, "in the next file", Position{File: 2, Run: 1, At: 4 * second})
	p.nextFile()
	wantAt(t, p, "past the empty file", Position{File: 1, At: 4 * second})
}

func TestTypedMoments(t *testing.T) {
	for typed, want := range map[string]time.Duration{
		"1:30": 90 * second, "1:00:02.5": time.Hour + 2500*time.Millisecond, "90": 90 * second, "1,5": 3 * second / 2,
		" 1h 5min": 65 * time.Minute, "250 ms": second / 4, "50 %": time.Hour, "100%": 2 * time.Hour, "0": 0,
		"+10 s": 70 * second, "-0:20": 40 * second, "-5 %": 0, "+2562047h": 2 * time.Hour, "Run 2": 0,
	} {
		p := play(t, closed(runOf(7200), runOf(1)))
		p.seek(time.Minute)
		if err := p.jump(typed); err != nil || p.At != want || p.Playing() {
			t.Errorf("%q: at %v, %v", typed, p.At, err)
		}
	}
	for typed, want := range map[string]string{
		"": "type a time", "soon": "type a time", "1:2:3:4": "type a time", "nan%": "type a time",
		strings.Repeat("9", 30): "type a time", "3h": "ends at 2:00:00", "1000 %": "ends at", "run 3": "has 2 runs",
	} {
		p := play(t, closed(runOf(7200), runOf(1)))
		if err := p.jump(typed); err == nil || !strings.Contains(err.Error(), want) || p.At != 0 {
			t.Errorf("%q: at %v, %v", typed, p.At, err)
		}
	}
}
