// Package playback plays recordings on the dashboard. It has the position in them, the keys and the time
// line that move it, and the recorded [view.Source].
package playback

import (
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
)

// An Index is what some recordings held when they were last read. It never changes, so the screen can be
// drawn from it while they are read again.
type Index []file

type file struct {
	name   string
	state  recording.State
	quiet  time.Duration // since the last write, if the writer should have written again by now
	fault  error         // of the last attempt to read it
	runs   []run
	sweeps []sweeplog.Sweep
}

type run struct {
	*recording.Run
	frames []time.Duration // never empty
	marks  []recording.Mark
}

func (r run) end() time.Duration { return r.frames[len(r.frames)-1] }

// frameAt returns the index of the frame that shows at a time.
func (r run) frameAt(at time.Duration) int {
	return max(0, sort.Search(len(r.frames), func(i int) bool { return r.frames[i] > at })-1)
}

// frameFrom returns the index of the first frame that shows what happened at a time.
func (r run) frameFrom(at time.Duration) int {
	frame, _ := slices.BinarySearch(r.frames, at)
	return min(frame, len(r.frames)-1)
}

// growing reports whether more may be written.
func (f file) growing() bool { return !f.state.Closed }

// Read returns the index of some files, after reading what has been added to them.
func Read(files []*recording.File) (index Index) {
	for _, source := range files {
		_, fault := source.Refresh()
		f := file{name: source.Name, state: source.State(), fault: fault, sweeps: source.Sweeps()}
		if now := time.Now(); f.state.Quiet(now) {
			f.quiet = now.Sub(f.state.Written)
		}
		for _, r := range source.Runs() {
			if frames := r.Frames(); len(frames) > 0 {
				f.runs = append(f.runs, run{r, frames, r.Marks()})
			}
		}
		index = append(index, f)
	}
	return index
}

// speeds are the ratios of recorded time to real time.
var speeds = []float64{
	0.0001, 0.001, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000,
}

// A Position is a time in one run of one file.
type Position struct {
	File, Run int
	At        time.Duration
}

// A Player is a position in some recordings, which moves with time while it plays.
type Player struct {
	index Index
	Position
	speed   int // an index into speeds
	playing bool
	rested  time.Duration // real time spent at the end of a run, before the next
}

// NewPlayer plays a single finished recording from its start. Files that may grow or are compared open at
// their end.
func NewPlayer(index Index) (*Player, error) {
	first := slices.IndexFunc(index, func(f file) bool { return len(f.runs) > 0 })
	if first < 0 {
		return nil, fmt.Errorf("%s has no search to show", index[0].name)
	}
	p := &Player{index: index, Position: Position{File: first}, playing: true}
	if p.OpensOnComparison() || p.file().growing() {
		p.follow()
	}
	p.fitSpeed()
	return p, nil
}

func (p *Player) file() file { return p.index[p.File] }
func (p *Player) run() run   { return p.file().runs[p.Run] }

// Compares reports whether several files are open. All their runs then share one clock.
func (p *Player) Compares() bool { return len(p.index) > 1 }

// Sweeps returns those of all the files.
func (p *Player) Sweeps() (sweeps []sweeplog.Sweep) {
	for _, f := range p.index {
		sweeps = append(sweeps, f.sweeps...)
	}
	return sweeps
}

// OpensOnComparison reports whether the point of the files is to compare runs: there are several, or a sweep.
func (p *Player) OpensOnComparison() bool {
	return p.Compares() || p.file().sweeps != nil && p.run().Swept
}

// Playing reports whether time moves the position.
func (p *Player) Playing() bool { return p.playing && !p.following() }

// end is that of the time line.
func (p *Player) end() time.Duration {
	end := p.run().end()
	if p.Compares() {
		for _, f := range p.index {
			for _, r := range f.runs {
				end = max(end, r.end())
			}
		}
	}
	return end
}

func (p *Player) inLastRun() bool { return p.Run == len(p.file().runs)-1 }

func (p *Player) mayGrow() bool { return slices.ContainsFunc(p.index, file.growing) }

// following reports whether the position keeps to the end of what has been written.
func (p *Player) following() bool {
	return p.playing && p.mayGrow() && p.inLastRun() && p.At >= p.end()
}

