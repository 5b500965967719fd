package playback

import (
	"cmp"
	"slices"
	"time"

	"github.com/fathom/fathom/internal/app/record/screencast"
	"github.com/fathom/fathom/internal/app/report"
)

// runGap separates one run's last frame from the next run's first on the overall clock.
const runGap = time.Millisecond

// Moments lists every frame on one overall clock. On it the runs of a single file follow each other, and
// those of several files start together.
func (p *Player) Moments() (moments []screencast.Moment) {
	var start time.Duration
	for i, f := range p.index {
		for j, r := range f.runs {
			first := len(moments)
			for _, at := range r.frames {
				moments = append(moments, screencast.Moment{At: start + at})
			}
			objective, shown := report.Objective(r.Instance), !p.Compares() || i == p.File && j == p.Run
			for _, mark := range r.marks {
				if shown && kindOf(mark) == incumbentMark {
					moments[first+r.frameFrom(mark.At)].Incumbent = objective.Show(mark.Event.Value)
				}
			}
			if !p.Compares() {
				start += r.end() + runGap
			}
		}
	}
	slices.SortFunc(moments, func(a, b screencast.Moment) int {
		return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(b.Incumbent, a.Incumbent))
	})
	return slices.CompactFunc(moments, func(a, b screencast.Moment) bool { return a.At == b.At })
}

// MoveOverall pauses at a time on the clock of [Player.Moments].
func (p *Player) MoveOverall(at time.Duration) {
	to := Position{File: p.File, Run: p.Run, At: at}
	if runs := p.file().runs; !p.Compares() {
		for to.Run = 0; to.Run < len(runs)-1 && to.At >= runs[to.Run].end()+runGap; to.Run++ {
			to.At -= runs[to.Run].end() + runGap
		}
	}
	p.Move(to)
}
