package stations

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/beam"
	"github.com/fathom/fathom/internal/opt/pacing"
)

// These were tuned empirically, on Scholl's lines.
const (
	// A step adds one task to a load. These limit the steps from one partial line.
	hoffmannSteps, beamSteps = 300, 400
	// The beam's width doubles in each round, up to maxWidth, and the rounds end after maxRounds.
	maxWidth, maxRounds = 1 << 14, 20
	// stepsPerNode divides the effort: the tree gets one node for this many steps of a round.
	stepsPerNode = 4
)

// variants of the beam are tried in turn. For the bonus see [beamSearch.value]. A thorough beam is narrower by
// that factor, and tries as many more loads, which suits stations of many tasks.
var variants = []struct {
	bonus    float64
	thorough int
}{{0.01, 1}, {0.003, 1}, {0.1, 4}}

// A partialLine is some full stations.
type partialLine struct {
	parent *partialLine // without the last station
	done   bitset.Set
	value  float64 // of the tasks that are done
	hash   uint64
}

// A beamSearch fills station after station, and keeps the most valuable partial lines of each length. With
// a width of 1 and times for values, it is the heuristic of Hoffmann (1963).
type beamSearch struct {
	*state
	host      *engine.Host
	rule      engine.RuleID
	width     int
	bonusRate float64 // the bonus ÷ the cycle time

	parent    *partialLine
	next      []*partialLine
	seen      map[uint64]bool // the hashes of next
	threshold float64         // a partial line that is worth no more cannot be among the best
	cutoff    int64
	stepsLeft int
	children  []int32 // a stack of lists
}

func newBeamSearch(host *engine.Host, l *boundedLine, rule engine.RuleID, bonus float64) *beamSearch {
	var on ruleSet
	for rule := range ruleRemembered {
		on[rule] = true
	}
	return &beamSearch{
		state: newState(l, on), host: host, rule: rule, bonusRate: bonus / float64(l.cycle), seen: map[uint64]bool{},
	}
}

// run offers a line if it finds one that beats the incumbent. It returns how many steps it took.
func (b *beamSearch) run(width, maxSteps int) (steps int64) {
	b.host.Charge(b.rule)
	b.width, b.cutoff = width, b.host.Cutoff()
	level := []*partialLine{{done: bitset.New(int(b.tasks))}}
	for stations := int32(0); len(level) > 0; stations++ {
		b.next, b.threshold = nil, math.Inf(-1)
		clear(b.seen)
		for _, b.parent = range level {
			if !b.host.Continue() {
				return steps
			}
			b.restart(b.parent.done, stations)
			b.look()
			b.stepsLeft, b.cutoff = maxSteps, min(b.cutoff, b.host.Cutoff())
			b.fill(b.parent.value, b.parent.hash)
			steps += int64(maxSteps-b.stepsLeft) + int64(b.tasks)/8
		}
		b.host.CountAuxiliaryNodes(int64(len(level)))
		b.keepBest()
		level = b.next
	}
	return steps
}

// fill tries the loads of the open station depth-first. The first dive is always finished.
func (b *beamSearch) fill(value float64, hash uint64) {
	first := len(b.children)
	b.children = b.appendChildren(b.children)
	for i, end := first, len(b.children); i < end && (b.stepsLeft > 0 || i == first); i++ {
		task := b.children[i]
		b.stepsLeft--
		b.take(task)
		b.look()
		value, hash := value+b.value(b.times[task]), hash+beam.Scramble(uint64(task))
		if !b.stuck && (value+b.maxGain() > b.threshold || b.ready.Empty()) {
			b.visit(value, hash)
		}
		b.undo()
	}
	b.children = b.children[:first]
}

// maxGain returns the most value that the open station can still take on.
func (b *beamSearch) maxGain() float64 {
	if b.full {
		return 0
	}
	return b.value(b.last().room[ruleLB1])
}

// value returns time + bonus × time² ÷ cycle time. The bonus saves short tasks for the last stations, whose
// gaps they can fill.
func (b *beamSearch) value(time int64) float64 {
	// The conversions prevent a fused multiply-add, so that all processors search alike.
	return float64(float64(time) * (1 + float64(b.bonusRate*float64(time))))
}

func (b *beamSearch) visit(value float64, hash uint64) {
	switch bound, _ := b.bound(); {
	case bound >= b.cutoff || b.dominance() != engine.NoRule:
	case !b.full:
		b.fill(value, hash)
	case b.ready.Empty():
		b.offer()
	case !b.seen[hash]:
		b.seen[hash] = true
		b.next = append(b.next, &partialLine{b.parent, slices.Clone(b.done), value, hash})
		if len(b.next) >= 2*b.width {
			b.keepBest()
		}
	}
}

func (b *beamSearch) keepBest() {
	slices.SortFunc(b.next, func(x, y *partialLine) int {
		return cmp.Or(cmp.Compare(y.value, x.value), cmp.Compare(x.hash, y.hash))
	})
	if len(b.next) >= b.width {
		b.next = b.next[:b.width]
		b.threshold = b.next[b.width-1].value
	}
}

func (b *beamSearch) offer() {
	stations := b.stations()
	for line, station := b.parent, b.last().stations-2; station >= 0; line, station = line.parent, station-1 {
		for task := range line.done.Members {
			stations[task] = station
		}
	}
	b.cutoff = int64(b.last().stations)
	b.host.Offer(b.assignment(stations), b.rule)
}

// hoffmann runs from each end in turn, until a line meets the bound.
func (m *model) hoffmann(host *engine.Host, bound int64) {
	host.SetPhase("Hoffmann's heuristic")
	for _, l := range m.bounded {
		if bound < host.Cutoff() {
			newBeamSearch(host, l, ruleHoffmann, 0).run(1, hoffmannSteps)
		}
	}
}

// Improve implements [engine.Improver]. A round has beams from both ends, and more threads try more variants.
func (m *model) Improve(host *engine.Host) (nodes int64, again bool) {
	if !m.uses[ruleBeam] || m.infeasible {
		return 0, false
	}
	runs := min(pacing.Runs(host, 2), 2*len(variants))
	// A partial line has a set, and shares most of its ancestors with others.
	lineBytes := int64(runs) * 8 * int64(64+8*bitset.Words(len(m.instance.times)))
	free, _ := host.Memory()
	width := int(max(1, min(2<<m.round, maxWidth, free/2/lineBytes)))
	if bytes := int64(width) * lineBytes; host.Reserve(bytes) {
		defer host.Release(bytes)
	}
	host.SetPhase(fmt.Sprintf("beam search, width up to %d", width))
	var steps atomic.Int64
	host.Parallel(runs, func(host *engine.Host, run int) {
		variant := variants[(m.round+run/2)%len(variants)]
		search := newBeamSearch(host, m.bounded[(m.direction()+run)%2], ruleBeam, variant.bonus)
		steps.Add(search.run(max(1, width/variant.thorough), beamSteps*variant.thorough))
	})
	m.round++
	// The tree's next turn is shortened by the share of its last that went into linear programs.
	m.turn = 1 + steps.Load()/stepsPerNode/(1+m.repricingCost.Swap(0)/max(1, m.turn))
	return m.turn, m.round < maxRounds
}
