package assembly

import (
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
)

// These were tuned empirically on lines of 100 to 1000 tasks.
const (
	discountFraction = 0.25 // of the incumbent's mean task time
	sweepsPerWidth   = 80   // of annealing
	// The beams start at most 1/maxAnnealingGain above the incumbent.
	maxAnnealingGain = 8
)

// A longLineSearch is what urgency-beam and annealing keep between rounds.
//
// Annealing can relieve a station that has many short tasks, but seldom one with a few long ones. So the beams
// take a discount off every time, which lets them overfill only the first kind. They descend from their own
// best cycle time, whatever the incumbent's, and the last line of each is annealed.
type longLineSearch struct {
	// beamCycle is the beams' best cycle time, plus the discount on a mean number of tasks.
	beamCycle int64
	annealers []*annealer
}

// longLineRuns returns a round's searches, up to count of them, and a function to call after them.
func (im *improver) longLineRuns(host *engine.Host, count int) (runs []roundTask, finish func()) {
	s, tasksEach := &im.long, float64(im.tasks)/float64(im.workers)
	var discount int64
	if im.best.workers != nil {
		s.beamCycle = min(s.beamCycle, im.best.cycle+im.best.cycle/maxAnnealingGain)
		if im.uses[ruleAnnealing] {
			discount = int64(math.Round(discountFraction * float64(im.best.cycle) / tasksEach))
		}
	}
	allowance := int64(float64(discount) * tasksEach)
	start := s.beamCycle - allowance
	if start < engine.Infinity {
		start += urgencyStep(start) // a wider beam's line is worth annealing even if it is no better
	}
	var beams []roundTask
	if im.uses[ruleUrgencyBeam] {
		beams = im.beamRuns(host, im.discounted(discount), ruleUrgencyBeam, im.width, count)
		count = len(beams)
	}
	for len(s.annealers) < count {
		s.annealers = append(s.annealers, newAnnealer(im.line, im.random.Uint64()))
	}
	found := slices.Repeat([]knownLine{{cycle: start}}, count)
	for i, annealer := range s.annealers[:count] {
		runs = append(runs, func(host *engine.Host, best *knownLine) {
			if beams != nil {
				beams[i](host, &found[i])
			}
			if found[i].workers != nil {
				best.offer(host, im.line, found[i].workers, ruleUrgencyBeam)
			}
			if im.uses[ruleAnnealing] && best.workers != nil {
				annealer.chooseStart(found[i].workers, best)
				annealer.run(host, best, im.width*sweepsPerWidth)
			}
		})
	}
	return runs, func() {
		for _, line := range found {
			s.beamCycle = min(s.beamCycle, line.cycle+allowance)
		}
	}
}

// chooseStart takes a beam's new line, if there is one. Otherwise it continues, unless the best line is better.
func (a *annealer) chooseStart(fromBeam assignment, best *knownLine) {
	if fromBeam != nil {
		a.startFrom(fromBeam)
	} else if best.cycle < a.cycle {
		a.startFrom(best.workers)
	}
}

// discounted returns the line with the discount taken off every time, down to zero.
func (l *line) discounted(discount int64) *line {
	short := *l
	short.times = make([][]int64, l.workers)
	for worker, times := range l.times {
		short.times[worker] = slices.Clone(times)
		for task, time := range times {
			if time != never {
				short.times[worker][task] = max(0, time-discount)
			}
		}
	}
	return &short
}