// follow goes to the end of the file, and stays there as it grows.
func (p *Player) follow() {
	p.Run = len(p.file().runs) - 1
	p.At, p.playing = p.end(), p.mayGrow()
}

// fitSpeed chooses real time, unless the time line would then be over too soon or too late to watch.
func (p *Player) fitSpeed() {
	const shortest, longest = 2 * time.Second, 5 * time.Minute
	p.speed = slices.Index(speeds, 1)
	for p.speed > 0 && float64(p.end())/speeds[p.speed] < float64(shortest) {
		p.speed--
	}
	for p.speed < len(speeds)-1 && float64(p.end())/speeds[p.speed] > float64(longest) {
		p.speed++
	}
}

// Update takes in a later index of the same files.
func (p *Player) Update(index Index) {
	following, index := p.following(), slices.Clone(index)
	for i := range index {
		if len(index[i].runs) == 0 { // a new writer has only begun, so the old runs stay on the screen
			index[i].runs = p.index[i].runs
		}
	}
	p.index = index
	if p.Run = min(p.Run, len(p.file().runs)-1); following {
		p.follow()
	}
	p.seek(p.At)
}

// Advance lets some real time pass.
func (p *Player) Advance(passed time.Duration) {
	const betweenRuns = 1500 * time.Millisecond
	switch {
	case !p.Playing():
	case p.At < p.end():
		p.seek(p.At + time.Duration(float64(passed)*speeds[p.speed]))
	case p.inLastRun() || p.Compares():
		p.playing = false
	case p.rested < betweenRuns:
		p.rested += passed
	default:
		p.chooseRun(p.Run + 1)
	}
}

// Move pauses at a position, or at the nearest that there is.
func (p *Player) Move(to Position) {
	if to.File >= 0 && to.File < len(p.index) && len(p.index[to.File].runs) > 0 {
		p.File = to.File
	}
	p.Run, p.playing = min(max(to.Run, 0), len(p.file().runs)-1), false
	p.seek(to.At)
}

func (p *Player) seek(at time.Duration) { p.At, p.rested = min(max(at, 0), p.end()), 0 }

// toggle plays or pauses. At the very end it plays from the start.
func (p *Player) toggle() {
	over := p.At >= p.end() && (p.inLastRun() && !p.mayGrow() || !p.inLastRun() && p.Compares())
	if p.playing = !p.playing; p.playing && over {
		p.seek(0)
	}
}

// chooseRun goes to the start of a run, unless the runs share a clock.
func (p *Player) chooseRun(number int) {
	if p.Run = number; !p.Compares() {
		p.seek(0)
		p.fitSpeed()
	}
}

// nextFile keeps the time, so that files can be compared at one moment. It skips files with no run.
func (p *Player) nextFile() {
	for p.File = (p.File + 1) % len(p.index); len(p.file().runs) == 0; {
		p.File = (p.File + 1) % len(p.index)
	}
	p.Run = len(p.file().runs) - 1
}

// step pauses at the next or the previous frame, which may be in another run. It reports whether there is one.
func (p *Player) step(direction int) bool {
	p.playing = false
	frames, runs := p.run().frames, p.file().runs
	switch frame := p.run().frameAt(p.At) + direction; {
	case frame >= 0 && frame < len(frames):
		p.seek(frames[frame])
	case p.Compares() || p.Run+direction < 0 || p.Run+direction >= len(runs):
		return false
	default:
		if p.chooseRun(p.Run + direction); direction < 0 {
			p.seek(p.end())
		}
	}
	return true
}

// toIncumbent pauses at the next or the previous frame with a new incumbent, and reports whether there is one.
func (p *Player) toIncumbent(direction int) bool {
	r := p.run()
	frames, now := r.incumbentFrames(), r.frameAt(p.At)
	next, onOne := slices.BinarySearch(frames, now)
	if direction < 0 {
		next--
	} else if onOne {
		next++
	}
	if next < 0 || next >= len(frames) {
		return false
	}
	p.playing = false
	p.seek(r.frames[frames[next]])
	return true
}

// incumbentFrames lists, in order, the frames that are the first to show an incumbent.
func (r run) incumbentFrames() (frames []int) {
	for _, mark := range r.marks {
		if kindOf(mark) == incumbentMark {
			frames = append(frames, r.frameFrom(mark.At))
		}
	}
	return slices.Compact(frames)
}
