package recording

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/process/cputime"
	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/models"
)

const week = 7 * 24 * time.Hour

var plainSearch = models.Options{Method: models.Textbook}

// withThreads returns a short solve as if it had that many threads, each deep in the tree.
func withThreads(t testing.TB, threads int) solved {
	s := solve(t, builtin(t, "ta021"), models.Config{Options: plainSearch, Limits: engine.Limits{Nodes: 5000}})
	now := s.last.Snapshot
	s.setup.Settings.Threads, now.Settings.Threads, now.Threads = threads, threads, make([]engine.ThreadState, threads)
	random := rand.New(rand.NewPCG(1, 2))
	for i := range now.Threads {
		now.Threads[i].Path = each(random.Perm(20), func(job int) engine.Move { return engine.Move(job) })
	}
	return s
}

// A longRun continues a search on a fake clock. Its threads' times are random, and so compress badly.
type longRun struct {
	t testing.TB
	solved
	writer *RunWriter
	now    engine.Snapshot
	random *rand.Rand
}

func newLongRun(t testing.TB, w *Writer, s solved) *longRun {
	r := &longRun{t: t, solved: s, now: *s.last.Snapshot, random: rand.New(rand.NewPCG(1, 2))}
	r.now.Elapsed, r.now.FoundAt, r.now.StoppedBy, r.now.History, r.now.Events = 0, 0, "", nil, nil
	r.now.Threads = slices.Clone(r.now.Threads)
	var err error
	r.writer, err = w.Begin(s.setup, &r.now)
	check(t, err)
	return r
}

// until adds a frame for each second, with an event, a sample and the tree.
func (r *longRun) until(end time.Duration) {
	for r.now.Elapsed < end {
		r.now.Elapsed += time.Second
		sample := engine.Sample{At: r.now.Elapsed, Objective: r.now.Objective, Bound: r.now.Bound}
		for i := range r.now.Threads {
			thread := &r.now.Threads[i]
			for use := range thread.Uses {
				thread.Uses[use] += time.Duration(r.random.Int64N(int64(week) / 50))
				thread.Times[use] += time.Duration(r.random.Int64N(int64(week) / 50))
			}
			sample.Threads, sample.Uses = append(sample.Threads, thread.Times), append(sample.Uses, thread.Uses)
		}
		r.now.History = []engine.Sample{sample}
		number := int(r.now.Elapsed.Seconds())
		r.now.Events = []engine.Event{{Number: number, At: r.now.Elapsed, Kind: engine.PhaseChanged}}
		check(r.t, r.writer.Add(&Moment{Snapshot: new(r.now), Tree: r.last.Tree, Pool: r.last.Pool}, nil, time.Time{}))
	}
}

// simulate records a search that lasts for a given time, and returns the most that the file took. Frames are
// costly to make, so it repeats the blocks of one, each kind as often as a busy search has it. That saves no
// space, since each block is compressed alone.
func simulate(t testing.TB, s solved, length time.Duration, step func(at time.Duration) time.Duration) (*Writer, int) {
	w := NewWriter()
	newLongRun(t, w, s).until(time.Second)
	latest, due := map[blockfile.Kind]blockfile.Block{}, map[blockfile.Kind]time.Duration{}
	for _, b := range w.log.Blocks() {
		latest[b.Kind()] = b
	}
	peak, beat := 0, heartbeat(false)
	for at := 2 * time.Second; at <= length; at += step(at) {
		before, fresh := w.log.Blocks(), []blockfile.Block(nil)
		for _, c := range []struct {
			kind     blockfile.Kind
			interval time.Duration
		}{
			{eventBlock, 0}, {sampleBlock, at / 512}, {solutionBlock, 10 * time.Second}, {roundsBlock, 0},
			{visitsBlock, 30 * time.Second}, {frameBlock, 0},
		} {
			if b := latest[c.kind]; b != nil && at >= due[c.kind] {
				fresh, due[c.kind] = append(fresh, retimed(b, at)), at+c.interval
			}
		}
		if at%heartbeatInterval == 0 {
			fresh = append(fresh, beat)
		}
		if w.append(fresh...); len(w.log.Blocks()) < len(before)+len(fresh) {
			peak = max(peak, sizeOf(before)+sizeOf(fresh))
		}
	}
	return w, max(peak, sizeOf(w.log.Blocks()))
}

func sizeOf(blocks []blockfile.Block) (size int) {
	for _, b := range blocks {
		size += len(b)
	}
	return size
}

// retimed returns a block at another time, without the cost of compressing it again.
func retimed(b blockfile.Block, at time.Duration) blockfile.Block {
	const timeAt, sumAt = 5, blockfile.HeaderSize - 4
	b = slices.Clone(b)
	binary.BigEndian.PutUint64(b[timeAt:], uint64(at))
	binary.BigEndian.PutUint32(b[sumAt:], crc32.ChecksumIEEE(b[:sumAt]))
	return b
}

