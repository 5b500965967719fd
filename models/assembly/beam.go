package assembly

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/beam"
)

// maxSecondBestShare is the largest [stationFiller.secondBestShare] that a run may draw. It was
// tuned on the Tonge and Wee-Mag lines, where no single value suits all.
const maxSecondBestShare = 0.7

// Beams under cheapWidth, or at cycle times over longCycle, descend in growing steps.
// Otherwise a failed run costs more than the steps save.
const cheapWidth, longCycle = 8, 500

// The runs of urgency-beam are expensive, so it only looks for a gain of at least 1/urgencyResolution. It starts
// near its limit, so its steps grow only after urgencyPatience successes.
const urgencyResolution, urgencyPatience = 128, 3

// A descent runs beams from one end of the line at decreasing cycle times, until they fail.
type descent struct {
	*line
	rule       engine.RuleID
	width      int
	backwards  bool
	lowerBound int64
	random     *rand.Rand
}

func (d descent) run(host *engine.Host, best *knownLine) {
	if bytes := int64(d.width) * beamBytes(d.line); host.Reserve(bytes) {
		defer host.Release(bytes)
	}
	host.Charge(d.rule)
	host.SetPhase(fmt.Sprintf("beam of width %d", d.width))
	step, successes := d.minStep(best), 0
	for step >= d.minStep(best) && best.cycle > d.lowerBound && host.Continue() {
		cycle := max(d.lowerBound, d.trialCycle(best.cycle)+1-step)
		workers := newBeamSearch(d.line, d.backwards, d.rule, cycle, d.width, d.random).run(host)
		if workers == nil {
			step /= 4
			continue
		}
		best.offer(host, d.line, workers, d.rule)
		if successes++; d.stepsGrow(cycle, successes) {
			step = max(1, min(step*2+cycle/16, cycle/2))
		}
	}
}

func (d descent) minStep(best *knownLine) int64 {
	if d.rule == ruleUrgencyBeam {
		return urgencyStep(min(best.cycle, d.longest))
	}
	return 1
}

func urgencyStep(cycle int64) int64 { return 1 + cycle/urgencyResolution }

func (d descent) stepsGrow(cycle int64, successes int) bool {
	if d.rule == ruleUrgencyBeam {
		return d.width < cheapWidth || successes >= urgencyPatience
	}
	return d.width < cheapWidth || cycle > longCycle || d.rule == ruleProbabilisticBeam
}

// A beamSearch fills one station after another within a trial cycle time, and keeps the partial lines
// that leave the least work for the remaining workers.
type beamSearch struct {
	*line
	filler *stationFiller
	next   *beamLevel
}

// A partialLine is the first few stations of a line.
type partialLine struct {
	used   bitset.Set // its tasks, and after them its workers
	hash   uint64     // of that set
	parent *partialLine
	worker int32 // at its last station
}

// beamBytes is the memory that each unit of a beam's width takes.
func beamBytes(l *line) int64 {
	return int64(l.workers+8) * int64(64+8*bitset.Words(int(l.tasks+l.workers)))
}

// newBeamSearch creates the search for any beam rule, from the head of the line or from its end.
func newBeamSearch(l *line, backwards bool, rule engine.RuleID, cycle int64, width int, random *rand.Rand) *beamSearch {
	if backwards {
		l = l.reversed()
	}
	next := &beamLevel{width: width, seen: map[uint64]struct{}{}}
	return &beamSearch{line: l, next: next, filler: newStationFiller(l, rule, cycle, random, next)}
}

// run returns an assignment that meets the cycle time, or nil.
func (b *beamSearch) run(host *engine.Host) assignment {
	level := []partialLine{{used: bitset.New(int(b.tasks + b.workers))}}
	for station := int32(0); station < b.workers && len(level) > 0; station++ {
		b.next.reset(b.filler.capacity(b.workers - station - 1))
		if b.filler.urgencies != nil {
			b.filler.beginUrgentStation(station, &level[0])
		}
		for i := range level {
			if !host.Continue() {
				return nil
			}
			b.filler.extend(&level[i])
		}
		b.next.trim()
		level = b.next.lines
		for i := range level {
			if workers := b.assignmentOf(&level[i]); workers != nil {
				return workers
			}
		}
	}
	return nil
}

// assignmentOf returns nil unless the partial line has every task.
func (b *beamSearch) assignmentOf(p *partialLine) assignment {
	for task := range b.tasks {
		if !p.used.Has(task) {
			return nil
		}
	}
	workers := make(assignment, b.tasks)
	for ; p.parent != nil; p = p.parent {
		for task := range b.tasks {
			if p.used.Has(task) {
				workers[task] = p.worker // an earlier station overwrites this for its own
			}
		}
	}
	return workers
}

// A beamLevel collects the best distinct partial lines of one length.
type beamLevel struct {
	width      int
	lines      []partialLine
	candidates []beam.Candidate // their scores, with indices into lines as origins
	worst      float32          // a higher score has no chance
	seen       map[uint64]struct{}
}

func (l *beamLevel) reset(worst float32) {
	l.lines, l.candidates, l.worst = nil, l.candidates[:0], worst
	clear(l.seen)
}

// add copies a partial line, unless its score is too high or it is there already.
func (l *beamLevel) add(p *partialLine, score float32) {
	if score > l.worst {
		return
	}
	if _, seen := l.seen[p.hash]; seen {
		return
	}
	l.seen[p.hash] = struct{}{}
	l.candidates = append(l.candidates, beam.New(score, uint32(len(l.lines))))
	l.lines = append(l.lines, partialLine{slices.Clone(p.used), p.hash, p.parent, p.worker})
	if len(l.lines) > 2*l.width {
		l.trim()
	}
}

// trim reduces the level to its width, best first.
func (l *beamLevel) trim() {
	l.candidates = beam.KeepBest(l.candidates, l.width)
	slices.Sort(l.candidates)
	kept := make([]partialLine, len(l.candidates))
	for i, c := range l.candidates {
		kept[i], l.candidates[i] = l.lines[c.Origin()], beam.New(c.Score(), uint32(i))
	}
	l.lines = kept
	if len(kept) == l.width {
		l.worst = l.candidates[len(kept)-1].Score()
	}
}