func TestLongRunsThinThemselves(t *testing.T) {
	s := withThreads(t, 256)
	for length, limit := range map[time.Duration]int{time.Hour: 20e6, week: 100e6} {
		w, peak := simulate(t, s, length, func(at time.Duration) time.Duration {
			return min(max(at/100, 4*time.Second), length/2000+4*time.Second)
		})
		run := read(t, w.Bytes()).Runs()[0]
		if peak > limit || w.budget.floor == 0 || run.Duration() < length-length/100 {
			t.Errorf("%v takes %d bytes until %v, with %+v", length, peak, run.Duration(), w.budget)
		}
		frames := run.Frames()
		for i, at := range frames[1:] {
			if gap := at - frames[i]; gap > length/50 || at < time.Hour && gap > 20*time.Minute {
				t.Fatalf("%v has no frame from %v to %v", length, frames[i], at)
			}
		}
		if m := end(t, run); m.Snapshot.Best == nil || len(m.Tree.Nodes) < 1000 || len(m.Snapshot.History) < 20 {
			t.Errorf("%v has lost its solution, tree or history", length)
		}
	}
}

func TestAHugeInstanceLeavesRoomForFrames(t *testing.T) {
	huge := append(blockfile.New(dataBlock, 1, 0, nil), make([]byte, baseSize)...)
	blocks := []blockfile.Block{huge}
	for second := range time.Duration(100) {
		blocks = append(blocks, blockfile.New(frameBlock, 2, second*time.Second, nil))
	}
	if slices.Contains(new(budget).thin(blocks), true) {
		t.Error("a frame was removed")
	}
}

func TestOnlyTheLatestRunsOfASweepStay(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.rec")
	own := solve(t, models.Maximise("climb", climb{}), models.Config{})
	cell := own
	cell.setup.Swept = true
	for range 2 { // the second writer counts those of the first
		w, err := Create(path)
		check(t, err)
		own.writeTo(t, w)
		for range maxCellRuns/2 + 1 {
			cell.setup.Options.Seed++
			cell.writeTo(t, w)
		}
		w.Close()
	}
	file, err := Open(path)
	check(t, err)
	cells := slices.DeleteFunc(slices.Clone(file.Runs()), func(r *Run) bool { return !r.Swept })
	if len(cells) != minCellRuns+1 || len(file.Runs()) != len(cells)+2 {
		t.Fatalf("%d of %d runs are cells", len(cells), len(file.Runs()))
	}
	if cells[len(cells)-1].Options.Seed != cell.setup.Options.Seed || end(t, cells[0]).Snapshot.Best == nil {
		t.Error("the latest cells are not whole")
	}
}

func thousandJobs(b *testing.B) models.Instance {
	random, text := rand.New(rand.NewPCG(1, 2)), "1000 20\n"
	for range 20 {
		text += strings.Trim(fmt.Sprint(each(random.Perm(1000), func(i int) int { return 1 + i%99 })), "[]") + "\n"
	}
	instance, err := instances.Load("-", strings.NewReader(text), instances.Options{})
	check(b, err)
	return instance
}

// BenchmarkLongRecordings stretches a moment of a real solve to an hour and to a week, at a frame a second.
// It reports the most that the file took, and the processor time of the slowest opening and jump.
func BenchmarkLongRecordings(b *testing.B) {
	for _, c := range []struct {
		name     string
		instance models.Instance
		config   models.Config
	}{
		{"50 jobs on 2 threads", builtin(b, "ta051"), models.Config{Threads: 2}},
		{"50 jobs on 64 threads", builtin(b, "ta051"), models.Config{Threads: 64, Options: plainSearch}},
		{"1000 jobs on 64 threads", thousandJobs(b), models.Config{Threads: 64, Options: plainSearch}},
	} {
		b.Run(c.name, func(b *testing.B) {
			s := solveFor(b, c.instance, c.config, 10*time.Second)
			b.Run("hour", func(b *testing.B) { benchmarkLong(b, s, time.Hour) })
			b.Run("week", func(b *testing.B) { benchmarkLong(b, s, week) })
		})
	}
}

func benchmarkLong(b *testing.B, s solved, length time.Duration) {
	path := filepath.Join(b.TempDir(), "run.rec")
	w, peak := simulate(b, s, length, func(time.Duration) time.Duration { return time.Second })
	check(b, w.Save(path))
	var slowestOpen, slowestJump time.Duration
	for b.Loop() {
		began := cputime.Used()
		file, err := Open(path)
		check(b, err)
		run := file.Runs()[0]
		end(b, run)
		opened := cputime.Used()
		run.cache = nil
		_, err = run.At(rand.N(length))
		check(b, err)
		slowestOpen, slowestJump = max(slowestOpen, opened-began), max(slowestJump, cputime.Used()-opened)
		b.ReportMetric(float64(len(run.index.frames)), "frames")
	}
	b.ReportMetric(float64(peak)/1e6, "MB")
	b.ReportMetric(slowestOpen.Seconds(), "s/open")
	b.ReportMetric(slowestJump.Seconds(), "s/jump")
}
